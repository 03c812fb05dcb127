import { usageError } from "../../spec/parse.js";
import { implement } from "../../terminal/command.js";
import { plural } from "../../terminal/text/paths.js";
import { gc } from "./run.js";
import { spec } from "./spec.js";

export const command = implement(spec, async ({ repo, ui, invocation }, args, options) => {
  if (args.words.length > 0) throw usageError("gc takes no operands");
  const isQuiet = args.flag("quiet");
  const { packed, pruned } = await gc({ repo, invocation }, { ...options, ...(!isQuiet && ui.monitor) });
  if (!isQuiet) ui.line(`Packed ${plural(packed, "object")} and deleted ${plural(pruned, "unreachable object")}.`);
});
