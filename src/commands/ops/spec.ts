import { defineCall, defineSubcommands, MONITOR } from "../../spec/command.js";
import { flagless } from "../../spec/options.js";
import { DIFF_OUTPUT_OPTIONS } from "../../spec/shared/diff.js";
import { maxCount } from "../../spec/shared/operations.js";
import { boolean, optional, word } from "../../validate.js";

const json = { help: "print one JSON object for each operation" };

export const spec = defineSubcommands({
  summary: "List the recorded operations, or show one",
  example: "reel ops --path src/main.c --since yesterday",
  forms: {
    "": {
      usage: [
        "ops [-n <number>] [--ref <name>] [--path <pathspec>] [--actor <text>] [--since <time>] [--until <time>] [--json]",
        "ops (--all-clones | --clone <name>) [<filters>] [--json]",
      ],
      options: {
        "max-count": maxCount,
        ref: { value: "name", help: "list those that changed this ref, or one below it" },
        path: { value: "pathspec", help: "list those that staged, wrote, committed or took a snapshot of this" },
        actor: { value: "text", help: "list those by someone whose name or address holds this" },
        since: { value: "time", aliases: ["after"], help: "list those from this time on" },
        until: { value: "time", aliases: ["before"], help: "list those up to this time" },
        "all-clones": { help: "list those of every clone that 'reel audit fetch' has gathered too" },
        clone: { value: "name", help: "list those of this clone, given by name or id" },
        json,
        color: DIFF_OUTPUT_OPTIONS.color,
      },
    },
    show: {
      usage: ["ops show [--json | <diff options>] <operation or step> [-- <path>...]"],
      options: { json, ...DIFF_OUTPUT_OPTIONS },
    },
    diff: {
      usage: ["ops diff [<diff options>] <operation or step> [<operation or step>] [-- <path>...]"],
      options: DIFF_OUTPUT_OPTIONS,
    },
  },
});

export const READ_PAGE = defineCall({
  operands: { after: optional(word) },
  options: { isFirst: flagless<boolean>(boolean), signal: MONITOR.signal },
  load: async () => (await import("./run.js")).readPage,
});
