import { withListedPaths } from "../../terminal/arguments/listed-paths.js";
import { implement } from "../../terminal/command.js";
import { remove } from "./run.js";
import { spec } from "./spec.js";

export const command = implement(spec, async (context, args, options) => {
  const removed = await remove(context, withListedPaths(context, args).words, options);
  if (!args.flag("quiet")) for (const path of removed) context.ui.line(`rm '${path}'`);
});
