// What the sequencer returns, in the library's shapes.
import { ReelError } from "../../errors.js";
import type { GitRepo } from "../../git/repository.js";
import type { SequenceOutcome } from "../sequencer/run.js";
import { outcomeOf } from "./convert.js";
import type { NoticeOptions } from "./options.js";
import type { Outcome } from "./results.js";

export function sequenceOutcomeOf(repo: GitRepo, outcome: SequenceOutcome): Outcome {
  if (outcome.status === "failed") throw outcome.error;
  if (outcome.status !== "stopped") return outcomeOf(repo, outcome.status === "up-to-date" ? "up-to-date" : "done");
  const { reason, line } = outcome;
  return {
    ...outcomeOf(repo, reason === "conflict" ? "conflict" : "stopped"),
    stop: { reason, command: line.command, commit: line.commit ?? null, text: line.text },
  };
}

export async function rebaseOutcomeOf(
  repo: GitRepo,
  outcome: SequenceOutcome,
  { onNotice }: NoticeOptions,
): Promise<Outcome> {
  if (outcome.status === "failed") {
    const { code, rawMessage, hint, paths } = outcome.error;
    const wayOn = "The rebase is waiting at this line. 'reel rebase --continue' goes on, and --abort goes back.";
    throw new ReelError(code, rawMessage, { hint: hint?.includes("rebase --") ? hint : wayOn, exitCode: 1, paths });
  }
  if (outcome.status === "up-to-date") await onNotice?.({ kind: "up-to-date", branch: outcome.branch ?? null });
  if (outcome.status === "finished")
    await onNotice?.({ kind: "rebased", ref: outcome.branch ?? null, updatedRefs: outcome.updatedRefs ?? [] });
  if (outcome.status === "finished" && outcome.failedRefs?.length) {
    const problem = `Failed to update the following refs with --update-refs:\n\t${outcome.failedRefs.join("\n\t")}`;
    const hint = "The rebase is done. These moved while it ran, and are left as they are.";
    throw new ReelError("overlap", problem, { hint, exitCode: 1 });
  }
  return sequenceOutcomeOf(repo, outcome);
}
