import { showOperation } from "../../engine/operations/find.js";
import { usageError } from "../../spec/parse.js";
import { defineCommand } from "../../terminal/command.js";
import { describeCommand } from "../../terminal/log/operations.js";
import { DRY_RUN_OPTION, describeRestored, wrapNotes } from "../../terminal/log/restored.js";

export const command = defineCommand({
  summary: "Take back the last undo or rewind",
  usage: ["redo [--dry-run]"],
  example: "reel redo",
  options: DRY_RUN_OPTION,
  async run({ library, repo, ui }, args) {
    if (args.words.length > 0) throw usageError("redo takes no operation; 'reel rewind <id>' goes to any one");
    const dryRun = args.flag("dry-run");
    const redone = await library.redo({ dryRun });
    const label = redone.recorded.steps[0]?.label ?? "";
    const [, undone] = /^undo (\d+)/.exec(label) ?? [];
    const back = undone ? `, which had undone: ${describeCommand((await showOperation(repo, undone)).operation)}` : "";
    const title = `${dryRun ? "Would take" : "Took"} back operation ${redone.operation} (${label})${back}\n`;
    ui.write(wrapNotes(title + describeRestored(redone, dryRun, `reel undo ${redone.recordedAs}`), ui.terminal.stdout));
  },
});
