import { repair } from "../../audit/repair/repair.js";
import { usageError } from "../../spec/parse.js";
import { defineCommand } from "../../terminal/command.js";
import { describeGap } from "../../terminal/log/operations.js";
import { plural } from "../../terminal/text/paths.js";

export const command = defineCommand({
  summary: "Save what is sound of a damaged log",
  usage: ["repair"],
  example: "reel repair",
  repository: "even-if-broken",
  options: {},
  async run({ repo, ui }, args) {
    if (args.words.length > 0) throw usageError("repair takes no arguments");
    const result = await repair(repo, ui.monitor);
    if (!result) return ui.line("The log is not damaged; there is nothing to repair.");
    ui.line(`Repaired the log: ${plural(result.saved, "record")} saved, ${describeGap(result.gap)}`);
  },
});
