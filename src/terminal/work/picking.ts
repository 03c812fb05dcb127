// What `cherry-pick` and `revert` share.
import type { CherryPickOptions } from "../../engine/api/options.js";
import { cherryPick, resumePicks, revert } from "../../engine/sequencer/cherry-pick.js";
import type { BareFlagsOf } from "../../spec/options.js";
import { type Arguments, usageError } from "../../spec/parse.js";
import type { PICKING } from "../../spec/shared/sequences.js";
import type { Context } from "../command.js";
import { listingConflicts } from "./conflicts.js";
import { narrate } from "./narration.js";
import { actionOf, reportStop } from "./sequencing.js";
import { targetOf } from "./switching.js";

export async function runPicks<Name extends string>(
  context: Context,
  args: Arguments<Name | BareFlagsOf<typeof PICKING>>,
  command: "cherry-pick" | "revert",
  options: CherryPickOptions,
): Promise<number> {
  const { ui } = context;
  const action = actionOf(args, "continue", "skip", "abort", "quit");
  if (action) {
    const resumed = resumePicks(context, action, narrate(context, { edit: ui.isTerminal }));
    return reportStop(context, await resumed.catch(listingConflicts(ui, (path) => `U\t${path}`)));
  }
  if (args.words.length === 0) throw usageError("name at least one commit");
  const revisions = args.words.map((word) => targetOf(word) ?? word);
  const edit = args.flag("edit") ?? ((command === "revert" && ui.isTerminal) || undefined);
  const pick = command === "revert" ? revert : cherryPick;
  return reportStop(context, await pick(context, revisions, { ...options, ...narrate(context, { edit }) }));
}
