import { defineCall, defineCommand, MONITOR } from "../../spec/command.js";
import { toggle } from "../../spec/options.js";
import { PATHSPEC_OPTIONS } from "../../spec/shared/pathspec.js";
import { operandsOf } from "../../spec/words.js";
import { listOf, word } from "../../validate.js";

const options = {
  cached: toggle({ help: "stop tracking the files, but keep them" }),
  force: toggle({ short: "f", help: "remove files that have changes; they are saved for undo" }),
  recursive: toggle({ short: "rR", help: "allow a directory to be named" }),
  ignoreUnmatch: toggle({ help: "succeed even if a path matches nothing" }),
  dryRun: toggle({ short: "n", help: "say what would be removed" }),
  quiet: { short: "q", help: "do not list the files" },
  ...PATHSPEC_OPTIONS,
  ...MONITOR,
} as const;

export const spec = defineCommand({
  summary: "Remove files from the index and the work tree",
  usage: ["rm [<options>] [--] <path>..."],
  example: "reel rm -r old/ '*.orig'",
  options,
});

export const REMOVE = defineCall({
  operands: { paths: listOf(word) },
  options,
  words: (flags, paths) => ["rm", ...flags, ...operandsOf(paths)],
  load: async () => (await import("./run.js")).remove,
});
