// Git's `--stat`: a line for each file, with a bar scaled to the room that is left.
import { type ByteString, fromText, toText } from "../../bytes.js";
import { countChangedLines, isBinaryFile, type LineCounts } from "../../diff/line-counts.js";
import { diff } from "../../engine/reading/diff.js";
import type { Oid } from "../../git/objects/object.js";
import type { Context } from "../command.js";
import { displayWidth } from "../text/columns.js";
import { pathStyle } from "../text/paths.js";
import { type Paint, PLAIN } from "../ui.js";
import { formatRename, formatShortStat, formatSummary } from "./changes.js";

export interface StatRow extends LineCounts {
  /** The path as it is shown, or both paths of a rename. */
  readonly name: ByteString;
  readonly isUnmerged?: boolean;
}

interface StatStyle {
  /** 80 unless given. */
  readonly columns?: number | undefined;
  readonly maxBarWidth?: number | undefined;
  readonly paint?: Paint;
}

interface Layout {
  readonly name: number;
  readonly number: number;
  readonly bar: number;
  readonly mostChanges: number;
}

/** The columns around the name and the number: ` name | 12 ++`, and one that stays empty at the end. */
const FIXED_COLUMNS = 6;
const NARROWEST_BAR = 6;
const NARROWEST_NAME = 10;

function layoutOf(rows: readonly StatRow[], { columns = 80, maxBarWidth }: StatStyle): Layout {
  const most = (measure: (row: StatRow) => number): number => rows.reduce((max, row) => Math.max(max, measure(row)), 0);
  const mostChanges = most(({ added, deleted }) => added + deleted);
  const sizesWidth = most(({ isBinary, sizes = [0, 0] }) => (isBinary ? ` ->  bytes${sizes.join("")}`.length : 0));
  const number = Math.max(String(mostChanges).length, sizesWidth > 0 ? "Bin".length : 0);
  const width = Math.max(columns, NARROWEST_NAME + NARROWEST_BAR + FIXED_COLUMNS + number);
  const room = width - number - FIXED_COLUMNS;
  const capped = (bar: number): number => (maxBarWidth ? Math.min(bar, maxBarWidth) : bar);
  const longestName = most(({ name }) => displayWidth(name));
  let bar = capped(Math.max(mostChanges, sizesWidth));
  if (longestName + bar <= room) return { name: longestName, number, bar, mostChanges };
  const share = Math.floor((width * 3) / 8) - number - FIXED_COLUMNS;
  if (bar > share) bar = capped(Math.max(share, NARROWEST_BAR));
  const name = Math.min(longestName, room - bar);
  return { name, number, bar: capped(room - name), mostChanges };
}

/** A name that is too long loses its start, up to a slash if one is left. */
function fitName(name: ByteString, width: number): ByteString {
  let shown = name;
  if (displayWidth(name) > width) {
    const characters = [...toText(name)].map(fromText);
    let [start, left] = [0, displayWidth(name)];
    while (left > Math.max(width - 3, 0) && start < characters.length) left -= displayWidth(characters[start++] ?? "");
    const tail = characters.slice(start).join("");
    shown = `...${tail.slice(Math.max(tail.indexOf("/"), 0))}`;
  }
  return shown + " ".repeat(Math.max(0, width - displayWidth(shown)));
}

/** The lengths of a bar's two parts. A part that stands for any line at all gets a column. */
function barOf({ added, deleted }: StatRow, { bar, mostChanges }: Layout): [plus: number, minus: number] {
  if (bar > mostChanges) return [added, deleted];
  const scale = (count: number): number => (count === 0 ? 0 : 1 + Math.floor((count * (bar - 1)) / mostChanges));
  const total = Math.max(scale(added + deleted), added > 0 && deleted > 0 ? 2 : 0);
  return added < deleted ? [scale(added), total - scale(added)] : [total - scale(deleted), scale(deleted)];
}

export function formatDiffStat(rows: readonly StatRow[], style: StatStyle = {}): ByteString {
  const { paint = PLAIN } = style;
  const layout = layoutOf(rows, style);
  const amountOf = (row: StatRow): ByteString => {
    const { added, deleted, isBinary, sizes } = row;
    if (row.isUnmerged) return "Unmerged";
    const number = String(isBinary ? "Bin" : added + deleted).padStart(layout.number);
    if (sizes) return `${number} ${paint("red", String(sizes[0]))} -> ${paint("green", String(sizes[1]))} bytes`;
    if (added + deleted === 0) return number;
    const [plus, minus] = barOf(row, layout);
    return `${number} ${plus ? paint("green", "+".repeat(plus)) : ""}${minus ? paint("red", "-".repeat(minus)) : ""}`;
  };
  return rows.map((row) => ` ${fitName(row.name, layout.name)} | ${amountOf(row)}\n`).join("") + formatTotals(rows);
}

/** Paths in conflict are listed, but not counted. */
export function formatTotals(rows: readonly StatRow[]): ByteString {
  return formatShortStat(rows.filter(({ isUnmerged }) => !isUnmerged)) || (rows.length > 0 ? " 0 files changed\n" : "");
}

/** The width and colours that the terminal and the settings call for, unless they are given. */
export function statStyle({ repo, ui, environment }: Context, width?: number, isColored?: boolean): StatStyle {
  const asked = width || Number.parseInt(environment.variables.COLUMNS ?? "", 10);
  return {
    columns: asked > 0 ? asked : ui.terminal.stdout.columns,
    maxBarWidth: repo.config.getInteger("diff.statGraphWidth"),
    paint: ui.painter(repo, "diff", isColored),
  };
}

/** The stat that follows a merge. With `summary`, creations, deletions, renames and changes of mode are listed too. */
export async function describeTreeChanges(
  context: Context,
  from: Oid,
  to: Oid,
  { summary = false } = {},
): Promise<ByteString> {
  const { repo, ui } = context;
  const renames = { limit: repo.config.getInteger("diff.renameLimit"), monitor: ui.monitor };
  const { changes, blobs } = await diff(repo, { from, to }, { renames });
  const quote = pathStyle(repo);
  const rows = changes.map((change): StatRow => {
    const { path, source, before, after } = change;
    const name = source ? formatRename(source.path, path, quote) : quote(path);
    if (before?.oid !== after?.oid) return { name, ...countChangedLines(blobs, change) };
    return { name, added: 0, deleted: 0, isBinary: isBinaryFile(blobs, change) };
  });
  const stat = formatDiffStat(rows, statStyle(context));
  return stat + (summary ? changes.map((change) => formatSummary(change, quote)).join("") : "");
}
