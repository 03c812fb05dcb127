// Compares one text with several parents at once, and chooses the lines that Git shows of a merge.
import type { ByteString } from "../../bytes.js";
import { diffLines, type LineDiffOptions } from "./diff.js";
import { lineKeyFor } from "./whitespace.js";

export interface MarkedLine {
  readonly text: ByteString;
  /** A bit for each parent that differs here. */
  parents: bigint;
}

/** A line of the result, or the place after its last. */
export interface CombinedRow extends MarkedLine {
  /** The parents' lines that were removed just above. */
  lost: MarkedLine[];
  isShown: boolean;
  /** Set for leading context, whose lost lines belong to a hunk that was dropped. */
  hidesLost: boolean;
}

/** With `isDense`, hunks where the result is simply one of two versions are left out. */
export function combineLines(
  parents: readonly (readonly ByteString[])[],
  result: readonly ByteString[],
  options: LineDiffOptions & { readonly context: number },
  isDense: boolean,
): CombinedRow[] {
  const rows = [...result, ""].map(
    (text): CombinedRow => ({ text, parents: 0n, lost: [], isShown: false, hidesLost: false }),
  );
  const keyOf = lineKeyFor(options.whitespace);
  const key = ({ text }: MarkedLine): ByteString => (keyOf ? keyOf(text) : text).replace(/\n$/, "");
  parents.forEach((lines, parent) => {
    const bit = 1n << BigInt(parent);
    for (const { beforeStart, beforeEnd, afterStart, afterEnd } of diffLines(lines, result, options)) {
      for (const row of rows.slice(afterStart, afterEnd)) row.parents |= bit;
      const lost = lines.slice(beforeStart, beforeEnd).map((text) => ({ text, parents: bit }));
      const row = rows[afterStart];
      if (row) row.lost = interleave(row.lost, lost, key);
    }
  });
  for (const row of rows) row.isShown = row.parents !== 0n || row.lost.length > 0;
  if (isDense) dropPlainChoices(rows, (1n << BigInt(parents.length)) - 1n, options.context);
  addContext(rows, options.context);
  return rows;
}

/** Joins two runs of lost lines so that a longest common subsequence appears once. */
function interleave(old: MarkedLine[], fresh: MarkedLine[], key: (line: MarkedLine) => ByteString): MarkedLine[] {
  if (old.length === 0 || fresh.length === 0) return [...old, ...fresh];
  const [oldKeys, freshKeys] = [old.map(key), fresh.map(key)];
  let above = new Uint32Array(fresh.length + 1);
  // One bit for each pair: whether the way back from it passes over the fresh line.
  const takesFresh = oldKeys.map((oldKey) => {
    const lengths = new Uint32Array(fresh.length + 1);
    const bits = new Uint8Array((fresh.length >> 3) + 1);
    freshKeys.forEach((freshKey, at) => {
      const [left, up] = [lengths[at] ?? 0, above[at + 1] ?? 0];
      lengths[at + 1] = oldKey === freshKey ? (above[at] ?? 0) + 1 : Math.max(left, up);
      if (left >= up) bits[at >> 3] = (bits[at >> 3] ?? 0) | (1 << (at & 7));
    });
    above = lengths;
    return bits;
  });
  const joined: MarkedLine[] = [];
  let [x, y] = [old.length - 1, fresh.length - 1];
  for (let a = old[x], b = fresh[y]; a && b; a = old[x], b = fresh[y]) {
    const isSame = oldKeys[x] === freshKeys[y];
    const isFresh = !isSame && (((takesFresh[x]?.[y >> 3] ?? 0) >> (y & 7)) & 1) === 1;
    joined.push(isSame ? { text: a.text, parents: a.parents | b.parents } : isFresh ? b : a);
    if (!isFresh) x--;
    if (isSame || isFresh) y--;
  }
  return [...old.slice(0, x + 1), ...fresh.slice(0, y + 1), ...joined.reverse()];
}

export function nextRow(rows: readonly CombinedRow[], from: number, isShown: boolean): number {
  let at = from;
  while (at < rows.length && rows[at]?.isShown !== isShown) at++;
  return at;
}

/** A last row that only lost lines above it already serves as a line of context. */
function contextStart(rows: readonly CombinedRow[], end: number): number {
  return rows[end - 1]?.parents === 0n ? end - 1 : end;
}

function dropPlainChoices(rows: readonly CombinedRow[], everyParent: bigint, context: number): void {
  for (let start = nextRow(rows, 0, true); start < rows.length; ) {
    let end = nextRow(rows, start, false);
    let next = nextRow(rows, end, true);
    while (next < rows.length && next < contextStart(rows, end) + context) {
      end = nextRow(rows, next, false);
      next = nextRow(rows, end, true);
    }
    const hunk = rows.slice(start, end);
    const kinds = new Set(hunk.flatMap((row) => [row, ...row.lost]).map(({ parents }) => parents));
    kinds.delete(0n);
    if (kinds.size === 1 && !kinds.has(everyParent)) for (const row of hunk) row.isShown = false;
    start = next;
  }
}

function addContext(rows: readonly CombinedRow[], context: number): void {
  let isJoined = false;
  for (let start = nextRow(rows, 0, true); start < rows.length; ) {
    for (const row of isJoined ? [] : rows.slice(Math.max(0, start - context), start)) {
      row.hidesLost ||= !row.isShown;
      row.isShown = true;
    }
    const end = nextRow(rows, start, false);
    const tail = contextStart(rows, end);
    start = nextRow(rows, end, true);
    isJoined = start < tail + context;
    for (const row of rows.slice(tail, Math.min(start, tail + context))) row.isShown = true;
  }
}
