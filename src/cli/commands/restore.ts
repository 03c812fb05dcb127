import { ReelError } from "../../errors.js";
import { restore } from "../../operations/restore.js";
import { defineCommand } from "../command.js";

export const command = defineCommand({
  usage: ["restore [<options>] [--] <path>..."],
  example: "reel restore --staged --worktree src/",
  options: {
    source: {
      short: "s",
      value: "tree",
      help: "take the content from here instead of the index (or HEAD, with --staged)",
    },
    staged: { short: "S", help: "restore the index" },
    worktree: { short: "W", help: "restore the files (the default); edits are saved for undo" },
    overlay: { help: "keep files that the source lacks" },
    ours: { short: "2", help: "in a conflict, take our side" },
    theirs: { short: "3", help: "in a conflict, take their side" },
    "ignore-unmerged": { help: "skip paths that are in conflict" },
  },
  async run({ repo, invocation }, args) {
    const index = args.flag("staged") ?? false;
    const source = args.value("source") ?? (index ? "HEAD" : undefined);
    const side = args.last("ours", "theirs");
    if (side && source !== undefined)
      throw new ReelError("invalid-argument", `'--${side}' takes a side from the index, so it cannot have a source`);
    const { hookCode } = await restore(repo, invocation, {
      paths: args.words,
      source,
      index,
      files: args.flag("worktree") ?? !index,
      overlay: args.flag("overlay") ?? false,
      side,
      skipUnmerged: args.flag("ignore-unmerged"),
    });
    return hookCode;
  },
});
