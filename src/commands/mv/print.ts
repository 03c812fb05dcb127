import { usageError } from "../../spec/parse.js";
import { defineCommand } from "../../terminal/command.js";

export const command = defineCommand({
  summary: "Move or rename files",
  usage: ["mv [<options>] <source>... <destination>"],
  example: "reel mv lib src/lib",
  options: {
    force: { short: "f", help: "replace a file at the destination; it is saved for undo" },
    k: { short: "k", shortOnly: true, help: "skip the sources that cannot be moved" },
    "dry-run": { short: "n", help: "say what would be moved" },
    verbose: { short: "v", help: "say what is moved" },
  },
  async run({ library, ui }, args) {
    const sources = args.words;
    const destination = sources.pop();
    if (destination === undefined || sources.length === 0) throw usageError("a source and a destination are needed");
    const dryRun = args.flag("dry-run");
    const moves = await library.move(sources, destination, {
      force: args.flag("force"),
      skipErrors: args.flag("k"),
      dryRun,
    });
    if (dryRun) for (const { from, to } of moves) ui.line(`Checking rename of '${from}' to '${to}'`);
    if (dryRun || args.flag("verbose")) for (const { from, to } of moves) ui.line(`Renaming ${from} to ${to}`);
  },
});
