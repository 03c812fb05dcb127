import { implement } from "../../terminal/command.js";
import { runPicks } from "../../terminal/work/picking.js";
import { spec } from "./spec.js";

export const command = implement(spec, (context, args, options) => {
  const empty = options.empty ?? (args.flag("keep-redundant-commits") ? "keep" : "stop");
  return runPicks(context, args, "cherry-pick", { ...options, empty });
});
