// What `cherry-pick` and `revert` share.

import { type PickOptions, pickCommits, resumePicks } from "../operations/cherry-pick.js";
import type { Context } from "./command.js";
import { listingConflicts } from "./conflicts.js";
import { type Arguments, usageError } from "./options.js";
import { actionOf, RESUME_OPTIONS, reportStop, sequenceCallbacks } from "./sequencing.js";
import { SIGNING_OPTIONS, signingOf } from "./signing-options.js";
import { targetOf } from "./switching.js";

export const PICK_OPTIONS = {
  "no-commit": { short: "n", help: "change the index and the files, but make no commit" },
  mainline: { short: "m", value: "parent", help: "for a merge, the number of the parent to measure from" },
  edit: { short: "e", help: "open the editor on the message; --no-edit does not" },
  signoff: { short: "s", help: "add a Signed-off-by line" },
  cleanup: { value: "mode", help: "how to tidy the message, as in commit" },
  strategy: { value: "name", help: "the merge strategy" },
  "strategy-option": { short: "X", value: "option", help: "an option for the merge strategy" },
  ...SIGNING_OPTIONS,
  ...RESUME_OPTIONS,
} as const;

export async function runPicks<Name extends string>(
  context: Context,
  args: Arguments<Name | keyof typeof PICK_OPTIONS>,
  own: Pick<PickOptions, "command" | "empty"> & Partial<PickOptions>,
): Promise<number> {
  const { repo, ui, invocation } = context;
  const callbacks = sequenceCallbacks(context);
  const action = actionOf(args, "continue", "skip", "abort", "quit");
  if (action) {
    const resumed = resumePicks(repo, invocation, action, callbacks, ui.isTerminal);
    return reportStop(context, await resumed.catch(listingConflicts(ui, (path) => `U\t${path}`)));
  }
  const mainline = args.integer("mainline");
  if (args.words.length === 0) throw usageError("name at least one commit");
  if (mainline !== undefined && mainline < 1) throw usageError("option 'mainline' expects a number greater than zero");
  const options: PickOptions = {
    ...own,
    revisions: args.words.map((word) => targetOf(word) ?? word),
    mainline,
    noCommit: args.flag("no-commit"),
    edit: args.flag("edit") ?? ((own.command === "revert" && ui.isTerminal) || undefined),
    signoff: args.flag("signoff"),
    cleanup: args.value("cleanup"),
    strategy: args.value("strategy"),
    strategyOptions: args.values("strategy-option"),
    sign: signingOf(args),
  };
  return reportStop(context, await pickCommits(repo, invocation, options, callbacks));
}
