import { usageError } from "../../spec/parse.js";
import { defineCommand } from "../../terminal/command.js";
import { DRY_RUN_OPTION, wrapNotes } from "../../terminal/log/restored.js";
import { describeUndo } from "../../terminal/log/reversal.js";

export const command = defineCommand({
  summary: "Go back one operation or step, or reverse an earlier one",
  usage: ["undo [--step] [--dry-run]", "undo [--dry-run] <operation or step>", "undo -i"],
  example: "reel undo",
  options: {
    interactive: { short: "i", help: "choose from a list, with a preview of what would change" },
    step: { help: "go back one step, such as one pick of a rebase" },
    ...DRY_RUN_OPTION,
  },
  async run(context, args) {
    if (args.flag("interactive")) {
      if (args.words.length > 0 || args.flag("step") || args.flag("dry-run"))
        throw usageError("--interactive takes no operation and no other option");
      return (await import("./print/picker/pick.js")).pick(context);
    }
    const { library, repo, ui } = context;
    const [only, extra] = args.words;
    if (extra !== undefined) throw usageError("only one operation can be named");
    const dryRun = args.flag("dry-run");
    const undone = await library.undo({ only, step: args.flag("step"), dryRun });
    ui.write(wrapNotes(describeUndo(repo, undone, dryRun), ui.terminal.stdout));
  },
});
