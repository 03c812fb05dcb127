import { defineCommand } from "../command.js";
import { DRY_RUN_OPTION, describeRestored } from "../format/restored.js";
import { usageError } from "../options.js";

export const command = defineCommand({
  usage: ["redo [--dry-run]"],
  example: "reel redo",
  options: DRY_RUN_OPTION,
  async run({ library, ui }, args) {
    if (args.words.length > 0) throw usageError("redo takes no operation; 'reel rewind <id>' goes to any one");
    const dryRun = args.flag("dry-run");
    const redone = await library.redo({ dryRun });
    ui.line(
      `${dryRun ? "Would take" : "Took"} back operation ${redone.operation} (${redone.recorded.steps[0]?.label})`,
    );
    ui.write(describeRestored(redone, dryRun, `reel undo ${redone.recordedAs}`));
  },
});
