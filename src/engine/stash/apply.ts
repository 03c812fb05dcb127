// Brings a stash's changes back, by merging them into the index as it stands.
import type { Oid } from "../../git/objects/object.js";
import { ancestorsOf, type RepoPath } from "../../git/paths.js";
import { treeFiles } from "../../git/trees/changes.js";
import type { Transaction } from "../../history/transaction.js";
import type { MergeResult } from "../../merge/result.js";
import { everythingInside } from "../../worktree/directory.js";
import { clearMergeState, entriesFor, requireNoConflicts, versionsBetween } from "../checkout/checkout-tree.js";
import { moveHeadForReset } from "../checkout/reset.js";
import { applyMerge, requireNothingStaged } from "../three-way/apply.js";
import { type NamedStash, type Stash, stashError } from "./list.js";
import { plannedFiles } from "./local-changes.js";
import { computeMerge, stashMerge } from "./merge.js";

interface AppliedStash {
  readonly merge: MergeResult;
  /** False for a stash of untracked files alone. */
  readonly hasTrackedChanges: boolean;
  /** The untracked files that were not restored, because something stands in their place. */
  readonly blocked: readonly RepoPath[];
  /** Whether everything came back, so that the stash is no longer needed. */
  readonly isComplete: boolean;
}

export interface Unstashed extends AppliedStash {
  readonly dropped: NamedStash | undefined;
}

/** Without `restoresIndex`, only new files end up staged, and a refusal leaves nothing planned. */
export async function applyStash(
  tx: Transaction,
  { trees }: Stash,
  restoresIndex = tx.repo.config.getBoolean("stash.index") ?? false,
): Promise<AppliedStash> {
  requireNoConflicts(tx.index, "cannot apply a stash in the middle of a merge", 1);
  const current = tx.state.index.tree;
  const hasStaged = restoresIndex && trees.index !== trees.base && trees.index !== current;
  const staged = hasStaged ? await mergeStaged(tx, trees) : undefined;

  const inputs = stashMerge(trees.base, current, trees.files);
  const merge = await computeMerge(tx.repo, inputs);
  applyMerge(tx, inputs, merge, 1);
  if (merge.isClean && staged) tx.editIndex(entriesFor(tx.index, versionsBetween(tx, tx.state.index.tree, staged)));
  else if (merge.isClean) unstageUnlessNew(tx, current);
  const blocked = restoreUntracked(tx, trees.untracked);
  const isComplete = merge.isClean && blocked.length === 0;
  return { merge, hasTrackedChanges: trees.files !== trees.base, blocked, isComplete };
}

/** The tree that the index should end with. Git resets the index on the way, which shows in the reflog. */
async function mergeStaged(tx: Transaction, trees: Stash["trees"]): Promise<Oid> {
  const merge = await computeMerge(tx.repo, stashMerge(trees.base, tx.state.index.tree, trees.index, ["no-renames"]));
  if (!merge.isClean) throw stashError("local-changes", "conflicts in index. Try without --index.");
  requireNothingStaged(tx, tx.headTree, "merge", 1);
  if (tx.head) moveHeadForReset(tx, tx.head, "HEAD");
  clearMergeState(tx);
  return merge.tree;
}

/** An old entry stays out if a new file needs its place for a directory, or the other way round. */
function unstageUnlessNew(tx: Transaction, tree: Oid): void {
  const { index } = tx;
  const isFree = (path: RepoPath): boolean =>
    !index.hasInside(path) && ancestorsOf(path).every((above) => index.find(above) < 0);
  const earlier = [...versionsBetween(tx, tx.state.index.tree, tree)].filter(([path, old]) => old && isFree(path));
  tx.editIndex(entriesFor(index, new Map(earlier)));
}

/** Returns the paths that are taken. */
function restoreUntracked(tx: Transaction, tree: Oid): RepoPath[] {
  const { workTree } = tx;
  const planned = plannedFiles(tx);
  const plannedDirectories = new Set([...planned].flatMap(([path, version]) => (version ? ancestorsOf(path) : [])));
  const holdsFile = (path: RepoPath): boolean =>
    planned.has(path) ? planned.get(path) !== null : workTree.examine(path)?.isDirectory() === false;
  const holdsDirectory = (path: RepoPath): boolean =>
    plannedDirectories.has(path) ||
    (workTree.isRealDirectory(path) && everythingInside(workTree, path).some((inner) => planned.get(inner) !== null));

  const files = treeFiles(tx.repo.objects, tree);
  const blocked = [...files.keys()].filter(
    (path) => holdsFile(path) || holdsDirectory(path) || ancestorsOf(path).some(holdsFile),
  );
  for (const path of blocked) files.delete(path);
  tx.writeFiles(files);
  return blocked;
}
