import { type IndexNode, indexTree } from "../git/index/as-tree.js";
import { joinPath, type RepoPath } from "../git/paths.js";
import { Pathspec } from "../git/pathspec.js";
import { EVERY_PATH, type PathFilter } from "../git/trees/changes.js";
import { compareTrees, type TreeNode } from "../git/trees/compare.js";
import { Mode } from "../git/trees/tree.js";
import { lstat } from "../system/disk.js";
import { directoryTree, listWorkDirectory } from "./directory.js";
import { StatAhead } from "./stat-ahead.js";
import { type ChangedFile, TrackedFiles } from "./tracked-files.js";
import type { WorkTree } from "./work-tree.js";

export type { ChangedFile };

export interface ScanOptions {
  readonly filter?: PathFilter;
  /** "normal" names a wholly untracked directory instead of its files. */
  readonly untracked?: "no" | "normal" | "all";
  /** Ignored files are left out, listed apart (in one of Git's two ways), or treated as untracked. */
  readonly ignored?: "no" | "traditional" | "matching" | "as-untracked";
  /** Whether to look at files that are marked as assumed unchanged. */
  readonly checkAssumed?: boolean;
  /** Where given, every other path is known to match the index. It changes no result, only the work. */
  readonly suspects?: PathFilter | undefined;
}

/** Each list is in path order. In the last two, a directory or nested repository ends with a slash. */
interface Scan {
  /** Tracked paths that differ from the index, are in conflict, or are only intended to be added. */
  readonly changed: ChangedFile[];
  readonly untracked: RepoPath[];
  readonly ignored: RepoPath[];
}

/** Compares the work tree with the index. */
export function scanWorkTree(workTree: WorkTree, options: ScanOptions = {}): Scan {
  const { index } = workTree;
  const { filter = EVERY_PATH, untracked = "no", suspects = EVERY_PATH } = options;
  const isWhole = suspects === EVERY_PATH && (filter === EVERY_PATH || (filter instanceof Pathspec && filter.isEmpty));
  const tracked = new TrackedFiles(
    workTree,
    options.checkAssumed,
    isWhole ? StatAhead.start(workTree.root, index) : undefined,
  );
  try {
    if (isWhole && untracked === "no") return { changed: tracked.everyChange(), untracked: [], ignored: [] };
    return walk(workTree, tracked, { filter, untracked, suspects, ignored: options.ignored ?? "no" });
  } finally {
    tracked.close();
  }
}

type WalkOptions = Required<Omit<ScanOptions, "checkAssumed" | "suspects">> & { readonly suspects: PathFilter };

function walk(workTree: WorkTree, tracked: TrackedFiles, options: WalkOptions): Scan {
  const { filter, untracked, suspects } = options;
  const changed: ChangedFile[] = [];
  const others = new OtherFiles(workTree, options);
  const isSelected = (node: IndexNode, path: RepoPath): boolean =>
    suspects.matches(path) && filter.matches(path, node.mode === Mode.gitlink);
  const differences = compareTrees<IndexNode, TreeNode>(indexTree(workTree.index), directoryTree(workTree), {
    same: (left, _right, path) => !left.isDirectory && (!isSelected(left, path) || tracked.isKnownClean(left.start)),
    directory: ({ kind, path }) =>
      !filter.mayMatchInside(path) || !suspects.mayMatchInside(path) ? "skip" : kind === "added" ? "yield" : "enter",
  });
  for (const { kind, path, left, right } of differences) {
    if (kind === "added") {
      if (untracked !== "no") others.visit(path, right.isDirectory);
    } else if (isSelected(left, path)) {
      // On a folding disk, a file that its directory does not list may be there under another spelling.
      const stats = right ? lstat(workTree.locate(path)) : workTree.mayFold ? workTree.examine(path) : undefined;
      const change = tracked.changeOf(left.start, path, stats);
      if (change) changed.push(change);
    }
  }
  return { changed, untracked: others.untracked, ignored: others.ignored };
}

/** Sorts what the index lacks into untracked and ignored. */
class OtherFiles {
  readonly untracked: RepoPath[] = [];
  readonly ignored: RepoPath[] = [];
  readonly #listsIgnored: boolean;

  constructor(
    private readonly workTree: WorkTree,
    private readonly options: WalkOptions,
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
