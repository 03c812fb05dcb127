// The hunks of a unified diff, as values that can be read from text, split and turned round.
import { type ByteString, splitLines } from "../../bytes.js";

export interface PatchLine {
  readonly sign: " " | "-" | "+";
  /** With its line feed, unless it ends a file that has none. */
  readonly text: ByteString;
}

export interface PatchHunk {
  /** How many lines come before it, in the old text and in the new. */
  readonly oldStart: number;
  readonly newStart: number;
  readonly heading: ByteString;
  readonly lines: readonly PatchLine[];
}

const RANGES = /^@@ -(\d+)(?:,(\d+))? \+(\d+)(?:,(\d+))? @@ ?(.*)$/s;

export function oldLines({ lines }: PatchHunk): ByteString[] {
  return lines.flatMap(({ sign, text }) => (sign === "+" ? [] : [text]));
}

export function newLines({ lines }: PatchHunk): ByteString[] {
  return lines.flatMap(({ sign, text }) => (sign === "-" ? [] : [text]));
}

/**
 * Reads one hunk, whatever its header says of its length. Without a header it stands where `original` does.
 * Undefined if a line has no place in a hunk.
 */
export function parseHunk(text: ByteString, original?: PatchHunk): PatchHunk | undefined {
  const rows = splitLines(text);
  const [header, oldFirst, oldCount, newFirst, newCount, heading = ""] = RANGES.exec(rows[0] ?? "") ?? [];
  // An empty range is numbered by the line before it.
  const start = (first = "0", count = "1"): number => Math.max(0, Number(first) - (count === "0" ? 0 : 1));
  const place = header
    ? { oldStart: start(oldFirst, oldCount), newStart: start(newFirst, newCount), heading }
    : original;
  const lines: PatchLine[] = [];
  for (const row of rows.slice(header ? 1 : 0)) {
    const [sign, last] = [row.charAt(0), lines.at(-1)];
    if (sign === " " || sign === "-" || sign === "+") lines.push({ sign, text: `${row.slice(1)}\n` });
    // Editors strip the space from an empty line of context.
    else if (row === "" || row === "\r") lines.push({ sign: " ", text: `${row}\n` });
    else if (sign === "\\" && last) lines[lines.length - 1] = { ...last, text: last.text.replace(/\n$/, "") };
    else return undefined;
  }
  return place && { ...place, lines };
}

/** Reads the patch of one file. */
export function parsePatch(text: ByteString): { header: ByteString[]; hunks: PatchHunk[] } {
  const [header = "", ...hunks] = text.split(/(?<=\n)(?=@@ -)/);
  return { header: splitLines(header), hunks: hunks.flatMap((hunk) => parseHunk(hunk) ?? []) };
}

export function reverseHunk({ oldStart, newStart, heading, lines }: PatchHunk): PatchHunk {
  const opposite = { " ": " ", "-": "+", "+": "-" } as const;
  return {
    oldStart: newStart,
    newStart: oldStart,
    heading,
    lines: lines.map(({ sign, text }) => ({ sign: opposite[sign], text })),
  };
}

/** One hunk for each run of changed lines. Neighbours share all the context between them. */
export function splitHunk(hunk: PatchHunk): PatchHunk[] {
  const { lines } = hunk;
  const pieces: PatchHunk[] = [];
  let { oldStart, newStart, heading } = hunk;
  let [from, contextFrom] = [0, 0];
  for (const [at, { sign }] of lines.entries()) {
    if (sign === " ") continue;
    if (contextFrom > 0 && contextFrom < at) {
      const piece = { oldStart, newStart, heading, lines: lines.slice(from, at) };
      pieces.push(piece);
      oldStart += oldLines(piece).length - (at - contextFrom);
      newStart += newLines(piece).length - (at - contextFrom);
      [from, heading] = [contextFrom, ""];
    }
    contextFrom = at + 1;
  }
  return [...pieces, { oldStart, newStart, heading, lines: lines.slice(from) }];
}
