import type { Side } from "./lines.js";
import type { Range } from "./myers.js";

/** A part of each side, still to be compared. */
export interface Region {
  readonly inA: Range;
  readonly inB: Range;
}

export function regionOf(startA: number, endA: number, startB: number, endB: number): Region {
  return { inA: { start: startA, end: endA }, inB: { start: startB, end: endB } };
}

export function markWhole(a: Side, b: Side, { inA, inB }: Region): void {
  a.mark(inA.start, inA.end);
  b.mark(inB.start, inB.end);
}

/** Divides two texts until nothing is left. `divide` marks what it can, and returns the smaller regions that remain. */
export function subdivide(a: Side, b: Side, divide: (region: Region) => readonly Region[]): void {
  const pending = [regionOf(0, a.ids.length, 0, b.ids.length)];
  for (let region = pending.pop(); region; region = pending.pop()) {
    if (region.inA.start === region.inA.end || region.inB.start === region.inB.end) markWhole(a, b, region);
    else for (const part of divide(region)) pending.push(part);
  }
}
