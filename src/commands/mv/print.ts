import { usageError } from "../../spec/parse.js";
import { implement } from "../../terminal/command.js";
import { move } from "./run.js";
import { spec } from "./spec.js";

export const command = implement(spec, async (context, args, options) => {
  const { ui } = context;
  const sources = args.words;
  const destination = sources.pop();
  if (destination === undefined || sources.length === 0) throw usageError("a source and a destination are needed");
  const moves = await move(context, sources, destination, options);
  if (options.dryRun) for (const { from, to } of moves) ui.line(`Checking rename of '${from}' to '${to}'`);
  if (options.dryRun || args.flag("verbose")) for (const { from, to } of moves) ui.line(`Renaming ${from} to ${to}`);
});
