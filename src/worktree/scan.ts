import type { Stats } from "node:fs";
import { lstat } from "../git/disk.js";
import { type IndexNode, indexTree } from "../git/index/as-tree.js";
import { EntryFlag, type IndexEntry } from "../git/index/entry.js";
import { joinPath, type RepoPath } from "../git/paths.js";
import { Pathspec } from "../git/pathspec.js";
import { EVERY_PATH, type PathFilter } from "../git/trees/changes.js";
import { compareTrees, type TreeNode } from "../git/trees/compare.js";
import { Mode } from "../git/trees/tree.js";
import { directoryTree, listWorkDirectory } from "./directory.js";
import { StatAhead } from "./stat-ahead.js";
import type { WorkTree } from "./work-tree.js";

export interface ScanOptions {
  readonly filter?: PathFilter;
  /** "normal" names a wholly untracked directory instead of its files. */
  readonly untracked?: "no" | "normal" | "all";
  /** Ignored files are left out, listed apart (in one of Git's two ways), or treated as untracked. */
  readonly ignored?: "no" | "traditional" | "matching" | "as-untracked";
  /** Whether to look at files that are marked as assumed unchanged. */
  readonly checkAssumed?: boolean;
}

export interface ChangedFile {
  /** For a path in conflict, its first stage. */
  readonly entry: IndexEntry;
  /** The mode that the file has now, or null if it is gone. */
  readonly mode: number | null;
}

/** Each list is in path order. In the last two, a directory or nested repository ends with a slash. */
export interface Scan {
  /** Tracked paths that differ from the index, are in conflict, or are only intended to be added. */
  readonly changed: ChangedFile[];
  readonly untracked: RepoPath[];
  readonly ignored: RepoPath[];
}

/** Compares the work tree with the index. */
export function scanWorkTree(workTree: WorkTree, options: ScanOptions = {}): Scan {
  const { index } = workTree;
  const { filter = EVERY_PATH, untracked = "no" } = options;
  const notCompared = EntryFlag.skipWorktree | (options.checkAssumed ? 0 : EntryFlag.assumeUnchanged);
  // In a sparse checkout, a file that is there after all is tracked like any other.
  const notComparedIfPresent = workTree.sparse ? notCompared & ~EntryFlag.skipWorktree : notCompared;
  const changed: ChangedFile[] = [];
  const others = new OtherFiles(workTree, { filter, untracked, ignored: options.ignored ?? "no" });

  const isWhole = filter === EVERY_PATH || (filter instanceof Pathspec && filter.isEmpty);
  const ahead = isWhole ? StatAhead.start(workTree.root, index) : undefined;
  const isSelected = (node: IndexNode, path: RepoPath): boolean => filter.matches(path, node.mode === Mode.gitlink);
  const isClean = (node: IndexNode, path: RepoPath): boolean => {
    if (!isSelected(node, path) || index.flagsAt(node.start) & notComparedIfPresent) return true;
    const mode = node.isCommittable && ahead?.untouchedMode(node.start);
    if (mode && workTree.modeOf({ mode }, node.mode) === node.mode) return true;
    const stats = node.isCommittable && lstat(workTree.locate(path));
    return stats ? !workTree.differs(node.start, path, stats) : false;
  };
  const differences = compareTrees<IndexNode, TreeNode>(indexTree(index), directoryTree(workTree), {
    same: (left, _right, path) => !left.isDirectory && isClean(left, path),
    directory: ({ kind, path }) => (!filter.mayMatchInside(path) ? "skip" : kind === "added" ? "yield" : "enter"),
  });
  for (const difference of differences) {
    const { path } = difference;
    if (difference.kind === "added") {
      if (untracked !== "no") others.visit(path, difference.right.isDirectory);
    } else if (
      isSelected(difference.left, path) &&
      !(index.flagsAt(difference.left.start) & (difference.right ? notComparedIfPresent : notCompared))
    ) {
      const entry = index.entryAt(difference.left.start);
      const stats = difference.right ? lstat(workTree.locate(path)) : underOtherSpelling(workTree, entry);
      if (stats && !difference.right && isClean(difference.left, path)) continue;
      changed.push({ entry, mode: stats ? workTree.modeOf(stats, entry.mode) : null });
    }
  }
  ahead?.stop();
  return { changed, untracked: others.untracked, ignored: others.ignored };
}

/** The file of an entry whose name the directory does not list. */
function underOtherSpelling(workTree: WorkTree, { path, mode }: IndexEntry): Stats | undefined {
  const stats = workTree.mayFold ? workTree.examine(path) : undefined;
  return stats?.isDirectory() && mode !== Mode.gitlink ? undefined : stats;
}

/** Sorts what the index lacks into untracked and ignored. */
class OtherFiles {
  readonly untracked: RepoPath[] = [];
  readonly ignored: RepoPath[] = [];
  readonly #listsIgnored: boolean;

  constructor(
    private readonly workTree: WorkTree,
    private readonly options: Required<Omit<ScanOptions, "checkAssumed">>,
  ) {
    this.#listsIgnored = options.ignored === "traditional" || options.ignored === "matching";
  }

  visit(path: RepoPath, isDirectory: boolean): void {
    const { filter, ignored } = this.options;
    if (!(isDirectory ? filter.mayMatchInside(path) : filter.matches(path))) return;
    const { spellings } = this.workTree;
    if (spellings && !isDirectory && spellings.files(path).length > 0) return;
    if (isDirectory && spellings?.directory(path) !== undefined) {
      for (const child of listWorkDirectory(this.workTree, path))
        this.visit(joinPath(path, child.name), child.isDirectory);
      return;
    }
    const isIgnored = ignored !== "as-untracked" && this.workTree.ignore.isIgnored(path, isDirectory);
    if (isIgnored && !this.#listsIgnored) return;
    const list = isIgnored ? this.ignored : this.untracked;
    if (!isDirectory) list.push(path);
    else if ((isIgnored && ignored === "matching") || this.workTree.isNestedRepository(path)) {
      if (this.#selects(path)) list.push(`${path}/`);
    } else this.#visitDirectory(path);
  }

  #selects(directory: RepoPath): boolean {
    return this.options.filter.matches(directory, true) || this.options.filter.matches(`${directory}/`);
  }

  #visitDirectory(path: RepoPath): void {
    const { untracked, ignored, options } = this;
    const collapses = options.untracked === "normal" && this.#selects(path);
    const [untrackedBefore, ignoredBefore] = [untracked.length, ignored.length];
    for (const child of listWorkDirectory(this.workTree, path)) {
      this.visit(joinPath(path, child.name), child.isDirectory);
      if (collapses && !this.#listsIgnored && untracked.length > untrackedBefore) break;
    }
    if (!collapses) return;
    if (untracked.length > untrackedBefore) {
      untracked.length = untrackedBefore;
      // Git does not name a directory that stands where a tracked file was.
      if (this.workTree.index.find(path) < 0) untracked.push(`${path}/`);
    } else if (ignored.length > ignoredBefore && options.ignored === "traditional") {
      ignored.length = ignoredBefore;
      ignored.push(`${path}/`);
    }
  }
}
