import type { ByteString } from "../../bytes.js";
import type { ResetOptions } from "../../engine/api/options.js";
import type { Scope } from "../../engine/api/scope.js";
import {
  clearMergeState,
  differencesFromIndex,
  entriesFor,
  forceTree,
  switchTrees,
} from "../../engine/checkout/checkout-tree.js";
import { moveHeadForReset, resetMerge } from "../../engine/checkout/reset.js";
import { pathspecOf } from "../../engine/checkout/select.js";
import { intendedEntry } from "../../engine/checkout/staging.js";
import { AUTOSTASH_NOTES, shelveAutostash } from "../../engine/merge-commit/autostash.js";
import { ReelError } from "../../errors.js";
import { displacing } from "../../git/index/clashes.js";
import { treeOfCommit } from "../../git/objects/commit.js";
import { EMPTY_TREE, type Oid } from "../../git/objects/object.js";
import { resolveCommit, resolveTree } from "../../git/revisions/resolve.js";
import { EVERY_PATH, type PathFilter } from "../../git/trees/changes.js";
import { transact } from "../../history/transact.js";
import type { Transaction } from "../../history/transaction.js";
import { scanWorkTree } from "../../worktree/scan.js";

/** Returns the commit that HEAD is at afterwards. */
export function reset(scope: Scope, revision: ByteString, options: ResetOptions): Promise<Oid | null> {
  return resetAndRefresh(scope, revision, options, true);
}

/** Without `refresh`, a mixed reset does not look at the files. */
export function resetAndRefresh(
  { repo, invocation }: Scope,
  revision: ByteString,
  options: ResetOptions,
  refresh: boolean,
): Promise<Oid | null> {
  const { mode = "mixed", paths = [] } = options;
  if (paths.length > 0 && mode !== "mixed")
    throw new ReelError("invalid-argument", `Cannot do ${mode} reset with paths.`);
  if (options.intentToAdd && mode !== "mixed")
    throw new ReelError("invalid-argument", "the option '-N' requires '--mixed'");
  if (mode !== "soft") repo.requireWorkTree();
  return transact(repo, invocation, async (tx) => {
    const isUnborn = revision === "HEAD" && tx.head === undefined;
    if (paths.length > 0) {
      resetIndex(
        tx,
        isUnborn ? EMPTY_TREE : resolveTree(repo, revision),
        pathspecOf(repo, paths),
        options.intentToAdd,
        refresh,
      );
      return tx.head ?? null;
    }
    const commit = isUnborn ? undefined : resolveCommit(repo, revision);
    const tree = treeOfCommit(repo.objects, commit);
    if (
      (mode === "soft" || mode === "keep") &&
      (tx.state.files.has("MERGE_HEAD") || tx.index.unmergedPaths().length > 0)
    ) {
      throw new ReelError("in-progress", `Cannot do a ${mode} reset in the middle of a merge.`);
    }
    if (mode === "hard") forceTree(tx, tree);
    if (mode === "merge") resetMerge(tx, tree);
    if (mode === "keep") switchTrees(tx, tx.headTree, tree, "reset", 128);
    if (mode === "mixed" || mode === "keep") resetIndex(tx, tree, EVERY_PATH, options.intentToAdd, refresh);
    if (commit !== undefined) moveHeadForReset(tx, commit, revision);
    clearMergeState(tx);
    if (await shelveAutostash(tx)) repo.environment.warn(AUTOSTASH_NOTES.shelved);
    return commit ?? null;
  });
}

function resetIndex(
  tx: Transaction,
  tree: Oid,
  filter: PathFilter,
  intentToAdd: boolean | undefined,
  refresh: boolean,
): void {
  const versions = differencesFromIndex(tx, tree, filter);
  const edits = entriesFor(tx.index, versions);
  for (const [path, version] of intentToAdd ? versions : [])
    if (!version) edits.set(path, [intendedEntry(tx.workTree, path)]);
  tx.setIndex(tx.index.edit(displacing(tx.index, edits)));
  // Looking at the files renews the stat data of those that were only touched, as Git's reset does.
  if (refresh) scanWorkTree(tx.workTree, { filter });
}
