// The histogram algorithm: keep the longest common run around the rarest line, then treat what lies on either side alike.
import type { Side } from "./lines.js";
import { markByMyers, type Range } from "./myers.js";
import { markWhole, type Region, regionOf, subdivide } from "./regions.js";

/** Lines that occur more often than this are no guide, and Myers takes over. */
const MAX_OCCURRENCES = 64;
const NOWHERE = 0x7fffffff;

/** Where the lines of one range occur. The tables serve one range after another. */
class Occurrences {
  /** By id. */
  readonly count: Int32Array;
  /** By id. */
  readonly first: Int32Array;
  /** By line: the next one that is equal to it. */
  readonly next: Int32Array;

  constructor(
    private readonly ids: Int32Array,
    idLimit: number,
  ) {
    this.count = new Int32Array(idLimit);
    this.first = new Int32Array(idLimit);
    this.next = new Int32Array(ids.length);
  }

  load({ start, end }: Range): void {
    const { ids, count, first, next } = this;
    for (let line = end - 1; line >= start; line--) {
      const id = ids[line] as number;
      const seen = count[id] as number;
      next[line] = seen === 0 ? NOWHERE : (first[id] as number);
      first[id] = line;
      count[id] = seen + 1;
    }
  }

  unload({ start, end }: Range): void {
    const { ids, count } = this;
    for (let line = start; line < end; line++) count[ids[line] as number] = 0;
  }
}

function bestRun(a: Int32Array, b: Int32Array, { inA, inB }: Region, table: Occurrences): Region | "none" | "common" {
  const { count, first, next } = table;
  let best: Region | undefined;
  let [bestLength, bestCount, hasMatch] = [1, MAX_OCCURRENCES + 1, false];
  for (let lineB = inB.start, resume = lineB; lineB < inB.end; lineB = Math.max(lineB + 1, resume)) {
    const id = b[lineB] as number;
    const occurrences = count[id] as number;
    if (occurrences === 0) continue;
    hasMatch = true;
    if (occurrences > bestCount) continue;
    for (let lineA = first[id] as number; lineA !== NOWHERE; ) {
      const shift = lineB - lineA;
      let start = lineA;
      let end = lineA + 1;
      while (start > inA.start && start + shift > inB.start && a[start - 1] === b[start + shift - 1]) start--;
      while (end < inA.end && end + shift < inB.end && a[end] === b[end + shift]) end++;
      let rarest = occurrences;
      for (let line = start; line < end && rarest > 1; line++) {
        rarest = Math.min(rarest, count[a[line] as number] as number);
      }
      if (end - start > bestLength || rarest < bestCount) {
        best = regionOf(start, end, start + shift, end + shift);
        bestLength = end - start;
        bestCount = rarest;
      }
      resume = Math.max(resume, end + shift);
      while (lineA < end) lineA = next[lineA] as number;
    }
  }
  if (!hasMatch) return "none";
  return best && bestCount <= MAX_OCCURRENCES ? best : "common";
}

export function markByHistogram(a: Side, b: Side): void {
  const table = new Occurrences(a.ids, a.ids.length + b.ids.length);
  subdivide(a, b, (region) => {
    const { inA, inB } = region;
    table.load(inA);
    const run = bestRun(a.ids, b.ids, region, table);
    table.unload(inA);
    if (typeof run === "object") {
      return [
        regionOf(inA.start, run.inA.start, inB.start, run.inB.start),
        regionOf(run.inA.end, inA.end, run.inB.end, inB.end),
      ];
    }
    if (run === "common") markByMyers(a, b, region);
    else markWhole(a, b, region);
    return [];
  });
}
