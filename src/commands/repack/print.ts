import { usageError } from "../../spec/parse.js";
import { defineCommand } from "../../terminal/command.js";
import { plural } from "../../terminal/text/paths.js";
import { repack } from "../gc/run.js";

export const command = defineCommand({
  summary: "Pack objects, with control over the deltas",
  usage: ["repack [-a] [-d] [-f] [-q] [--window=<n>] [--depth=<n>]"],
  example: "reel repack -adf --window=50",
  options: {
    a: { short: "a", shortOnly: true, help: "pack everything, not only loose objects" },
    d: { short: "d", shortOnly: true, help: "remove the packs and loose objects that this replaces" },
    f: { short: "f", shortOnly: true, help: "compute every delta anew" },
    window: { value: "n", help: "how many objects each is compared with" },
    depth: { value: "n", help: "the longest chain of deltas" },
    quiet: { short: "q", help: "print only problems" },
  },
  async run({ repo, ui }, args) {
    if (args.words.length > 0) throw usageError("repack takes no operands");
    const isQuiet = args.flag("quiet");
    const { packed } = await repack(repo, {
      all: args.flag("a"),
      removeRedundant: args.flag("d"),
      freshDeltas: args.flag("f"),
      window: args.integer("window"),
      depth: args.integer("depth"),
      monitor: isQuiet ? undefined : ui.monitor,
    });
    if (!isQuiet) ui.line(packed === 0 ? "Nothing new to pack." : `Packed ${plural(packed, "object")}.`);
  },
});
