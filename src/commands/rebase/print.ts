import { usageError } from "../../spec/parse.js";
import { implement } from "../../terminal/command.js";
import { listingConflicts } from "../../terminal/work/conflicts.js";
import { narrate } from "../../terminal/work/narration.js";
import { actionOf, reportStop } from "../../terminal/work/sequencing.js";
import { targetOf } from "../../terminal/work/switching.js";
import { resumeRebase } from "./resume.js";
import { rebase } from "./run.js";
import { spec } from "./spec.js";

export const command = implement(spec, async (context, args, options) => {
  const listeners = narrate(context, { isQuiet: args.flag("quiet"), editsTodo: args.flag("interactive") });
  const action = actionOf(args, "continue", "skip", "abort", "quit", "edit-todo");
  const listConflicts = listingConflicts(context.ui, (path) => `${path}: needs merge`);
  if (action) return reportStop(context, await resumeRebase(context, action, listeners).catch(listConflicts));

  const [upstream, branch, extra] = options.root ? [undefined, ...args.words] : args.words;
  if (extra !== undefined) throw usageError("too many arguments");
  const strategyOptions = [...(options.strategyOptions ?? [])];
  if (args.flag("ignore-whitespace")) strategyOptions.push("ignore-space-change");
  const rebased = rebase(context, targetOf(upstream), { ...options, branch, strategyOptions, ...listeners });
  return reportStop(context, await rebased.catch(listConflicts));
});
