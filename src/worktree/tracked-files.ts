// Whether the file of an index entry has changed.
import type { Stats } from "node:fs";
import { EntryFlag, type IndexEntry } from "../git/index/entry.js";
import { parentOf, type RepoPath } from "../git/paths.js";
import { Mode } from "../git/trees/tree.js";
import type { StatAhead } from "./stat-ahead.js";
import type { WorkTree } from "./work-tree.js";

export interface ChangedFile {
  /** For a path in conflict, its first stage. */
  readonly entry: IndexEntry;
  /** The mode that the file has now, or null if it is gone. */
  readonly mode: number | null;
}

export class TrackedFiles {
  /** The flags that excuse an entry whose file is absent, and one whose file is present. */
  readonly #mayBeAbsent: number;
  readonly #mayDiffer: number;

  constructor(
    private readonly workTree: WorkTree,
    checkAssumed: boolean | undefined,
    private readonly ahead: StatAhead | undefined,
  ) {
    this.#mayBeAbsent = EntryFlag.skipWorktree | (checkAssumed ? 0 : EntryFlag.assumeUnchanged);
    // In a sparse checkout, a file that is there after all is tracked like any other.
    this.#mayDiffer = workTree.sparse ? this.#mayBeAbsent & ~EntryFlag.skipWorktree : this.#mayBeAbsent;
  }

  /** Goes by the index alone, and lists no directory. */
  everyChange(): ChangedFile[] {
    const { workTree } = this;
    const { index } = workTree;
    const changed: ChangedFile[] = [];
    let previous: RepoPath | undefined;
    for (let position = 0; position < index.size; position++) {
      const path = index.pathAt(position);
      if (index.stageAt(position) > 1 && path === previous) continue;
      previous = path;
      if (this.isKnownClean(position) && workTree.isRealDirectory(parentOf(path))) continue;
      const change = this.changeOf(position, path, workTree.examine(path));
      if (change) changed.push(change);
    }
    return changed;
  }

  /** Whether the file needs no look, given that no link stands above it. */
  isKnownClean(position: number): boolean {
    const { index } = this.workTree;
    if (index.flagsAt(position) & this.#mayDiffer) return true;
    const mode = this.ahead?.untouchedMode(position);
    if (!mode || !this.#isCommittable(position)) return false;
    return this.workTree.modeOf({ mode }, index.modeAt(position)) === index.modeAt(position);
  }

  changeOf(position: number, path: RepoPath, stats: Stats | undefined): ChangedFile | undefined {
    const { workTree } = this;
    const { index } = workTree;
    const mode = index.modeAt(position);
    const isPresent =
      stats && (stats.isFile() || stats.isSymbolicLink() || (stats.isDirectory() && mode === Mode.gitlink));
    if (index.flagsAt(position) & (isPresent ? this.#mayDiffer : this.#mayBeAbsent)) return undefined;
    if (isPresent && this.#isCommittable(position) && !workTree.differs(position, path, stats)) return undefined;
    return { entry: index.entryAt(position), mode: isPresent ? workTree.modeOf(stats, mode) : null };
  }

  close(): void {
    this.ahead?.stop();
  }

  #isCommittable(position: number): boolean {
    const { index } = this.workTree;
    return index.stageAt(position) === 0 && !(index.flagsAt(position) & EntryFlag.intentToAdd);
  }
}
