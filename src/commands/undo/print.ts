import { usageError } from "../../spec/parse.js";
import { implement } from "../../terminal/command.js";
import { wrapNotes } from "../../terminal/log/restored.js";
import { describeUndo } from "../../terminal/log/reversal.js";
import { undo } from "./run.js";
import { spec } from "./spec.js";

export const command = implement(spec, async (context, args, options) => {
  if (args.flag("interactive")) {
    if (args.words.length > 0 || options.step || options.dryRun)
      throw usageError("--interactive takes no operation and no other option");
    return (await import("./print/picker/pick.js")).pick(context);
  }
  const { repo, ui } = context;
  const [only, extra] = args.words;
  if (extra !== undefined) throw usageError("only one operation can be named");
  const undone = await undo(context, { ...options, only });
  ui.write(wrapNotes(describeUndo(repo, undone, options.dryRun), ui.terminal.stdout));
});
