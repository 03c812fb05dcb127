import { implement } from "../../terminal/command.js";
import { loudnessOf, narrate } from "../../terminal/work/narration.js";
import { fetchRemotes } from "./run.js";
import { spec } from "./spec.js";

export const command = implement(spec, async (context, args, options) => {
  const [remote = null, ...refspecs] = args.words;
  const given = { ...options, refspecs, ...narrate(context, loudnessOf(args)) };
  const { updates } = await fetchRemotes(context.repo, context.invocation, remote, given);
  return updates.some(({ refusal }) => refusal !== null) ? 1 : 0;
});
