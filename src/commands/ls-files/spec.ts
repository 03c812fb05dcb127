import { defineCommand } from "../../spec/command.js";

export const spec = defineCommand({
  summary: "List files in the index and the work tree",
  usage: ["ls-files [<options>] [--] [<path>...]"],
  example: "reel ls-files --others --exclude-standard",
  options: {
    cached: { short: "c", help: "tracked files (the default)" },
    stage: { short: "s", help: "show mode, id and stage too" },
    others: { short: "o", help: "untracked files" },
    modified: { short: "m", help: "files that differ from the index" },
    deleted: { short: "d", help: "files that are gone" },
    unmerged: { short: "u", help: "entries in conflict" },
    ignored: { short: "i", help: "only ignored files, with -c or -o" },
    t: { short: "t", shortOnly: true, help: "show a letter for each file's state" },
    v: { short: "v", shortOnly: true, help: "the same, in lower case for files that are assumed unchanged" },
    z: { short: "z", shortOnly: true, help: "end entries with NUL, and do not quote paths" },
    "exclude-standard": { help: "apply the ignore rules" },
    directory: { help: "name an untracked directory instead of its files" },
    "empty-directory": { help: "--no-empty-directory leaves out those with nothing to list" },
    "error-unmatch": { help: "fail if a path matches nothing" },
    "full-name": { help: "show paths from the top of the work tree" },
  },
});
