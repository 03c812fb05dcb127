import { recordAround } from "../../engine/operations/snapshot.js";
import { usageError } from "../../spec/parse.js";
import { implement } from "../../terminal/command.js";
import { Foreground } from "./print/foreground.js";
import { spec } from "./spec.js";

export const command = implement(spec, async ({ repo, ui, environment, invocation }, args) => {
  if (args.words.length === 0) throw usageError("name the command to run");
  const foreground = new Foreground();
  try {
    const { result, hasChanged } = await recordAround(repo, invocation, () => foreground.run(args.words, environment));
    const { code, signal } = result;
    if (!hasChanged && ui.terminal.stderr.isTerminal)
      ui.note("hint: There is nothing to undo. reel does not record ignored files, settings or other worktrees.");
    // A calling shell breaks out of its loop only if the signal itself ended the process.
    if (signal) ui.terminal.endBySignal?.(signal);
    return code;
  } finally {
    foreground.close();
  }
});
