import type { Arguments } from "../../spec/parse.js";
import { implement } from "../../terminal/command.js";
import { mergeStyleOf } from "../../terminal/work/merging.js";
import { narrate } from "../../terminal/work/narration.js";
import { reportStop } from "../../terminal/work/sequencing.js";
import { rebaseMode } from "./plan.js";
import { pull } from "./run.js";
import { spec } from "./spec.js";

export const command = implement(spec, async (context, args: Arguments<string>, options) => {
  const asked = args.value("rebase") ?? args.flag("rebase");
  const mode = asked === undefined ? undefined : rebaseMode(context.repo, asked);
  const [remote, ...refspecs] = args.words;
  const outcome = await pull(context, remote, {
    ...options,
    ...narrate(context, { ...mergeStyleOf(context, args), editsTodo: mode === "interactive" }),
    refspecs,
    rebase: mode === "interactive" || mode,
  });
  return (await reportStop(context, outcome, "rebase")) || (outcome.status === "conflict" ? 1 : 0);
});
