// Saves local changes in a stash, and takes them out of the index and the work tree.

import { EMPTY_TREE } from "../../git/objects/object.js";
import type { RepoPath } from "../../git/paths.js";
import type { Pathspec } from "../../git/pathspec.js";
import { treeChanges } from "../../git/trees/changes.js";
import { editTree, type TreeEdit } from "../../git/trees/edit.js";
import type { Transaction } from "../../history/transaction.js";
import { scanWorkTree } from "../../worktree/scan.js";
import type { StashOptions } from "../api/options.js";
import { clearMergeState, entriesFor, requireNothingInTheWay } from "../checkout/checkout-tree.js";
import { moveHeadForReset } from "../checkout/reset.js";
import { pathspecOf, trackedPaths, unmatchedItems } from "../checkout/select.js";
import { stageFiles } from "../checkout/staging.js";
import { type CreatedStash, commitStash, requireStashable } from "./create.js";
import { stashError, storeStash } from "./list.js";
import { discardChanges, type LocalChanges, localChanges, versionsIn } from "./local-changes.js";
import { computeMerge, stashMerge } from "./merge.js";

/** Undefined if there is nothing to save. */
export async function pushStash(tx: Transaction, options: StashOptions): Promise<CreatedStash | undefined> {
  const { message, paths = [], keepIndex } = options;
  if (options.staged && (options.untracked || paths.length > 0)) {
    throw stashError("invalid-argument", "Can't use --staged with --include-untracked, --all or paths");
  }
  const pathspec = pathspecOf(tx.repo, paths);
  if (!options.untracked && paths.length > 0) requireTracked(tx, pathspec);
  const head = requireStashable(tx);
  const changes = localChanges(tx, pathspec);
  const untracked = options.untracked ? untrackedFiles(tx, pathspec, options.untracked) : [];
  if (changes.isEmpty && untracked.length === 0) return undefined;

  const indexTree = tx.state.index.tree;
  const stored = [...stageFiles(tx.workTree, untracked)].map(([path, [file]]): TreeEdit => [path, file ?? null]);
  const trees = {
    files: options.staged ? indexTree : changes.tree,
    untracked: options.untracked && editTree(tx.repo.objects, EMPTY_TREE, stored),
  };
  const stash = commitStash(tx, trees, message);
  storeStash(tx, stash.oid, stash.message);
  if (options.staged) await discardStaged(tx, changes, keepIndex);
  else discardChanges(tx, changes, keepIndex ? indexTree : tx.headTree, untracked);
  if (paths.length === 0 && !(options.staged && keepIndex)) {
    moveHeadForReset(tx, head, "HEAD");
    clearMergeState(tx);
  }
  return stash;
}

function requireTracked(tx: Transaction, pathspec: Pathspec): void {
  const [unknown] = unmatchedItems(pathspec, trackedPaths(tx.index, pathspec));
  if (!unknown) return;
  const message = `pathspec '${unknown.original}' did not match any file(s) known to git`;
  throw stashError("no-match", message, "Stage it with 'reel add', or pass --include-untracked.");
}

/** Nested repositories stay where they are. */
function untrackedFiles(tx: Transaction, filter: Pathspec, which: "unignored" | "all"): RepoPath[] {
  const scan = scanWorkTree(tx.workTree, {
    filter,
    untracked: "all",
    ignored: which === "all" ? "as-untracked" : "no",
  });
  return scan.untracked.filter((path) => !path.endsWith("/"));
}

/** Takes the staged changes out of the files, and leaves the unstaged ones there. */
async function discardStaged(tx: Transaction, changes: LocalChanges, keepIndex = false): Promise<void> {
  const indexTree = tx.state.index.tree;
  const staged = new Set(treeChanges(tx.repo.objects, tx.headTree, indexTree).map(({ path }) => path));
  if (staged.size === 0) throw stashError("nothing-to-do", "No staged changes");
  const merge = await computeMerge(tx.repo, stashMerge(indexTree, changes.tree, tx.headTree, ["no-renames"]));
  if (!merge.isClean) {
    const problem = "Cannot remove worktree changes: unstaged changes overlap the staged ones";
    throw stashError("local-changes", problem, "Nothing was changed.");
  }
  const files = versionsIn(tx, merge.tree, staged);
  requireNothingInTheWay(tx, new Map([...files].filter(([path]) => tx.index.find(path) < 0)), "stash");
  tx.writeFiles(files);
  if (!keepIndex) tx.editIndex(entriesFor(tx.index, versionsIn(tx, tx.headTree, staged)));
}
