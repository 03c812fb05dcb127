// Where the lines of `log --graph` run above and below one commit.
import type { Oid } from "../../git/objects/object.js";

/** A line of history on its way down to a commit. */
export interface Lane {
  readonly oid: Oid;
  readonly color: string;
}

export const NO_LANE = -1;

export class GraphLayout {
  /** The commits that the rows pass: those of the lanes above, and this one if it starts a lane. */
  readonly passing: readonly Oid[];
  readonly below: Lane[] = [];
  /** For each screen column just under the commit, the lane below that its line is bound for. */
  readonly targets: number[];
  readonly place: number;
  width = 0;
  /** Whether a merge's first parent lies to its left. */
  leansLeft = false;
  /** How many lanes a merge pushes the lines on its right. */
  push = 0;

  constructor(
    readonly above: readonly Lane[],
    readonly oid: Oid,
    readonly parents: readonly Oid[],
    colorFor: (isFresh: boolean) => string,
  ) {
    const known = above.map((lane) => lane.oid);
    const isTip = !known.includes(oid);
    this.passing = isTip ? [...known, oid] : known;
    this.place = this.passing.indexOf(oid);
    this.targets = new Array<number>(2 * (above.length + parents.length)).fill(NO_LANE);
    for (const passing of this.passing) {
      if (passing !== oid) this.route(passing, "", false);
      else if (parents.length === 0) this.width += 2;
      else {
        for (const [at, parent] of parents.entries())
          this.route(parent, colorFor(isTip || parents.length > 1), parents.length > 1 && at === 0);
      }
    }
    while (this.targets.length > 1 && this.targets.at(-1) === NO_LANE) this.targets.pop();
  }

  /** How many parents of an octopus hang from the dashes beside it. */
  get dashed(): number {
    return this.parents.length - (this.leansLeft ? 3 : 2);
  }

  private route(oid: Oid, color: string, startsMerge: boolean): void {
    let lane = this.below.findIndex((each) => each.oid === oid);
    if (lane < 0) lane = this.below.push(this.above.find((each) => each.oid === oid) ?? { oid, color }) - 1;
    if (startsMerge) {
      const distance = this.place - lane;
      this.leansLeft = distance > 0;
      this.push = this.parents.length - (this.leansLeft ? 2 : 1);
      if (this.leansLeft) {
        this.targets[this.width - Math.max(1, 2 * distance - 3)] = lane;
        return;
      }
    } else if (this.push > 0 && this.targets[this.width - 2] === lane) {
      // The merge's last line joins its neighbour at once.
      this.push = -1;
      return;
    }
    this.targets[this.width] = lane;
    this.width += 2;
  }
}
