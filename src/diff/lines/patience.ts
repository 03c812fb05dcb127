// The patience algorithm: line up the lines that occur once on each side, then treat the gaps between them alike.
import type { Side } from "./lines.js";
import { markByMyers, type Range } from "./myers.js";
import { markWhole, type Region, regionOf, subdivide } from "./regions.js";

const REPEATED = -1;

interface Pair {
  readonly lineA: number;
  readonly lineB: number;
  readonly previous: Pair | undefined;
}

/** The line at which each id occurs, in order of appearance. */
function placesOf({ ids }: Side, { start, end }: Range): Map<number, number> {
  const places = new Map<number, number>();
  for (let line = start; line < end; line++) {
    const id = ids[line] as number;
    places.set(id, places.has(id) ? REPEATED : line);
  }
  return places;
}

/** The longest series of unique lines that has the same order on both sides. */
function longestSeries(placesA: Map<number, number>, placesB: Map<number, number>): Pair[] {
  const piles: Pair[] = [];
  for (const [id, lineA] of placesA) {
    const lineB = placesB.get(id) ?? REPEATED;
    if (lineA === REPEATED || lineB === REPEATED) continue;
    let [low, high] = [0, piles.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if ((piles[middle] as Pair).lineB > lineB) high = middle;
      else low = middle + 1;
    }
    piles[low] = { lineA, lineB, previous: piles[low - 1] };
  }
  const series: Pair[] = [];
  for (let pair = piles.at(-1); pair; pair = pair.previous) series.push(pair);
  return series.reverse();
}

/** What lies between the pairs, less the equal lines that adjoin them. */
function gapsAround(series: readonly Pair[], a: Int32Array, b: Int32Array, { inA, inB }: Region): Region[] {
  const gaps: Region[] = [];
  let [startA, startB] = [inA.start, inB.start];
  for (const pair of [...series, undefined]) {
    let [endA, endB] = pair ? [pair.lineA, pair.lineB] : [inA.end, inB.end];
    for (; pair && startA < endA && startB < endB && a[endA - 1] === b[endB - 1]; endB--) endA--;
    for (; startA < endA && startB < endB && a[startA] === b[startB]; startB++) startA++;
    if (startA < endA || startB < endB) gaps.push(regionOf(startA, endA, startB, endB));
    if (pair) [startA, startB] = [pair.lineA + 1, pair.lineB + 1];
  }
  return gaps;
}

export function markByPatience(a: Side, b: Side): void {
  subdivide(a, b, (region) => {
    const [placesA, placesB] = [placesOf(a, region.inA), placesOf(b, region.inB)];
    const series = longestSeries(placesA, placesB);
    if (series.length > 0) return gapsAround(series, a.ids, b.ids, region);
    if ([...placesA.keys()].some((id) => placesB.has(id))) markByMyers(a, b, region);
    else markWhole(a, b, region);
    return [];
  });
}
