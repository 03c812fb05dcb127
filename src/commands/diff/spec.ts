import { defineCall, defineCommand, MONITOR } from "../../spec/command.js";
import { DIFF_EXTRA_OPTIONS, DIFF_OUTPUT_OPTIONS, RENAME_OPTIONS } from "../../spec/shared/diff.js";
import { word } from "../../validate.js";

const options = {
  ...DIFF_OUTPUT_OPTIONS,
  ...DIFF_EXTRA_OPTIONS,
  cached: { aliases: ["staged"], help: "compare the index with HEAD, or with the revision" },
  "merge-base": { help: "start from the merge base of the revision and HEAD, or of the two revisions" },
  base: { short: "1", help: "compare files in conflict with the common ancestor" },
  ours: { short: "2", help: "compare files in conflict with our side" },
  theirs: { short: "3", help: "compare files in conflict with their side" },
  ...RENAME_OPTIONS,
  R: { short: "R", shortOnly: true, help: "swap the two sides" },
  "exit-code": { help: "exit with 1 if there are differences" },
  quiet: { help: "print nothing; implies --exit-code" },
} as const;

export const spec = defineCommand({
  summary: "Show changes, with renames and copies",
  usage: [
    "diff [<options>] [--cached] [<revision> [<revision>]] [--] [<path>...]",
    "diff [<options>] <merge> <parent> <parent>... [--] [<path>...]",
    "diff [<options>] <blob> (<blob> | <file>)",
  ],
  example: "reel diff --stat -p v1.0 HEAD",
  options,
});

export const DIFF = defineCall({
  operands: { from: word, to: word },
  options: MONITOR,
  load: async () => (await import("./run.js")).diff,
});
