import { usageError } from "../../spec/parse.js";
import { implement } from "../../terminal/command.js";
import { describeRestored } from "../../terminal/log/restored.js";
import { rebuild } from "./run.js";
import { spec } from "./spec.js";

export const command = implement(spec, async (context, args, { dryRun }) => {
  if (args.words.length > 0) throw usageError("rebuild takes no arguments");
  const restored = await rebuild(context);
  context.ui.write(
    `${dryRun ? "Would rebuild" : "Rebuilt"} the repository from its log\n${describeRestored(restored, dryRun)}`,
  );
});
