import { ReelError } from "../../errors.js";
import { defineCommand } from "../../terminal/command.js";
import { runSwitch, SWITCH_OPTIONS, targetOf } from "../../terminal/work/switching.js";

export const command = defineCommand({
  summary: "Switch to a branch",
  usage: ["switch [<options>] <branch>", "switch (-c | -C) <new-branch> [<start>]", "switch --detach [<commit>]"],
  example: "reel switch -c topic",
  options: {
    create: { short: "c", value: "branch", help: "create a branch and switch to it" },
    "force-create": { short: "C", value: "branch", help: "the same, moving the branch if it exists" },
    force: { short: "f", aliases: ["discard-changes"], help: "overwrite local changes; they are saved for undo" },
    merge: { short: "m", help: "merge local changes that are in the way; they are saved for undo" },
    ...SWITCH_OPTIONS,
  },
  run(context, args) {
    args.exclusive("create", "force-create", "orphan", "detach");
    const [word, extra] = args.words;
    const create = args.value("create") ?? args.value("force-create") ?? args.value("orphan");
    if (extra !== undefined) throw new ReelError("invalid-argument", "only one reference expected");
    if (word !== undefined && args.flag("orphan"))
      throw new ReelError("invalid-argument", "'--orphan' cannot take <start-point>");
    if (word === undefined && create === undefined && !args.flag("detach"))
      throw new ReelError("invalid-argument", "missing branch or commit argument");
    return runSwitch(context, args, targetOf(word), {
      create,
      reset: args.flag("force-create"),
      orphan: args.flag("orphan") ? "empty" : undefined,
      detach: args.flag("detach"),
      force: args.flag("force"),
      merge: args.flag("merge"),
    });
  },
});
