import { resumeRebase } from "../../commands/rebase/resume.js";
import { outcomeOf } from "../../engine/api/convert.js";
import type { ResumeOptions } from "../../engine/api/options.js";
import type { Outcome, ResumeAction } from "../../engine/api/results.js";
import { callbacksOf, rebaseOutcomeOf, sequenceOutcomeOf } from "../../engine/api/sequences.js";
import { operationsInProgress } from "../../engine/in-progress.js";
import { AUTOSTASH_NOTES } from "../../engine/merge-commit/autostash.js";
import { abortMerge, quitMerge } from "../../engine/merge-commit/merge.js";
import { resumePicks } from "../../engine/sequencer/cherry-pick.js";
import { ReelError } from "../../errors.js";
import type { GitRepo } from "../../git/repository.js";
import { readStateFiles } from "../../history/state/state-files.js";
import type { Invocation } from "../../history/transact.js";
import type { Scope } from "../legacy.js";
import { commit } from "./commit.js";

/** A rebase comes first, since it can stop at a merge or a pick. */
const RESUMABLE = ["rebase", "merge", "revert", "cherry-pick"] as const;

export async function resume(
  { repo, invocation }: Scope,
  action: ResumeAction,
  options: ResumeOptions,
): Promise<Outcome> {
  const waiting = operationsInProgress(readStateFiles(repo));
  const command = options.of ?? RESUMABLE.find((kind) => waiting.includes(kind));
  if (!command) throw new ReelError("nothing-to-do", "no merge, cherry-pick, revert or rebase is in progress");
  const call = invocation([command, `--${action}`], options);
  if (command === "merge") return resumeMerge(repo, call, action, options);
  return command === "rebase"
    ? rebaseOutcomeOf(repo, await resumeRebase(repo, call, action, callbacksOf(options)), options)
    : sequenceOutcomeOf(repo, await resumePicks(repo, call, action, callbacksOf(options), options.terminal?.edit));
}

async function resumeMerge(
  repo: GitRepo,
  call: Invocation,
  action: ResumeAction,
  { onNotice, terminal }: ResumeOptions,
): Promise<Outcome> {
  if (action === "skip") throw new ReelError("invalid-argument", "a merge has no commit to skip");
  if (action === "continue") {
    if (!readStateFiles(repo).has("MERGE_HEAD"))
      throw new ReelError("nothing-to-do", "There is no merge in progress (MERGE_HEAD missing).");
    const made = await commit({ repo, invocation: () => call }, undefined, { onNotice, terminal });
    return outcomeOf(repo, made ? "done" : "stopped");
  }
  const fate = action === "abort" ? await abortMerge(repo, call) : (await quitMerge(repo, call)) && "shelved";
  if (fate) await onNotice?.({ kind: "message", level: "advice", text: AUTOSTASH_NOTES[fate] });
  return outcomeOf(repo, "done");
}
