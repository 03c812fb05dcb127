import type { ByteString } from "../../bytes.js";
import { ReelError } from "../../errors.js";
import { displacing } from "../../git/index/clashes.js";
import { treeOfCommit } from "../../git/objects/commit.js";
import { EMPTY_TREE, type Oid } from "../../git/objects/object.js";
import type { GitRepo } from "../../git/repository.js";
import { resolveCommit, resolveTree } from "../../git/revisions/resolve.js";
import { EVERY_PATH, type PathFilter } from "../../git/trees/changes.js";
import { type Invocation, transact } from "../../history/transact.js";
import type { Transaction } from "../../history/transaction.js";
import { scanWorkTree } from "../../worktree/scan.js";
import { AUTOSTASH_NOTES, shelveAutostash } from "../merge-commit/autostash.js";
import {
  clearMergeState,
  differencesFromIndex,
  entriesFor,
  forceTree,
  OverwriteGuard,
  switchTrees,
} from "./checkout-tree.js";
import { pathspecOf } from "./select.js";
import { intendedEntry } from "./staging.js";

type ResetMode = "soft" | "mixed" | "hard" | "merge" | "keep";

interface ResetOptions {
  /** HEAD unless given. */
  readonly revision?: ByteString | undefined;
  readonly mode?: ResetMode | undefined;
  /** With paths, only their index entries are reset, and HEAD stays. */
  readonly paths?: readonly ByteString[];
  /** Keep paths that leave the index there, as intended additions. */
  readonly intentToAdd?: boolean | undefined;
}

/** Returns the commit that HEAD is at afterwards. */
export function reset(repo: GitRepo, invocation: Invocation, options: ResetOptions): Promise<Oid | undefined> {
  const { revision = "HEAD", mode = "mixed", paths = [] } = options;
  if (paths.length > 0 && mode !== "mixed")
    throw new ReelError("invalid-argument", `Cannot do ${mode} reset with paths.`);
  if (options.intentToAdd && mode !== "mixed")
    throw new ReelError("invalid-argument", "the option '-N' requires '--mixed'");
  if (mode !== "soft") repo.requireWorkTree();
  return transact(repo, invocation, async (tx) => {
    const isUnborn = revision === "HEAD" && tx.head === undefined;
    if (paths.length > 0) {
      resetIndex(tx, isUnborn ? EMPTY_TREE : resolveTree(repo, revision), pathspecOf(repo, paths), options.intentToAdd);
      return tx.head;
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
    if (mode === "mixed" || mode === "keep") resetIndex(tx, tree, EVERY_PATH, options.intentToAdd);
    if (commit !== undefined) moveHeadForReset(tx, commit, revision);
    clearMergeState(tx);
    if (await shelveAutostash(tx)) repo.environment.warn(AUTOSTASH_NOTES.shelved);
    return commit;
  });
}

export function moveHeadForReset(tx: Transaction, commit: Oid, revision: ByteString): void {
  const action = tx.repo.environment.variables.GIT_REFLOG_ACTION;
  tx.setOrigHead(tx.head ?? null);
  tx.moveHead(commit, action === undefined ? `reset: moving to ${revision}` : `${action}: updating HEAD`);
}

function resetIndex(tx: Transaction, tree: Oid, filter: PathFilter, intentToAdd = false): void {
  const versions = differencesFromIndex(tx, tree, filter);
  const edits = entriesFor(tx.index, versions);
  for (const [path, version] of intentToAdd ? versions : [])
    if (!version) edits.set(path, [intendedEntry(tx.workTree, path)]);
  tx.setIndex(tx.index.edit(displacing(tx.index, edits)));
  // Looking at the files renews the stat data of those that were only touched, as Git's reset does.
  scanWorkTree(tx.workTree, { filter });
}

/** Resets what is staged or in conflict, files included, and keeps unstaged edits to other files. */
export function resetMerge(tx: Transaction, tree: Oid): void {
  const versions = differencesFromIndex(tx, tree);
  const guard = new OverwriteGuard(tx);
  guard.check(versions);
  guard.refuseIfBlocked("reset", 128);
  tx.setIndex(tx.index.edit(entriesFor(tx.index, versions)));
  tx.writeFiles(versions);
}
