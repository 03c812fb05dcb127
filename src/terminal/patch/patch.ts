// One file's change, in Git's patch format.
import { type ByteString, fromBuffer, looksBinary } from "../../bytes.js";
import { contentOf } from "../../diff/line-counts.js";
import type { BlobSource, FileChange } from "../../diff/renames/detect.js";
import { percent } from "../../diff/renames/threshold.js";
import type { Diff, DiffChange } from "../../engine/reading/diff.js";
import { ReelError } from "../../errors.js";
import { type Oid, ZERO_OID } from "../../git/objects/object.js";
import type { RepoPath } from "../../git/paths.js";
import { isRegular, isSameKind, type Version } from "../../git/trees/tree.js";
import { formatMode } from "../diff/changes.js";
import { RESET } from "../text/color-spec.js";
import type { PathStyle } from "../text/paths.js";
import { formatBinaryPatch } from "./binary.js";
import type { Driver } from "./drivers.js";
import { formatHunks, type HunkStyle } from "./hunks.js";

export interface PatchStyle extends HunkStyle {
  readonly prefixes: readonly [before: ByteString, after: ByteString];
  readonly quote: PathStyle;
  /** Takes off the start that `--relative` leaves out. */
  readonly shorten: (path: RepoPath) => ByteString;
  readonly abbreviate: (oid: Oid) => string;
  readonly driverOf: (path: RepoPath) => Driver;
  /** Treat every file as text. */
  readonly text?: boolean | undefined;
  /** Give binary files in a form that can be applied. */
  readonly binary?: boolean | undefined;
}

interface Content {
  /** Undefined if it is too large to read. */
  readonly data: Buffer | undefined;
  readonly isBinary: boolean;
}

export function readForPatch(blobs: BlobSource, path: RepoPath, version: Version | null, style: PatchStyle): Content {
  const data = contentOf(blobs, path, version);
  if (!data || !version || !isRegular(version.mode)) return { data, isBinary: !data };
  const converted = style.driverOf(path).convert?.(data);
  return {
    data: converted ?? data,
    isBinary: !converted && !style.text && (blobs.isBinary?.(path) ?? looksBinary(data)),
  };
}

/** The header lines for all that happened to a file apart from its content. */
function describeFile({ path, source, before, after }: FileChange, quote: PathStyle): ByteString[] {
  if (!before || !after) return [`${after ? "new" : "deleted"} file mode ${formatMode(before ?? after)}`];
  const modes = before.mode === after.mode ? [] : [`old mode ${formatMode(before)}`, `new mode ${formatMode(after)}`];
  if (!source) return modes;
  const { kind, score } = source;
  return [
    ...modes,
    `similarity index ${percent(score)}%`,
    `${kind} from ${quote(source.path)}`,
    `${kind} to ${quote(path)}`,
  ];
}

/** Empty if nothing is left to show, as when only white space changed and that is ignored. */
export function formatPatch(blobs: BlobSource, change: DiffChange, style: PatchStyle): ByteString {
  const { path, source, before, after, oldPath = source?.path ?? path } = change;
  if (before && after && !isSameKind(before.mode, after.mode)) {
    const removal = formatPatch(blobs, { path: oldPath, before, after: null }, style);
    return removal + formatPatch(blobs, { path, before: null, after }, style);
  }
  const { quote, shorten, prefixes, colors } = style;
  const meta = (line: ByteString): ByteString => (colors ? colors.meta + line + RESET : line);
  const [oldName, newName] = [quote(prefixes[0] + shorten(oldPath)), quote(prefixes[1] + shorten(path))];
  const facts = describeFile(change, (name) => quote(shorten(name)));
  const header = [`diff --git ${oldName} ${newName}`, ...facts].map((line) => `${meta(line)}\n`).join("");
  if (before?.oid === after?.oid) return facts.length > 0 ? header : "";

  const [old, now] = [readForPatch(blobs, oldPath, before, style), readForPatch(blobs, path, after, style)];
  const isBinary = old.isBinary || now.isBinary;
  const ids = [before, after].map((side) =>
    (isBinary && style.binary ? String : style.abbreviate)(side?.oid ?? ZERO_OID),
  );
  const start = `${header}${meta(`index ${ids.join("..")}${before?.mode === after?.mode ? ` ${formatMode(after)}` : ""}`)}\n`;
  const [from, to] = [before ? oldName : "/dev/null", after ? newName : "/dev/null"];
  if (isBinary && !style.binary) return `${start}Binary files ${from} and ${to} differ\n`;
  if (!old.data || !now.data) throw new ReelError("unsupported", `'${path}' is too large for a binary patch`);
  if (isBinary) return start + formatBinaryPatch(old.data, now.data);

  const hunks = formatHunks(fromBuffer(old.data), fromBuffer(now.data), style, style.driverOf(path));
  if (hunks === "") return facts.length > 0 ? start : "";
  // The tab tells `patch` where a name with spaces ends.
  const label = (sign: string, name: ByteString): ByteString =>
    `${meta(`${sign} ${name}`)}${name.includes(" ") ? "\t" : ""}\n`;
  return start + label("---", from) + label("+++", to) + hunks;
}

/** The changes and the conflicts together, by path. */
export function entriesOf({ changes, unmerged }: Diff): (DiffChange & { readonly isUnmerged?: true })[] {
  if (unmerged.length === 0) return [...changes];
  const all = [...unmerged.map((change) => ({ ...change, isUnmerged: true as const })), ...changes];
  return all.sort((a, b) => Number(a.path > b.path) - Number(a.path < b.path));
}

export function* formatPatches(diff: Diff, style: PatchStyle): Generator<ByteString> {
  for (const change of entriesOf(diff))
    yield change.isUnmerged
      ? `* Unmerged path ${style.shorten(change.path)}\n`
      : formatPatch(diff.blobs, change, style);
}
