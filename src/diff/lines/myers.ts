// Myers' linear-space difference algorithm, with the shortcuts that Git takes on large inputs.
// Those make the result longer than the shortest at times, so matching Git means matching them.
import type { Side } from "./lines.js";

const MIN_COST_LIMIT = 256;
const MIN_COST_FOR_SHORTCUT = 256;
const LONG_RUN = 20;
const MAX_COMMON_COUNT = 1024;
const NEIGHBOURHOOD = 100;
const UNREACHED = 0x7fffffff;

/** Lines `start` up to `end` of one side. */
export interface Range {
  readonly start: number;
  readonly end: number;
}

/** A power of two near the square root. */
function roughRoot(value: number): number {
  let root = 1;
  for (let rest = value; rest > 0; rest >>= 2) root <<= 1;
  return root;
}

/** Marks the lines that differ. With ranges, compares those parts as if they were whole files. */
export function markByMyers(
  a: Side,
  b: Side,
  { minimal = false, inA = { start: 0, end: a.ids.length }, inB = { start: 0, end: b.ids.length } } = {},
): void {
  const shorter = Math.min(inA.end - inA.start, inB.end - inB.start);
  let [head, tail] = [0, 0];
  while (head < shorter && a.ids[inA.start + head] === b.ids[inB.start + head]) head++;
  while (tail < shorter - head && a.ids[inA.end - tail - 1] === b.ids[inB.end - tail - 1]) tail++;
  const candidatesOf = (side: Side, range: Range, other: Int32Array): number[] =>
    candidates(side, { start: range.start + head, end: range.end - tail }, other, range.end - range.start);
  const linesA = candidatesOf(a, inA, b.ids.subarray(inB.start, inB.end));
  const linesB = candidatesOf(b, inB, a.ids.subarray(inA.start, inA.end));

  const idsOf = (side: Side, lines: number[]): Int32Array => Int32Array.from(lines, (line) => side.ids[line] as number);
  const search = new Search(idsOf(a, linesA), idsOf(b, linesB));
  const boxes: Box[] = [{ x0: 0, x1: linesA.length, y0: 0, y1: linesB.length, minimal }];
  for (let box = boxes.pop(); box; box = boxes.pop()) {
    const { x0, x1, y0, y1 } = search.shrink(box);
    if (x0 < x1 && y0 < y1) {
      const { x, y, isMinimalBefore, isMinimalAfter } = search.split(box);
      boxes.push({ x0: x, x1, y0: y, y1, minimal: isMinimalAfter }, { x0, x1: x, y0, y1: y, minimal: isMinimalBefore });
    } else {
      for (const line of linesA.slice(x0, x1)) a.mark(line, line + 1);
      for (const line of linesB.slice(y0, y1)) b.mark(line, line + 1);
    }
  }
}

enum Matches {
  None,
  Some,
  Many,
}

/** The lines worth searching. One with no match is a change for sure, and so is a very common one lost among those. */
function candidates(side: Side, { start, end }: Range, other: Int32Array, lineCount: number): number[] {
  const counts = new Map<number, number>();
  for (const id of other) counts.set(id, (counts.get(id) ?? 0) + 1);
  const many = Math.min(roughRoot(lineCount), MAX_COMMON_COUNT);
  const matches = Uint8Array.from(side.ids.subarray(start, end), (id) => {
    const count = counts.get(id) ?? 0;
    return count === 0 ? Matches.None : count >= many ? Matches.Many : Matches.Some;
  });

  const isLost = (place: number): boolean => {
    let [unmatched, common] = [0, 2];
    for (const direction of [-1, 1]) {
      const before = unmatched;
      for (let distance = 1; distance <= NEIGHBOURHOOD; distance++) {
        const neighbour = matches[place + direction * distance];
        if (neighbour === Matches.None) unmatched++;
        else if (neighbour === Matches.Many) common++;
        else break;
      }
      if (unmatched === before) return false;
    }
    return 3 * common < unmatched;
  };
  const kept: number[] = [];
  for (const [place, kind] of matches.entries()) {
    if (kind === Matches.Some || (kind === Matches.Many && !isLost(place))) kept.push(start + place);
    else side.mark(start + place, start + place + 1);
  }
  return kept;
}

/** A part of the edit graph that is still to be solved. */
interface Box {
  x0: number;
  x1: number;
  y0: number;
  y1: number;
  readonly minimal: boolean;
}

interface Split {
  readonly x: number;
  readonly y: number;
  readonly isMinimalBefore: boolean;
  readonly isMinimalAfter: boolean;
}

/** How far paths from one corner have come: for each diagonal `x - y` from `low` to `high`, the furthest x. */
class Frontier {
  low = 0;
  high = 0;
  middle = 0;
  readonly #reach: Int32Array;

  constructor(
    size: number,
    private readonly origin: number,
    private readonly unreached: number,
  ) {
    this.#reach = new Int32Array(size);
  }

  at(diagonal: number): number {
    return this.#reach[diagonal + this.origin] as number;
  }

  set(diagonal: number, x: number): void {
    this.#reach[diagonal + this.origin] = x;
  }

  begin(x: number, y: number): void {
    this.low = this.high = this.middle = x - y;
    this.set(x - y, x);
  }

  /** One more edit reaches the diagonals next to these. At the box's edge the range steps inward instead. */
  widen({ x0, x1, y0, y1 }: Box): void {
    if (this.low > x0 - y1) this.set(--this.low - 1, this.unreached);
    else this.low++;
    if (this.high < x1 - y0) this.set(++this.high + 1, this.unreached);
    else this.high--;
  }

  covers(diagonal: number): boolean {
    return this.low <= diagonal && diagonal <= this.high;
  }
}

class Search {
  readonly #forward: Frontier;
  readonly #backward: Frontier;
  readonly #costLimit: number;

  constructor(
    private readonly a: Int32Array,
    private readonly b: Int32Array,
  ) {
    const diagonals = a.length + b.length + 3;
    this.#forward = new Frontier(diagonals, b.length + 1, -1);
    this.#backward = new Frontier(diagonals, b.length + 1, UNREACHED);
    this.#costLimit = Math.max(roughRoot(diagonals), MIN_COST_LIMIT);
  }

  shrink(box: Box): Box {
    const { a, b } = this;
    for (; box.x0 < box.x1 && box.y0 < box.y1 && a[box.x0] === b[box.y0]; box.y0++) box.x0++;
    for (; box.x0 < box.x1 && box.y0 < box.y1 && a[box.x1 - 1] === b[box.y1 - 1]; box.y1--) box.x1--;
    return box;
  }

  /** A point on a shortest path through the box; or, once that has cost too much, on a promising one. */
  split(box: Box): Split {
    const { a, b } = this;
    const [forward, backward] = [this.#forward, this.#backward];
    const { x0, x1, y0, y1 } = box;
    forward.begin(x0, y0);
    backward.begin(x1, y1);
    const isOdd = ((forward.middle - backward.middle) & 1) === 1;
    for (let cost = 1; ; cost++) {
      let sawLongRun = false;
      forward.widen(box);
      for (let d = forward.high; d >= forward.low; d -= 2) {
        const from = Math.max(forward.at(d - 1) + 1, forward.at(d + 1));
        let x = from;
        while (x < x1 && x - d < y1 && a[x] === b[x - d]) x++;
        sawLongRun ||= x - from > LONG_RUN;
        forward.set(d, x);
        if (isOdd && backward.covers(d) && backward.at(d) <= x)
          return { x, y: x - d, isMinimalBefore: true, isMinimalAfter: true };
      }
      backward.widen(box);
      for (let d = backward.high; d >= backward.low; d -= 2) {
        const from = Math.min(backward.at(d - 1), backward.at(d + 1) - 1);
        let x = from;
        while (x > x0 && x - d > y0 && a[x - 1] === b[x - d - 1]) x--;
        sawLongRun ||= from - x > LONG_RUN;
        backward.set(d, x);
        if (!isOdd && forward.covers(d) && x <= forward.at(d))
          return { x, y: x - d, isMinimalBefore: true, isMinimalAfter: true };
      }
      if (box.minimal) continue;
      const shortcut =
        sawLongRun &&
        cost > MIN_COST_FOR_SHORTCUT &&
        (this.#atLongRun(box, cost, true) ?? this.#atLongRun(box, cost, false));
      if (shortcut) return shortcut;
      if (cost >= this.#costLimit) return this.#furthest(box);
    }
  }

  /** The point that has come furthest for its cost, among those that a long run of equal lines leads to. */
  #atLongRun({ x0, x1, y0, y1 }: Box, cost: number, isForward: boolean): Split | undefined {
    const frontier = isForward ? this.#forward : this.#backward;
    let [best, bestProgress]: [Split | undefined, number] = [undefined, 4 * cost];
    for (let d = frontier.high; d >= frontier.low; d -= 2) {
      const x = frontier.at(d);
      const y = x - d;
      const progress = (isForward ? x - x0 + y - y0 : x1 - x + y1 - y) - Math.abs(d - frontier.middle);
      const hasRoom = isForward
        ? x0 + LONG_RUN <= x && x < x1 && y0 + LONG_RUN <= y && y < y1
        : x0 < x && x <= x1 - LONG_RUN && y0 < y && y <= y1 - LONG_RUN;
      if (progress <= bestProgress || !hasRoom) continue;
      const first = isForward ? x - LONG_RUN : x;
      if (!this.a.subarray(first, first + LONG_RUN).every((id, n) => id === this.b[first - d + n])) continue;
      [best, bestProgress] = [{ x, y, isMinimalBefore: isForward, isMinimalAfter: !isForward }, progress];
    }
    return best;
  }

  #furthest({ x0, x1, y0, y1 }: Box): Split {
    let ahead = { x: -1, y: 0 };
    for (let d = this.#forward.high; d >= this.#forward.low; d -= 2) {
      const x = Math.min(this.#forward.at(d), x1, y1 + d);
      if (2 * x - d > ahead.x + ahead.y) ahead = { x, y: x - d };
    }
    let behind = { x: UNREACHED, y: 0 };
    for (let d = this.#backward.high; d >= this.#backward.low; d -= 2) {
      const x = Math.max(this.#backward.at(d), x0, y0 + d);
      if (2 * x - d < behind.x + behind.y) behind = { x, y: x - d };
    }
    const isForward = x1 + y1 - (behind.x + behind.y) < ahead.x + ahead.y - (x0 + y0);
    return { ...(isForward ? ahead : behind), isMinimalBefore: isForward, isMinimalAfter: !isForward };
  }
}
