import { defineCommand } from "../../spec/command.js";
import { DIFF_OUTPUT_OPTIONS } from "../../spec/shared/diff.js";
import { maxCount } from "../../spec/shared/operations.js";

export const spec = defineCommand({
  summary: "List the saved versions of files",
  usage: ["versions [-p] [-n <number>] [--] <path>..."],
  example: "reel versions -p src/main.c",
  options: {
    "max-count": maxCount,
    ...DIFF_OUTPUT_OPTIONS,
  },
});
