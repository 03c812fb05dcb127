import { ReelError } from "../errors.js";
import type { Outcome } from "../operations/sequencer/run.js";
import type { Context } from "./command.js";
import { reportStop } from "./sequencing.js";

/** Says how a rebase ended, and returns the exit code. */
export function reportRebase(context: Context, outcome: Outcome, isQuiet = false): Promise<number> {
  const { ui } = context;
  if (outcome.status === "failed") {
    const { code, rawMessage, hint } = outcome.error;
    const wayOn = "The rebase is waiting at this line. 'reel rebase --continue' goes on, and --abort goes back.";
    throw new ReelError(code, rawMessage, { hint: hint?.includes("rebase --") ? hint : wayOn, exitCode: 1 });
  }
  if (outcome.status === "up-to-date" && !isQuiet)
    ui.line(outcome.branch ? `Current branch ${outcome.branch} is up to date.` : "HEAD is up to date.");
  if (outcome.status === "finished" && !isQuiet) {
    ui.note(`Successfully rebased and updated ${outcome.branch ?? "detached HEAD"}.`);
    if (outcome.updatedRefs?.length)
      ui.note(`Updated the following refs with --update-refs:\n\t${outcome.updatedRefs.join("\n\t")}`);
  }
  return reportStop(context, outcome, "rebase");
}
