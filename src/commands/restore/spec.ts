import { defineCall, defineCommand, MONITOR } from "../../spec/command.js";
import { text, toggle } from "../../spec/options.js";
import { PATHSPEC_OPTIONS } from "../../spec/shared/pathspec.js";
import { CONFLICT_SIDE } from "../../spec/shared/switching.js";
import { operandsOf } from "../../spec/words.js";
import { listOf, word } from "../../validate.js";

const options = {
  source: text({
    short: "s",
    value: "tree",
    help: "take the content from here instead of the index (or HEAD, with --staged)",
  }),
  "from-op": { value: "operation", help: "take what this operation destroyed, or else the content just after it" },
  at: {
    value: "time",
    negation: "refused",
    help: "take what the files held then, such as 5m or a time from 'reel versions'",
  },
  staged: toggle({ short: "S", help: "restore the index" }),
  worktree: toggle({ short: "W", help: "restore the files (the default); edits are saved for undo" }),
  patch: { short: "p", help: "choose which hunks to restore" },
  overlay: toggle({ help: "keep files that the source lacks" }),
  side: CONFLICT_SIDE,
  merge: toggle({ short: "m", help: "write the conflict markers of these paths again" }),
  conflict: text({ value: "style", help: "the same, in the style merge, diff3 or zdiff3" }),
  ignoreUnmerged: toggle({ help: "skip paths that are in conflict" }),
  ...PATHSPEC_OPTIONS,
  ...MONITOR,
} as const;

export const spec = defineCommand({
  summary: "Restore files or their index entries",
  usage: [
    "restore [<options>] [--] <path>...",
    "restore --from-op <operation or step> [--staged] [--] <path>...",
    "restore --at <time> [--] <path>...",
  ],
  example: "reel restore --staged --worktree src/",
  options,
});

export const RESTORE = defineCall({
  operands: { paths: listOf(word) },
  options,
  words: (flags, paths) => ["restore", ...flags, ...operandsOf(paths)],
  load: async () => (await import("../../engine/checkout/restore.js")).restore,
});
