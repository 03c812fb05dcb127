import { repair } from "../../audit/repair/repair.js";
import { usageError } from "../../spec/parse.js";
import { implement } from "../../terminal/command.js";
import { describeGap } from "../../terminal/log/operations.js";
import { plural } from "../../terminal/text/paths.js";
import { spec } from "./spec.js";

export const command = implement(spec, async ({ repo, ui }, args) => {
  if (args.words.length > 0) throw usageError("repair takes no arguments");
  const result = await repair(repo, ui.monitor);
  if (!result) return ui.line("The log is not damaged; there is nothing to repair.");
  ui.line(`Repaired the log: ${plural(result.saved, "record")} saved, ${describeGap(result.gap)}`);
});
