import { defineCommand } from "../command.js";
import { DRY_RUN_OPTION, describeLimits, describeRestored, describeWaiting, nameOf } from "../format/restored.js";
import { usageError } from "../options.js";

export const command = defineCommand({
  usage: ["undo [--step] [--dry-run]", "undo [--dry-run] <operation or step>"],
  example: "reel undo",
  options: { step: { help: "go back one step, such as one pick of a rebase" }, ...DRY_RUN_OPTION },
  async run({ library, repo, ui }, args) {
    const [only, extra] = args.words;
    if (extra !== undefined) throw usageError("only one operation can be named");
    const dryRun = args.flag("dry-run");
    const undone = await library.undo({ only, step: args.flag("step"), dryRun });
    ui.line(`${dryRun ? "Would undo" : "Undid"} ${nameOf(undone)}`);
    ui.write(describeRestored(undone, dryRun) + describeLimits(undone));
    if (!dryRun) ui.write(describeWaiting(repo, undone));
  },
});
