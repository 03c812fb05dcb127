// What can be done with a merge that has stopped.

import { outcomeOf } from "../../engine/api/convert.js";
import type { NoticeOptions } from "../../engine/api/options.js";
import type { Outcome, ResumeAction } from "../../engine/api/results.js";
import type { Scope } from "../../engine/api/scope.js";
import { clearMergeState } from "../../engine/checkout/checkout-tree.js";
import { moveHeadForReset, resetMerge } from "../../engine/checkout/reset.js";
import { commitAsRequested } from "../../engine/commit/request.js";
import { AUTOSTASH_NOTES, type AutostashFate, shelveAutostash } from "../../engine/merge-commit/autostash.js";
import { restoreAutostash } from "../../engine/merge-commit/restore-autostash.js";
import { ReelError } from "../../errors.js";
import type { GitRepo } from "../../git/repository.js";
import { readStateFiles } from "../../history/state/state-files.js";
import { type Invocation, transact } from "../../history/transact.js";

export async function resumeMerge(
  { repo, invocation }: Scope,
  action: ResumeAction,
  { onNotice, terminal }: NoticeOptions,
): Promise<Outcome> {
  if (action === "skip") throw new ReelError("invalid-argument", "a merge has no commit to skip");
  if (action === "continue") {
    if (!readStateFiles(repo).has("MERGE_HEAD"))
      throw new ReelError("nothing-to-do", "There is no merge in progress (MERGE_HEAD missing).");
    const made = await commitAsRequested({ repo, invocation }, undefined, { onNotice, terminal });
    return outcomeOf(repo, made ? "done" : "stopped");
  }
  const fate =
    action === "abort" ? await abortMerge(repo, invocation) : (await quitMerge(repo, invocation)) && "shelved";
  if (fate) await onNotice?.({ kind: "message", level: "advice", text: AUTOSTASH_NOTES[fate] });
  return outcomeOf(repo, "done");
}

/** Goes back to before the merge. Edits to files that it did not touch stay. */
function abortMerge(repo: GitRepo, invocation: Invocation): Promise<AutostashFate | undefined> {
  repo.requireWorkTree();
  return transact(repo, invocation, (tx) => {
    if (!tx.state.files.has("MERGE_HEAD"))
      throw new ReelError("nothing-to-do", "There is no merge to abort (MERGE_HEAD missing).");
    resetMerge(tx, tx.headTree);
    if (tx.head !== undefined) moveHeadForReset(tx, tx.head, "HEAD");
    clearMergeState(tx);
    return restoreAutostash(tx);
  });
}

/** Forgets the merge, and leaves the index and the files as they are. Returns whether an autostash was shelved. */
function quitMerge(repo: GitRepo, invocation: Invocation): Promise<boolean> {
  return transact(repo, invocation, (tx) => {
    for (const name of ["MERGE_HEAD", "MERGE_MSG", "MERGE_MODE", "MERGE_RR", "AUTO_MERGE"]) tx.setStateFile(name, null);
    return shelveAutostash(tx);
  });
}
