import { defineCall, defineCommand } from "../../spec/command.js";

export const spec = defineCommand({
  summary: "Show what is staged, changed and untracked",
  usage: ["status [<options>] [--] [<path>...]"],
  example: "reel status -sb",
  options: {
    short: { short: "s", help: "one line for each path" },
    long: { help: "the full description (the default)" },
    porcelain: { attached: "version", help: "a stable form for scripts: v1 or v2" },
    branch: { short: "b", help: "show the branch in the short forms too" },
    "show-stash": { help: "say how many entries the stash has" },
    verbose: { short: "v", help: "show the staged patch too; twice, the unstaged one as well" },
    null: { short: "z", help: "end entries with NUL, and do not quote paths" },
    "untracked-files": { short: "u", attached: "mode", help: "no, normal or all" },
    ignored: { attached: "mode", help: "show ignored files: traditional, matching or no" },
    renames: { help: "detect renames; --no-renames does not" },
    "find-renames": { short: "M", attached: "n", help: "detect renames between files that are at least this alike" },
  },
});

export const STATUS = defineCall({ load: async () => (await import("./run.js")).status });
