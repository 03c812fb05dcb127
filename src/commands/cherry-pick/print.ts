import { defineCommand } from "../../terminal/command.js";
import { PICK_OPTIONS, runPicks } from "../../terminal/work/picking.js";
import { emptyPolicy } from "../../terminal/work/sequencing.js";

export const command = defineCommand({
  summary: "Apply the changes of other commits",
  usage: ["cherry-pick [<options>] <commit or range>...", "cherry-pick (--continue | --skip | --abort | --quit)"],
  example: "reel cherry-pick -x main~3..main",
  options: {
    x: { short: "x", shortOnly: true, help: "say in the message which commit was picked" },
    ff: { help: "reuse a commit whose parent is HEAD" },
    "allow-empty": { help: "keep commits that were empty from the start" },
    empty: { value: "drop|keep|stop", help: "what to do with a commit that becomes empty (stop unless given)" },
    "keep-redundant-commits": { help: "the same as --empty=keep" },
    ...PICK_OPTIONS,
  },
  run: (context, args) =>
    runPicks(context, args, "cherry-pick", {
      recordOrigin: args.flag("x"),
      fastForward: args.flag("ff"),
      allowEmpty: args.flag("allow-empty"),
      empty: emptyPolicy(args.value("empty")) ?? (args.flag("keep-redundant-commits") ? "keep" : "stop"),
    }),
});
