import { showOperation } from "../../engine/operations/find.js";
import { readLabel } from "../../engine/operations/labels.js";
import { usageError } from "../../spec/parse.js";
import { implement } from "../../terminal/command.js";
import { describeCommand } from "../../terminal/log/operations.js";
import { describeRestored, wrapNotes } from "../../terminal/log/restored.js";
import { redo } from "./run.js";
import { spec } from "./spec.js";

export const command = implement(spec, async (context, args, { dryRun }) => {
  const { repo, ui } = context;
  if (args.words.length > 0) throw usageError("redo takes no operation; 'reel rewind <id>' goes to any one");
  const redone = await redo(context, {});
  const label = redone.recorded.steps[0]?.label ?? "";
  const meaning = readLabel(label);
  const undone = meaning?.kind === "undo" && (await showOperation(repo, `${meaning.target.operation}`)).operation;
  const back = undone ? `, which had undone: ${describeCommand(undone)}` : "";
  const title = `${dryRun ? "Would take" : "Took"} back operation ${redone.operation} (${label})${back}\n`;
  ui.write(wrapNotes(title + describeRestored(redone, dryRun, `reel undo ${redone.recordedAs}`), ui.terminal.stdout));
});
