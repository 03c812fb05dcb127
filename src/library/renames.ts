import { compareBytes } from "../bytes.js";
import { detectRenames as detect } from "../diff/renames/detect.js";
import { percent } from "../diff/renames/threshold.js";
import { hashObject } from "../git/objects/hash.js";
import type { Oid } from "../git/objects/object.js";
import type { RepoPath } from "../git/paths.js";
import { Mode, type Version } from "../git/trees/tree.js";
import { MAX_SCORE } from "../kernels/similarity.js";
import { type Monitor, throwIfStopped } from "../progress.js";
import { MONITOR } from "../spec/command.js";
import { flagless } from "../spec/options.js";
import { boolean, record, such } from "../validate.js";
import { requireFit, requireOptions } from "./arguments.js";
import { ReelError, rethrow } from "./error.js";
import { bytesOf, textOf } from "./text.js";

/** Content by path. */
export type Files = ReadonlyMap<string, string | Uint8Array> | Readonly<Record<string, string | Uint8Array>>;

export interface RenameOptions extends Monitor {
  /** The lowest similarity, in percent, that pairs two files. 50 unless given. */
  readonly threshold?: number;
  /** Also finds copies of the files that were deleted or modified. */
  readonly copies?: boolean;
}

export interface Rename {
  readonly kind: "renamed" | "copied";
  readonly from: string;
  readonly path: string;
  /** In percent. */
  readonly similarity: number;
}

function versionsOf(files: Files, contents: Map<Oid, Buffer>): Map<RepoPath, Version> {
  const versions = new Map<RepoPath, Version>();
  for (const [path, content] of files instanceof Map ? files : Object.entries(files)) {
    requireFit(
      such("a string or bytes", (value) => typeof value === "string" || value instanceof Uint8Array),
      content,
      `'${path}'`,
    );
    const data =
      typeof content === "string"
        ? Buffer.from(content)
        : Buffer.from(content.buffer, content.byteOffset, content.length);
    const oid = hashObject("blob", data);
    contents.set(oid, data);
    versions.set(bytesOf(path), { mode: Mode.file, oid });
  }
  return versions;
}

async function find(before: Files, after: Files, options: RenameOptions): Promise<Rename[]> {
  requireFit(record, before, "before");
  requireFit(record, after, "after");
  requireOptions(
    { ...MONITOR, copies: flagless(boolean), threshold: flagless(such("a number", Number.isFinite)) },
    options,
  );
  const { threshold = 50, copies } = options;
  if (!(threshold > 0 && threshold <= 100))
    throw new ReelError("invalid-argument", `the threshold must be above 0 and at most 100, not ${threshold}`);
  throwIfStopped(options);
  const contents = new Map<Oid, Buffer>();
  const [olds, news] = [versionsOf(before, contents), versionsOf(after, contents)];
  const differing = [...new Set([...olds.keys(), ...news.keys()])]
    .sort(compareBytes)
    .map((path) => ({ path, before: olds.get(path) ?? null, after: news.get(path) ?? null }))
    .filter((change) => change.before?.oid !== change.after?.oid);
  const settings = { threshold: Math.floor((threshold * MAX_SCORE) / 100), copies, monitor: options };
  const { changes } = await detect(differing, { contentOf: (_path, oid) => contents.get(oid) }, settings);
  return changes.flatMap(({ path, source }) =>
    source
      ? {
          kind: source.kind === "rename" ? "renamed" : "copied",
          from: textOf(source.path),
          path: textOf(path),
          similarity: percent(source.score),
        }
      : [],
  );
}

/** The renames that Git would find between two sets of files, in the order of their new paths. It needs no repository. */
export function detectRenames(before: Files, after: Files, options: RenameOptions = {}): Promise<Rename[]> {
  return find(before, after, options).catch(rethrow);
}
