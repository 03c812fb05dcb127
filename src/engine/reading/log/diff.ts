// What a commit changed: against one parent, through renames, or against all its parents at once.
import type { FileChange } from "../../../diff/renames/detect.js";
import type { Oid } from "../../../git/objects/object.js";
import type { RepoPath } from "../../../git/paths.js";
import type { GitRepo } from "../../../git/repository.js";
import { onlyPaths, type PathFilter, treeChanges, treeFiles } from "../../../git/trees/changes.js";
import type { Version } from "../../../git/trees/tree.js";
import { type Diff, diff, pairRenames, type RenameSettings } from "../diff.js";

/** A file that differs from every parent. */
export interface CombinedChange {
  readonly path: RepoPath;
  /** One for each parent. */
  readonly changes: readonly FileChange[];
  readonly after: Version | null;
}

export function combineChanges(diffs: readonly Diff[]): CombinedChange[] {
  const byPath = diffs.map(({ changes }) => new Map(changes.map((change) => [change.path, change])));
  return (diffs[0]?.changes ?? []).flatMap(({ path, after }) => {
    const changes = byPath.flatMap((side) => side.get(path) ?? []);
    return changes.length === diffs.length ? { path, changes, after } : [];
  });
}

/** Compares the trees of a log's commits, newest first. */
export class HistoryDiffer {
  constructor(
    private readonly repo: GitRepo,
    private filter: PathFilter,
    private readonly renames: RenameSettings | undefined,
    /** The file to follow to its earlier names. */
    private followed: RepoPath | undefined,
  ) {}

  async between(from: Oid, to: Oid): Promise<Diff> {
    const { objects } = this.repo;
    const result = await diff(this.repo, { from, to }, { filter: this.filter, renames: this.renames });
    const added = result.changes.find(({ path, before }) => path === this.followed && !before);
    if (!added) return result;

    // With one destination the search is linear, so it needs no limit however much else moved.
    const sources = treeChanges(objects, from, to).filter(({ path, before }) => before || path === added.path);
    const unchanged = treeFiles(objects, from);
    for (const { path } of sources) unchanged.delete(path);
    const options = { threshold: this.renames?.threshold, copies: true, unchanged };
    const { changes } = await pairRenames(sources, result.blobs, options);
    const move = changes.find(({ path }) => path === added.path);
    if (!move?.source) return result;
    this.followed = move.source.path;
    this.filter = onlyPaths(new Set([this.followed]));
    return { ...result, changes: [move] };
  }
}

/** Takes the conflicts that have both sides out of a diff from the index to the files. */
export function splitConflicts(repo: GitRepo, whole: Diff): { conflicts: CombinedChange[]; rest: Diff } {
  if (whole.unmerged.length === 0) return { conflicts: [], rest: whole };
  const index = repo.readIndex();
  const changed = new Map(whole.changes.map((change) => [change.path, change]));
  const conflicts = whole.unmerged.flatMap(({ path }) => {
    const [ours, theirs] = [index.get(path, 2), index.get(path, 3)];
    if (!ours || !theirs) return [];
    const change = changed.get(path);
    // The diff is against our side, and may have been reversed.
    const after = change
      ? ([change.before, change.after].find((side) => side && whole.unstored.has(side)) ?? null)
      : ours;
    return { path, after, changes: [ours, theirs].map((before) => ({ path, before, after })) };
  });
  const taken = new Set(conflicts.map(({ path }) => path));
  const isLeft = ({ path }: FileChange): boolean => !taken.has(path);
  return {
    conflicts,
    rest: { ...whole, changes: whole.changes.filter(isLeft), unmerged: whole.unmerged.filter(isLeft) },
  };
}
