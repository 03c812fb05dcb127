import { defineCommand } from "../../spec/command.js";
import { text, toggle } from "../../spec/options.js";
import { PATHSPEC_OPTIONS } from "../../spec/shared/pathspec.js";
import { CONFLICT_SIDE, SWITCH_OPTIONS } from "../../spec/shared/switching.js";

export const spec = defineCommand({
  summary: "Switch to a branch or commit, or restore files",
  usage: [
    "checkout [<options>] <branch or commit>",
    "checkout (-b | -B) <new-branch> [<start>]",
    "checkout [<tree>] [--] <path>...",
    "checkout --patch [<tree>] [--] [<path>...]",
  ],
  example: "reel checkout -b topic main",
  options: {
    b: { short: "b", shortOnly: true, value: "branch", help: "create a branch and switch to it" },
    B: { short: "B", shortOnly: true, value: "branch", help: "the same, moving the branch if it exists" },
    force: toggle({ short: "f", help: "overwrite local changes; they are saved for undo" }),
    ...SWITCH_OPTIONS,
    side: CONFLICT_SIDE,
    merge: toggle({
      short: "m",
      help: "merge local changes that are in the way; with paths, write their conflict markers again",
    }),
    conflict: text({
      value: "style",
      help: "write the conflict markers of paths again, in the style merge, diff3 or zdiff3",
    }),
    patch: { short: "p", help: "choose which hunks to restore" },
    overlay: toggle({ help: "keep files that the tree lacks (the default); --no-overlay removes them" }),
    ...PATHSPEC_OPTIONS,
  },
});
