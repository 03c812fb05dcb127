import { defineCall, defineCommand, MONITOR } from "../../spec/command.js";
import { toggle } from "../../spec/options.js";
import { operandsOf } from "../../spec/words.js";
import { listOf, word } from "../../validate.js";

const options = {
  force: toggle({ short: "f", help: "replace a file at the destination; it is saved for undo" }),
  skipErrors: toggle({ long: "k", short: "k", shortOnly: true, help: "skip the sources that cannot be moved" }),
  dryRun: toggle({ short: "n", help: "say what would be moved" }),
  verbose: { short: "v", help: "say what is moved" },
  ...MONITOR,
} as const;

export const spec = defineCommand({
  summary: "Move or rename files",
  usage: ["mv [<options>] <source>... <destination>"],
  example: "reel mv lib src/lib",
  options,
});

export const MOVE = defineCall({
  operands: { sources: listOf(word), destination: word },
  options,
  words: (flags, sources, destination) => ["mv", ...flags, ...operandsOf([...sources, destination])],
  load: async () => (await import("./run.js")).move,
});
