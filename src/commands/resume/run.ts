import type { ResumeOptions } from "../../engine/api/options.js";
import type { Outcome, ResumeAction } from "../../engine/api/results.js";
import type { Scope } from "../../engine/api/scope.js";
import { operationsInProgress } from "../../engine/in-progress.js";
import { resumePicks } from "../../engine/sequencer/cherry-pick.js";
import { ReelError } from "../../errors.js";
import { checkSettings } from "../../git/config/unhonoured.js";
import { readStateFiles } from "../../history/state/state-files.js";
import { resumeMerge } from "../merge/resume.js";
import { resumeRebase } from "../rebase/resume.js";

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
  for (const each of ["write", command]) checkSettings(repo, each);
  const goOn = command === "merge" ? resumeMerge : command === "rebase" ? resumeRebase : resumePicks;
  return goOn({ repo, invocation: { ...invocation, command, args: [`--${action}`] } }, action, options);
}
