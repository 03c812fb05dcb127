import type { ByteString } from "../../bytes.js";
import { ReelError } from "../../errors.js";
import { flagsIn, readOptions } from "../../spec/options.js";
import { Arguments, parseArguments, usageError } from "../../spec/parse.js";
import { splitWords } from "../../system/shell-quote.js";
import { messageOf } from "../../terminal/arguments/message.js";
import { type Context, implement } from "../../terminal/command.js";
import { narrateCommit } from "../../terminal/work/committing.js";
import { listingConflicts } from "../../terminal/work/conflicts.js";
import { mergeStyleOf } from "../../terminal/work/merging.js";
import { narrate } from "../../terminal/work/narration.js";
import { merge } from "./run.js";
import { spec } from "./spec.js";

export const command = implement(spec, async (context, typed) => {
  const action = typed.last("continue", "abort", "quit");
  if (action && typed.given.length + typed.words.length > 1) throw usageError(`--${action} expects no arguments`);
  if (action) return resume(context, action);

  const { options } = spec.forms[""];
  const configured = parseArguments(flagsIn(options), branchMergeOptions(context));
  const args = new Arguments([...configured.given, ...typed.given], typed.operands, typed.afterDashes);
  const message = messageOf(context, args)?.toString("latin1");
  const { status } = await merge(context, args.words, {
    ...readOptions(options, args),
    ...narrate(context, mergeStyleOf(context, args)),
    // MERGE_MSG adds a line feed of its own.
    message: args.flag("message") ? message?.replace(/\n$/, "") : message,
  });
  return status === "conflict" ? 1 : 0;
});

async function resume(context: Context, action: "continue" | "abort" | "quit"): Promise<number> {
  const { resumeMerge } = await import("./resume.js");
  const resumed = resumeMerge(context, action, narrateCommit(context));
  const { status } = await (action === "continue"
    ? resumed.catch(listingConflicts(context.ui, (path) => `U\t${path}`))
    : resumed);
  return status === "done" ? 0 : 1;
}

/** The words of `branch.<name>.mergeOptions` for the current branch, split as a shell would. */
function branchMergeOptions({ repo }: Context): ByteString[] {
  const name = `branch.${repo.refs.currentBranch()?.replace(/^refs\/heads\//, "") ?? "HEAD"}.mergeOptions`;
  const words = splitWords(repo.config.get(name) ?? "");
  if (!words) throw new ReelError("bad-config", `Bad ${name} string: unclosed quote`);
  return words;
}
