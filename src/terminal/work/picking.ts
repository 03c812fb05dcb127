// What `cherry-pick` and `revert` share.

import type { CherryPickOptions } from "../../engine/api/options.js";
import { type Arguments, usageError } from "../../spec/parse.js";
import { SIGNING_OPTIONS, signingOf } from "../arguments/signing.js";
import type { Context } from "../command.js";
import { listingConflicts } from "./conflicts.js";
import { narrate } from "./narration.js";
import { actionOf, RESUME_OPTIONS, reportStop } from "./sequencing.js";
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
  command: "cherry-pick" | "revert",
  own: CherryPickOptions = {},
): Promise<number> {
  const { library, ui } = context;
  const action = actionOf(args, "continue", "skip", "abort", "quit");
  if (action) {
    const resumed = library.resume(action, { of: command, ...narrate(context, { edit: ui.isTerminal }) });
    return reportStop(context, await resumed.catch(listingConflicts(ui, (path) => `U\t${path}`)));
  }
  if (args.words.length === 0) throw usageError("name at least one commit");
  const revisions = args.words.map((word) => targetOf(word) ?? word);
  const options = {
    ...own,
    mainline: args.integer("mainline"),
    noCommit: args.flag("no-commit"),
    signoff: args.flag("signoff"),
    cleanup: args.value("cleanup"),
    strategy: args.value("strategy"),
    strategyOptions: args.values("strategy-option"),
    sign: signingOf(args),
    ...narrate(context, { edit: args.flag("edit") ?? ((command === "revert" && ui.isTerminal) || undefined) }),
  };
  return reportStop(
    context,
    await (command === "revert" ? library.revert(revisions, options) : library.cherryPick(revisions, options)),
  );
}
