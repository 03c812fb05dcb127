// Lists of changed files, in Git's formats.
import type { ByteString } from "../../bytes.js";
import type { LineCounts } from "../../diff/line-counts.js";
import type { FileChange } from "../../diff/renames/detect.js";
import { percent } from "../../diff/renames/threshold.js";
import type { Diff, DiffChange } from "../../engine/reading/diff.js";
import { type Oid, ZERO_OID } from "../../git/objects/object.js";
import { isSameKind, type Version } from "../../git/trees/tree.js";
import { type PathStyle, plural } from "../text/paths.js";

export type ChangeLetter = "A" | "C" | "D" | "M" | "R" | "T";

export function letterOf({ source, before, after }: FileChange): ChangeLetter {
  if (source) return source.kind === "rename" ? "R" : "C";
  if (!before || !after) return before ? "D" : "A";
  return isSameKind(before.mode, after.mode) ? "M" : "T";
}

export function formatMode(version: Pick<Version, "mode"> | null | undefined): string {
  return (version?.mode ?? 0).toString(8).padStart(6, "0");
}

export interface ListStyle {
  readonly format: "raw" | "name-status" | "name-only";
  /** Undefined to end fields with NUL and quote nothing. */
  readonly quote: PathStyle | undefined;
  readonly abbreviate: (oid: Oid) => string;
}

export function* formatChangeList(
  { changes, unmerged, unstored }: Diff,
  { format, quote, abbreviate }: ListStyle,
  shorten: (path: ByteString) => ByteString = (path) => path,
): Generator<ByteString> {
  const row = (change: DiffChange, status: string): ByteString => {
    const { path, source, before, after, oldPath = path } = change;
    // A file that is only in the work tree has no id, unless the search for its source worked one out.
    const idOf = (version: Version | null): string =>
      abbreviate(version && (source || !unstored.has(version)) ? version.oid : ZERO_OID);
    const raw = format === "raw" ? `:${formatMode(before)} ${formatMode(after)} ${idOf(before)} ${idOf(after)} ` : "";
    const paths = (format === "name-only" ? [path] : source ? [source.path, path] : [oldPath]).map(
      (name) => quote?.(shorten(name)) ?? shorten(name),
    );
    const fields = format === "name-only" ? paths : [raw + status, ...paths];
    return quote ? `${fields.join("\t")}\n` : `${fields.join("\0")}\0`;
  };
  const waiting = unmerged.toReversed();
  for (const change of [...changes, undefined]) {
    for (let next = waiting.at(-1); next && (!change || next.path <= change.path); next = waiting.at(-1)) {
      yield row(next, "U");
      waiting.pop();
    }
    if (change)
      yield row(
        change,
        letterOf(change) + (change.source ? String(percent(change.source.score)).padStart(3, "0") : ""),
      );
  }
}

/** As in ` 2 files changed, 3 insertions(+)`. */
export function formatShortStat(counts: readonly LineCounts[]): ByteString {
  if (counts.length === 0) return "";
  const added = counts.reduce((sum, count) => sum + count.added, 0);
  const deleted = counts.reduce((sum, count) => sum + count.deleted, 0);
  const parts = [
    `${plural(counts.length, "file")} changed`,
    ...(added > 0 || deleted === 0 ? [`${plural(added, "insertion")}(+)`] : []),
    ...(deleted > 0 || added === 0 ? [`${plural(deleted, "deletion")}(-)`] : []),
  ];
  return ` ${parts.join(", ")}\n`;
}

/** Two paths with the directories that they share written once, as in `src/{a => b}/main.c`. */
export function formatRename(from: ByteString, to: ByteString, quote: PathStyle): ByteString {
  if (quote(from) !== from || quote(to) !== to) return `${quote(from)} => ${quote(to)}`;
  let head = 0;
  for (let at = 0; at < from.length && from[at] === to[at]; at++) if (from[at] === "/") head = at + 1;
  let tail = 0;
  // The slash that ends the shared start may also begin the shared end.
  const longestTail = Math.min(from.length, to.length) - Math.max(head - 1, 0);
  for (let back = 1; back <= longestTail && from.at(-back) === to.at(-back); back++)
    if (from.at(-back) === "/") tail = back;
  const middle = [from, to].map((path) => path.slice(head, Math.max(head, path.length - tail))).join(" => ");
  return head + tail === 0 ? middle : `${from.slice(0, head)}{${middle}}${from.slice(from.length - tail)}`;
}

/** The lines of `--summary`: creations, deletions, renames and changes of mode. */
export function formatSummary({ path, source, before, after }: FileChange, quote: PathStyle): ByteString {
  if (!before || !after) return ` ${after ? "create" : "delete"} mode ${formatMode(before ?? after)} ${quote(path)}\n`;
  const moved = source ? ` ${source.kind} ${formatRename(source.path, path, quote)} (${percent(source.score)}%)\n` : "";
  if (before.mode === after.mode) return moved;
  return `${moved} mode change ${formatMode(before)} => ${formatMode(after)}${source ? "" : ` ${quote(path)}`}\n`;
}

export function renameLimitWarning(needed: number, setting = "diff.renameLimit"): ByteString {
  return `exhaustive rename detection was skipped due to too many files.\nwarning: set ${setting} (or -l) to at least ${needed}, or to 0 for no limit, and retry the command.`;
}
