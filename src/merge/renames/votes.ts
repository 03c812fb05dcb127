import { baseName, parentOf, type RepoPath } from "../../git/paths.js";
import type { SideChanges } from "../collect.js";
import { inHashOrder } from "../hash-order.js";

/** For each directory that a side removed, how many of its files went to each other directory. */
export class DirectoryVotes {
  private readonly tallies = new Map<RepoPath, Map<RepoPath, number>>();
  private readonly removed: SideChanges["removedDirectories"];

  constructor(removed: SideChanges["removedDirectories"]) {
    this.removed = new Map(removed);
  }

  /** `a/b/f` to `x/b/f` is a vote for `a/b` to `x/b` and, as both end in `b`, for `a` to `x`. */
  count(source: RepoPath, destination: RepoPath): void {
    let from = parentOf(source);
    let to = parentOf(destination);
    for (let isParent = true; this.removed.has(from); isParent = false) {
      if (isParent || this.removed.get(from) === "itself") {
        const tally = this.tallies.get(from) ?? new Map<RepoPath, number>();
        this.tallies.set(from, tally.set(to, (tally.get(to) ?? 0) + 1));
      }
      if (!this.matters(from) || to === "" || baseName(from) !== baseName(to)) return;
      from = parentOf(from);
      to = parentOf(to);
    }
  }

  /** Where most files of each directory have gone so far. */
  leaders(): Map<RepoPath, RepoPath | undefined> {
    return new Map([...this.tallies.keys()].map((directory) => [directory, this.ranking(directory)[0]?.target]));
  }

  /** Stops the vote in each directory whose leader would win even if all of `unpaired` went to the runner-up. */
  closeDecided(unpaired: readonly RepoPath[]): void {
    const open = new Map<RepoPath, number>();
    for (const path of unpaired) {
      for (const directory of this.directoriesAbove(path)) open.set(directory, (open.get(directory) ?? 0) + 1);
    }
    for (const directory of this.tallies.keys()) {
      if (this.removed.get(directory) !== "itself") continue;
      const [first, second] = this.ranking(directory);
      const isDecided = first && first.votes > (second?.votes ?? 0) + (open.get(directory) ?? 0);
      if (isDecided) this.removed.set(directory, "ancestor");
    }
  }

  /** Whether the new name of `source` could still decide where a directory went. */
  awaits(source: RepoPath): boolean {
    return this.directoriesAbove(source).some((directory) => this.removed.get(directory) === "itself");
  }

  /** Where each directory that matters went; null for a tie. */
  outcome(): Map<RepoPath, RepoPath | null> {
    const moves = new Map<RepoPath, RepoPath | null>();
    for (const directory of this.tallies.keys()) {
      const [first, second] = this.matters(directory) ? this.ranking(directory) : [];
      if (first) moves.set(directory, first.votes === second?.votes ? null : first.target);
    }
    return moves;
  }

  private matters(directory: RepoPath): boolean {
    return (this.removed.get(directory) ?? "nothing") !== "nothing";
  }

  private directoriesAbove(path: RepoPath): RepoPath[] {
    const directories: RepoPath[] = [];
    for (let above = parentOf(path); above !== "" && this.matters(above); above = parentOf(above)) {
      directories.push(above);
    }
    return directories;
  }

  private ranking(directory: RepoPath): { target: RepoPath; votes: number }[] {
    const tally = this.tallies.get(directory) ?? new Map<RepoPath, number>();
    return inHashOrder(tally.keys())
      .map((target) => ({ target, votes: tally.get(target) ?? 0 }))
      .sort((a, b) => b.votes - a.votes);
  }
}
