import { usageError } from "../../spec/parse.js";
import { implement } from "../../terminal/command.js";
import { plural } from "../../terminal/text/paths.js";
import { repack } from "../gc/run.js";
import { spec } from "./spec.js";

export const command = implement(spec, async ({ repo, ui }, args, options) => {
  if (args.words.length > 0) throw usageError("repack takes no operands");
  const isQuiet = args.flag("quiet");
  const { packed } = await repack(repo, options, isQuiet ? undefined : ui.monitor);
  if (!isQuiet) ui.line(packed === 0 ? "Nothing new to pack." : `Packed ${plural(packed, "object")}.`);
});
