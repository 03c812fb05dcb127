// Prints a diff in the formats that its options ask for.
import type { ByteString } from "../../bytes.js";
import { countChangedLines, isBinaryFile } from "../../diff/line-counts.js";
import type { Diff, DiffChange } from "../../engine/reading/diff.js";
import type { CombinedChange } from "../../engine/reading/log/diff.js";
import { abbreviator } from "../../git/revisions/abbreviate.js";
import { Arguments, usageError } from "../../spec/parse.js";
import type { Context } from "../command.js";
import { formatCombinedName, formatCombinedPatch } from "../patch/combined.js";
import { entriesOf, formatPatch, formatPatches, type PatchStyle } from "../patch/patch.js";
import { formatChangeList, formatRename, formatSummary, letterOf } from "./changes.js";
import type { DiffExtras } from "./extras.js";
import { type DiffOptionName, type PatchSettings, patchStyle } from "./options.js";
import { formatDiffStat, formatTotals, type StatRow, statStyle } from "./stat.js";

const FORMATS = ["name-status", "name-only", "raw", "numstat", "stat", "shortstat", "summary", "patch"] as const;

type DiffFormat = (typeof FORMATS)[number] | "check";

export interface DiffPrinter {
  /** Empty if neither the options nor the defaults ask for any output. */
  readonly formats: ReadonlySet<DiffFormat>;
  /** Whether `--check` has reported anything so far. */
  readonly hasFaults: boolean;
  /** Whether anything is left after `select` and the white-space options. */
  differs(diff: Diff): boolean;
  /** What `--diff-filter`, `-S` and `-G` let through. */
  select(diff: Diff): Diff;
  /** `margin` is the number of columns that the caller puts before each line. */
  format(diff: Diff, margin?: number): Generator<ByteString>;
  /** Counts are of the diff against the first parent; lists and patches are of `changes`. */
  formatMerge(
    first: Diff,
    changes: readonly CombinedChange[],
    isDense: boolean,
    margin?: number,
  ): Generator<ByteString>;
  /** A file in conflict, against both sides. */
  formatConflict(blobs: Diff["blobs"], change: CombinedChange): ByteString;
}

interface PrinterSettings extends PatchSettings, DiffExtras {
  /** The formats to use where the options name none. */
  readonly defaults?: readonly DiffFormat[];
}

function formatsOf(args: Arguments<string>, defaults: readonly DiffFormat[]): Set<DiffFormat> {
  args.exclusive("name-status", "name-only", "check");
  // `-s` cancels the formats before it.
  const silenced = args.given.findLastIndex(({ name }) => name === "s");
  if (silenced >= 0) return formatsOf(new Arguments(args.given.slice(silenced + 1), [], undefined), []);
  const names = args.last("name-status", "name-only", "check");
  if (names) return new Set([names]);
  const formats = new Set(FORMATS.filter((name) => args.flag(name)));
  if (args.flag("patch") === false) return formats;
  if (args.flag("unified") || args.flag("binary")) formats.add("patch");
  return formats.size > 0 ? formats : new Set(defaults);
}

/** With `*`, one change of a wanted kind lets all through. */
function kindFilter(letters: ByteString): (diff: Diff) => Diff {
  const stray = /[^ACDMRTUXB*]/i.exec(letters);
  if (stray) throw usageError(`unknown change class '${stray[0]}' in --diff-filter=${letters}`);
  const wants = (letter: string): boolean =>
    (letters.includes(letter) || !/[A-Z]/.test(letters)) && !letters.includes(letter.toLowerCase());
  return (diff) => {
    const changes = diff.changes.filter((change) => wants(letterOf(change)));
    const unmerged = wants("U") ? diff.unmerged : [];
    return letters.includes("*") && changes.length + unmerged.length > 0 ? diff : { ...diff, changes, unmerged };
  };
}

function ignoresSpace({ whitespace = {} }: PatchStyle): boolean {
  return Object.values(whitespace).some(Boolean);
}

function statRows(diff: Diff, style: PatchStyle): (StatRow & DiffChange)[] {
  const { blobs } = diff;
  const options = style.algorithm !== "myers" || ignoresSpace(style) ? style : undefined;
  return entriesOf(diff).flatMap((change) => {
    const { source, before, after } = change;
    const [path, oldName] = [style.shorten(change.path), change.oldPath ?? source?.path];
    const oldPath = oldName && style.shorten(oldName);
    const row = {
      ...change,
      path,
      oldPath,
      name: oldPath === undefined ? style.quote(path) : formatRename(oldPath, path, style.quote),
      added: 0,
      deleted: 0,
    };
    if (change.isUnmerged) return { ...row, isBinary: false };
    if (before?.oid === after?.oid) return { ...row, isBinary: isBinaryFile(blobs, change) };
    const counts = countChangedLines(blobs, change, options);
    const isIgnored =
      !counts.isBinary && counts.added + counts.deleted === 0 && !source && before?.mode === after?.mode;
    return isIgnored ? [] : { ...row, ...counts };
  });
}

function formatNumbers(
  { name, path, oldPath, added, deleted, isBinary }: StatRow & DiffChange,
  withNul: boolean,
): ByteString {
  const counts = isBinary ? "-\t-" : `${added}\t${deleted}`;
  return withNul ? `${counts}\t${oldPath ? `\0${oldPath}\0` : ""}${path}\0` : `${counts}\t${name}\n`;
}

/** Checks the options once, for any number of diffs. */
export function diffPrinter<Name extends string>(
  context: Context,
  args: Arguments<Name | DiffOptionName>,
  settings: PrinterSettings = {},
): DiffPrinter {
  const formats = formatsOf(args, settings.defaults ?? []);
  const style = patchStyle(context, args, settings);
  // A combined patch keeps its prefixes in place when the sides are swapped.
  const mergeStyle: PatchStyle = settings.reverse
    ? { ...style, prefixes: [style.prefixes[1], style.prefixes[0]] }
    : style;
  const ofWantedKinds = kindFilter(args.values("diff-filter").join(""));
  const select = (diff: Diff): Diff => ofWantedKinds(settings.narrow?.(diff, style) ?? diff);
  const withNul = args.flag("z") ?? false;
  const list = (["name-status", "name-only", "raw"] as const).find((name) => formats.has(name));
  const abbreviate = abbreviator(context.repo, args.flag("abbrev") === false ? 40 : args.integer("abbrev"));
  const layout = statStyle(context, args.integer("stat"), style.colors !== undefined);
  const hasCounts = formats.has("numstat") || formats.has("stat") || formats.has("shortstat");
  const listStyle = list && { format: list, quote: withNul ? undefined : style.quote, abbreviate };
  const counts = (diff: Diff, margin: number): ByteString => {
    const rows = hasCounts ? statRows(diff, style) : [];
    const width = args.integer("stat") ? layout.columns : (layout.columns ?? 80) - margin;
    return [
      formats.has("numstat") ? rows.map((row) => formatNumbers(row, withNul)) : [],
      formats.has("stat") ? formatDiffStat(rows, { ...layout, columns: width }) : [],
      formats.has("shortstat") ? formatTotals(rows) : [],
      formats.has("summary") ? diff.changes.map((change) => formatSummary(change, style.quote)) : [],
    ]
      .flat()
      .join("");
  };
  let hasFaults = false;
  return {
    formats,
    get hasFaults() {
      return hasFaults;
    },
    select,
    formatConflict: (blobs, change) => formatCombinedPatch(blobs, change, mergeStyle, { isInWorkTree: true }),
    *formatMerge(first, changes, isDense, margin = 0) {
      yield counts(select(first), margin);
      if (listStyle) for (const change of changes) yield formatCombinedName(change, listStyle);
      if (!formats.has("patch") || changes.length === 0) return;
      if (list || hasCounts || formats.has("summary")) yield withNul ? "\0" : "\n";
      for (const change of changes) yield formatCombinedPatch(first.blobs, change, mergeStyle, { isDense });
    },
    differs(whole) {
      const { changes, unmerged, blobs } = select(whole);
      return (
        unmerged.length > 0 ||
        changes.some((change) => !ignoresSpace(style) || formatPatch(blobs, change, style) !== "")
      );
    },
    *format(whole, margin = 0) {
      const diff = select(whole);
      if (diff.changes.length + diff.unmerged.length === 0) return;
      if (listStyle) yield* formatChangeList(diff, listStyle, style.shorten);
      for (const change of formats.has("check") ? diff.changes : []) {
        const faults = settings.check?.(diff.blobs, change, style) ?? "";
        hasFaults ||= faults !== "";
        yield faults;
      }
      const summary = counts(diff, margin);
      if (summary) yield summary;
      if (!formats.has("patch")) return;
      if (list || hasCounts || summary) yield withNul ? "\0" : "\n";
      yield* formatPatches(diff, style);
    },
  };
}
