// Applies hunks by Git's rules: all of the context must match, but it may have moved.
import type { ByteString } from "../../bytes.js";
import { linesOf } from "../lines/lines.js";
import { oldLines, type PatchHunk } from "./hunk.js";

/** Hunks that share context, as the pieces of a split one do, move together. */
function overlappingRuns(hunks: readonly PatchHunk[]): PatchHunk[][] {
  const runs: PatchHunk[][] = [];
  let end = 0;
  for (const hunk of hunks) {
    if (hunk.oldStart >= end || !runs.at(-1)?.push(hunk)) runs.push([hunk]);
    end = hunk.oldStart + oldLines(hunk).length;
  }
  return runs;
}

/** By how many lines a run has moved: the nearest place where it fits. */
function findShift(lines: readonly ByteString[], run: readonly PatchHunk[]): number | undefined {
  const expected = run.map((hunk) => ({ start: hunk.oldStart, old: oldLines(hunk) }));
  const [first, last] = [expected[0], expected.at(-1)];
  if (!first || !last) return undefined;
  // A hunk from the first line stays there, and one with no context after it must end the text.
  const endsText = run.at(-1)?.lines.at(-1)?.sign !== " ";
  const fits = (shift: number): boolean =>
    (first.start > 0 || shift === 0) &&
    (!endsText || last.start + last.old.length + shift === lines.length) &&
    expected.every(({ start, old }) => old.every((line, at) => lines[start + shift + at] === line));
  const origin = Math.min(first.start, lines.length);
  for (let distance = 0; distance <= lines.length; distance++) {
    const found = [origin + distance, origin - distance].find((start) => start >= 0 && fits(start - first.start));
    if (found !== undefined) return found - first.start;
  }
  return undefined;
}

/** Undefined if a hunk does not fit, or if two of them change the same line. */
export function applyHunks(text: ByteString, hunks: readonly PatchHunk[]): ByteString | undefined {
  const lines = linesOf(text);
  const isRemoved = new Uint8Array(lines.length);
  const inserted = new Map<number, ByteString[]>();
  for (const run of overlappingRuns(hunks)) {
    const shift = findShift(lines, run);
    if (shift === undefined) return undefined;
    for (const hunk of run) {
      let at = hunk.oldStart + shift;
      for (const { sign, text } of hunk.lines) {
        if (sign === "+") {
          if (!inserted.get(at)?.push(text)) inserted.set(at, [text]);
          continue;
        }
        if (sign === "-" && isRemoved[at]) return undefined;
        if (sign === "-") isRemoved[at] = 1;
        at++;
      }
    }
  }
  const result = [...lines, ""]
    .flatMap((line, at) => [...(inserted.get(at) ?? []), isRemoved[at] ? "" : line])
    .filter((line) => line !== "");
  // A line without a line feed can only come last; anywhere else it would run into the next.
  return result.slice(0, -1).every((line) => line.endsWith("\n")) ? result.join("") : undefined;
}
