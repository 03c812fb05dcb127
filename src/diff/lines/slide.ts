// A group of changed lines can move down a line when its first line equals the one that follows it, and up likewise.
// Of all such diffs, this picks the one that Git shows.
import type { ByteString } from "../../bytes.js";
import { bestEnd } from "./indent.js";
import type { Side } from "./lines.js";

/** A cursor over the runs of changed lines. An empty run counts too, so that both sides have equally many. */
class Group {
  start = 0;
  end = 0;

  constructor(private readonly side: Side) {
    this.#growDown();
  }

  get size(): number {
    return this.end - this.start;
  }

  next(): boolean {
    if (this.end === this.side.ids.length) return false;
    this.start = ++this.end;
    this.#growDown();
    return true;
  }

  previous(): void {
    this.end = --this.start;
    this.#growUp();
  }

  slideDown(): boolean {
    const { side, start, end } = this;
    if (end === side.ids.length || side.ids[start] !== side.ids[end]) return false;
    side.mark(start, ++this.start, false);
    side.mark(end, ++this.end);
    this.#growDown();
    return true;
  }

  slideUp(): boolean {
    const { side, start, end } = this;
    if (start === 0 || side.ids[start - 1] !== side.ids[end - 1]) return false;
    side.mark(--this.start, start);
    side.mark(--this.end, end, false);
    this.#growUp();
    return true;
  }

  #growDown(): void {
    while (this.side.isChanged(this.end)) this.end++;
  }

  #growUp(): void {
    while (this.side.isChanged(this.start - 1)) this.start--;
  }
}

/**
 * Joins groups that can be slid together, and puts each opposite a change on the other side if it can.
 * Failing that it goes as low as it can or, given the text of `side`, where the indentation suggests.
 */
export function slideGroups(side: Side, other: Side, lines?: readonly ByteString[]): void {
  const [group, opposite] = [new Group(side), new Group(other)];
  do {
    if (group.size === 0) continue;
    let size: number;
    let earliest: number;
    let facing: number | undefined;
    do {
      size = group.size;
      while (group.slideUp()) opposite.previous();
      earliest = group.end;
      facing = opposite.size > 0 ? group.end : undefined;
      while (group.slideDown()) {
        opposite.next();
        if (opposite.size > 0) facing = group.end;
      }
    } while (size !== group.size);
    if (earliest === group.end) continue;
    const end = facing ?? (lines ? bestEnd(lines, size, earliest, group.end) : group.end);
    while (group.end > end && group.slideUp()) opposite.previous();
  } while (group.next() && opposite.next());
}
