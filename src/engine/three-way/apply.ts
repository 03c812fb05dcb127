import { ReelError } from "../../errors.js";
import type { IndexEntry } from "../../git/index/entry.js";
import type { Oid } from "../../git/objects/object.js";
import type { RepoPath } from "../../git/paths.js";
import { treeChanges } from "../../git/trees/changes.js";
import type { MergeInputs } from "../../history/log/events.js";
import { editIndexState } from "../../history/state/index-state.js";
import type { Transaction } from "../../history/transaction.js";
import type { MergeResult } from "../../merge/result.js";
import { requireNothingInTheWay, versionsBetween } from "../checkout/checkout-tree.js";

/** Refuses unless the index holds exactly `tree`: a merge would mix what is staged into its result. */
export function requireNothingStaged(tx: Transaction, tree: Oid, action: string, exitCode = 128): void {
  const paths = treeChanges(tx.repo.objects, tree, tx.state.index.tree).map(({ path }) => path);
  if (paths.length === 0) return;
  throw new ReelError(
    "local-changes",
    `Your local changes to the following files would be overwritten by ${action}:\n\t${paths.join("\n\t")}`,
    { hint: "Nothing was changed. Commit or stash your changes first.", exitCode, paths },
  );
}

/**
 * Takes the index and the files from the index's present tree to `tree`, with `conflicts` as stages. Refuses, with
 * nothing planned, if an edit or an untracked file is in the way. It costs what it changes: the index is not built.
 */
export function advanceTo(
  tx: Transaction,
  tree: Oid,
  {
    conflicts = new Map<RepoPath, readonly IndexEntry[]>() as MergeResult["conflicts"],
    action = "merge",
    exitCode = 128,
  } = {},
): void {
  const { objects } = tx.repo;
  const { index } = tx.state;
  const versions = versionsBetween(tx, index.tree, tree);
  requireNothingInTheWay(tx, versions, action, exitCode);
  tx.writeFiles(versions, { conflicts });
  const special = index.special.filter(({ path }) => !versions.has(path));
  tx.setIndexState(editIndexState(objects, { tree, special }, conflicts));
}

/** Applies a merge's result, and records what it was computed from, so that an audit can compute it again. */
export function applyMerge(tx: Transaction, inputs: MergeInputs, result: MergeResult, exitCode = 128): void {
  advanceTo(tx, result.tree, { conflicts: result.conflicts, exitCode });
  tx.note({ type: "MergeComputed", inputs, tree: result.tree, isClean: result.isClean });
  if (!result.isClean) tx.setStateFile("AUTO_MERGE", `${result.tree}\n`);
}
