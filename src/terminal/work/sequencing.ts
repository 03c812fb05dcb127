// What `rebase`, `cherry-pick` and `revert` share: the flags that resume them, and the report of where they wait.

import type { Outcome } from "../../engine/api/results.js";
import { type Arguments, usageError } from "../../spec/parse.js";
import type { Context } from "../command.js";
import { commitLine } from "../commits/summary.js";
import { describePreview } from "../status/preview.js";

/** The one action among `actions` that was asked for, which must stand alone. */
export function actionOf<Name extends string, Action extends Name>(
  args: Arguments<Name>,
  ...actions: Action[]
): Action | undefined {
  const action = args.last(...actions);
  if (action && (args.words.length > 0 || args.given.some(({ name }) => name !== action)))
    throw usageError(`--${action} takes no other arguments`);
  return action;
}

/** Says why a sequence is waiting, and returns the exit code. */
export async function reportStop(
  context: Context,
  { stop }: Outcome,
  command = context.invocation.command,
): Promise<number> {
  const { repo, ui } = context;
  if (!stop) return 0;
  const { reason } = stop;
  const subject = stop.commit ? commitLine(repo, stop.commit) : stop.text;
  const resume = `'reel ${command} --continue'`;
  if (reason === "break" || reason === "edit") {
    ui.note(`Stopped at ${reason === "edit" ? subject : commitLine(repo, repo.refs.resolve("HEAD") ?? "")}`);
    ui.note(
      `hint: ${reason === "edit" ? "Amend it with 'reel commit --amend', then" : "When you are ready,"} run ${resume}.`,
    );
    return 0;
  }
  if (reason === "empty") {
    if (command !== "rebase") ui.write(await describePreview(context, {}, "commit"));
    ui.note(
      `The previous cherry-pick is now empty.\nhint: Keep it with 'reel commit --allow-empty', or leave it out with 'reel ${command} --skip'.`,
    );
    return 1;
  }
  ui.note(
    `error: could not ${stop.command === "revert" || stop.command === "merge" ? stop.command : "apply"} ${subject}`,
  );
  ui.note(`hint: Resolve the conflicts, mark them with 'reel add' or 'reel rm', then run ${resume}.`);
  ui.note("hint: --skip leaves this commit out, and --abort goes back to the start.");
  return 1;
}
