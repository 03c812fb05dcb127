import { defineCall, defineCommand, MONITOR } from "../../spec/command.js";
import { choice, flagless, toggle } from "../../spec/options.js";
import { PATHSPEC_OPTIONS } from "../../spec/shared/pathspec.js";
import { afterDashes } from "../../spec/words.js";
import { someOf, word } from "../../validate.js";

const options = {
  mode: choice({
    soft: { help: "move only HEAD", negation: "ignored" },
    mixed: { help: "move HEAD and reset the index (the default)", negation: "ignored" },
    hard: { help: "reset the files too; edits are saved for undo", negation: "ignored" },
    merge: { help: "reset what is staged, and keep unstaged edits", negation: "ignored" },
    keep: { help: "reset the files that differ, and refuse if they have edits", negation: "ignored" },
  }),
  patch: { short: "p", help: "choose which hunks to unstage" },
  intentToAdd: toggle({ short: "N", help: "keep removed paths in the index as intended additions" }),
  refresh: { help: "renew the stat data of unchanged files (the default); --no-refresh does not" },
  quiet: { short: "q", help: "print nothing" },
  paths: flagless<readonly string[]>(someOf(word)),
  ...PATHSPEC_OPTIONS,
  ...MONITOR,
} as const;

export const spec = defineCommand({
  summary: "Move the current branch, or unstage files",
  usage: [
    "reset [--soft | --mixed | --hard | --merge | --keep] [<commit>]",
    "reset [<tree>] [--] <path>...",
    "reset --patch [<tree>] [--] [<path>...]",
  ],
  example: "reel reset --hard HEAD~2",
  options,
});

export const RESET = defineCall({
  operands: { revision: word },
  options,
  // The mode comes first, even if it is the default.
  words: (flags, revision, { mode = "mixed", paths }) => [
    "reset",
    ...new Set([`--${mode}`, ...flags]),
    revision,
    ...afterDashes(paths),
  ],
  load: async () => (await import("./run.js")).reset,
});
