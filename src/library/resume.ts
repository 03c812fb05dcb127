import { ReelError } from "../errors.js";
import type { Repository } from "../git/repository.js";
import { readStateFiles } from "../history/state-files.js";
import { resumePicks } from "../operations/cherry-pick.js";
import { commit } from "../operations/commit/commit.js";
import { abortMerge } from "../operations/merge/merge.js";
import { resumeRebase } from "../operations/rebase/resume.js";
import type { Monitor } from "../progress.js";
import { outcomeOf, sequenceOutcomeOf } from "./results.js";
import { invocationOf } from "./session.js";
import type { Outcome } from "./types.js";

/** Hands `action` to whichever operation is in progress. */
export async function resume(
  repo: Repository,
  action: "continue" | "skip" | "abort",
  monitor: Monitor,
): Promise<Outcome> {
  const files = readStateFiles(repo);
  const isRebase = [...files.keys()].some((name) => name.startsWith("rebase-"));
  const command = isRebase ? "rebase" : files.has("MERGE_HEAD") ? "merge" : "cherry-pick";
  const call = invocationOf([command, `--${action}`], monitor);
  if (command !== "merge")
    return sequenceOutcomeOf(repo, await (isRebase ? resumeRebase : resumePicks)(repo, call, action, {}));
  if (action === "skip") throw new ReelError("invalid-argument", "a merge has no commit to skip");
  await (action === "abort" ? abortMerge(repo, call) : commit(repo, call, {}));
  return outcomeOf(repo, "done");
}
