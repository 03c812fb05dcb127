import { implement } from "../../terminal/command.js";
import { runPicks } from "../../terminal/work/picking.js";
import { spec } from "./spec.js";

export const command = implement(spec, (context, args, options) => runPicks(context, args, "revert", options));
