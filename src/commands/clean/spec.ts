import { defineCall, defineCommand, MONITOR } from "../../spec/command.js";
import { choice, list, toggle } from "../../spec/options.js";
import { operandsOf } from "../../spec/words.js";
import { optional, someOf, word } from "../../validate.js";

const options = {
  dryRun: toggle({ short: "n", help: "say what would be removed" }),
  force: { short: "f", help: "remove the files; they are saved for undo" },
  directories: toggle({ long: "d", short: "d", shortOnly: true, help: "remove untracked directories too" }),
  ignored: choice({
    keep: null,
    remove: { long: "x", short: "x", shortOnly: true, help: "remove ignored files too" },
    only: { long: "X", short: "X", shortOnly: true, help: "remove only ignored files" },
  }),
  exclude: list({ short: "e", value: "pattern", help: "ignore this pattern as well" }),
  quiet: { short: "q", help: "do not list the files" },
  ...MONITOR,
} as const;

export const spec = defineCommand({
  summary: "Remove untracked files, so that undo can bring them back",
  usage: ["clean (-n | -f) [-d] [-x | -X] [-e <pattern>] [--] [<path>...]"],
  example: "reel clean -fd",
  options,
});

export const CLEAN = defineCall({
  operands: { paths: optional(someOf(word)) },
  options,
  words: (flags, paths) => ["clean", "-f", ...flags, ...operandsOf(paths ?? [])],
  load: async () => (await import("./run.js")).clean,
});
