import { usageError } from "../../spec/parse.js";
import { defineCommand } from "../../terminal/command.js";
import { plural } from "../../terminal/text/paths.js";

export const command = defineCommand({
  summary: "Pack the objects, and delete old unreachable ones",
  usage: ["gc [--aggressive] [--prune=<date> | --no-prune] [--force] [-q]"],
  example: "reel gc --prune=now",
  options: {
    prune: { attached: "date", help: "delete unreachable objects older than this (two weeks by default)" },
    aggressive: { help: "compute every delta anew, from many more candidates" },
    force: { help: "run even if another gc seems to be running" },
    quiet: { short: "q", help: "print only problems" },
  },
  async run({ library, ui }, args) {
    if (args.words.length > 0) throw usageError("gc takes no operands");
    const isQuiet = args.flag("quiet");
    const { packed, pruned } = await library.gc({
      prune: args.flag("prune") === false ? "never" : args.value("prune"),
      aggressive: args.flag("aggressive"),
      force: args.flag("force"),
      ...(!isQuiet && ui.monitor),
    });
    if (!isQuiet) ui.line(`Packed ${plural(packed, "object")} and deleted ${plural(pruned, "unreachable object")}.`);
  },
});
