import { defineCall, defineCommand, MONITOR } from "../../spec/command.js";
import { text, toggle } from "../../spec/options.js";
import { PATHSPEC_OPTIONS } from "../../spec/shared/pathspec.js";
import { operandsOf } from "../../spec/words.js";
import { listOf, word } from "../../validate.js";

const options = {
  all: toggle({ short: "A", help: "stage every change, in the whole tree if no path is given" }),
  update: toggle({ short: "u", help: "stage changes to tracked files only" }),
  patch: { short: "p", help: "choose which hunks to stage" },
  ignoreRemoval: toggle({ help: "leave deleted files in the index; also --no-all" }),
  force: toggle({ short: "f", help: "add ignored files too" }),
  intentToAdd: toggle({ short: "N", help: "record only that the paths will be added" }),
  sparse: toggle({ help: "stage paths outside the sparse checkout too" }),
  chmod: text({ value: "(+|-)x", help: "set or clear the executable bit in the index" }),
  dryRun: toggle({ short: "n", help: "say what would be staged" }),
  renormalize: { help: "stage tracked files afresh, under today's line-ending and filter rules" },
  refresh: { help: "stage nothing; only renew the index's stat data" },
  "ignore-missing": { help: "with -n, say whether paths would be ignored even if they do not exist" },
  verbose: { short: "v", help: "say what is staged" },
  ...PATHSPEC_OPTIONS,
  ...MONITOR,
};

export const spec = defineCommand({
  summary: "Stage files",
  usage: ["add [<options>] [--] <path>..."],
  example: "reel add -A",
  options,
});

export const ADD = defineCall({
  operands: { paths: listOf(word) },
  options,
  words: (flags, paths) => ["add", ...flags, ...operandsOf(paths)],
  load: async () => (await import("./run.js")).add,
});
