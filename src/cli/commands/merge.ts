import { ReelError } from "../../errors.js";
import { readStateFiles } from "../../history/state-files.js";
import { AUTOSTASH_NOTES } from "../../operations/merge/autostash.js";
import { abortMerge, quitMerge } from "../../operations/merge/merge.js";
import { type Context, defineCommand } from "../command.js";
import { branchMergeOptions, MERGE_OPTIONS, runMerge } from "../merging.js";
import { MESSAGE_OPTIONS, messageOf } from "../message-options.js";
import { Arguments, parseArguments, usageError } from "../options.js";

const OPTIONS = {
  ...MESSAGE_OPTIONS,
  ...MERGE_OPTIONS,
  "into-name": { value: "branch", help: "write the message as if merging into this branch" },
  continue: { help: "commit the merge, once its conflicts are resolved" },
  abort: { help: "go back to before the merge" },
  quit: { help: "forget the merge, and leave the files as they are" },
} as const;

async function resume(context: Context, action: "continue" | "abort" | "quit"): Promise<number> {
  const { repo, ui, invocation } = context;
  if (action === "continue") {
    if (!readStateFiles(repo).has("MERGE_HEAD"))
      throw new ReelError("nothing-to-do", "There is no merge in progress (MERGE_HEAD missing).");
    const { command: commit } = await import("./commit.js");
    return (await commit.run(context, parseArguments(commit.options, []))) ?? 0;
  }
  const fate =
    action === "abort" ? await abortMerge(repo, invocation) : (await quitMerge(repo, invocation)) && "shelved";
  if (fate) ui.note(AUTOSTASH_NOTES[fate]);
  return 0;
}

export const command = defineCommand({
  usage: ["merge [<options>] [<commit>...]", "merge (--continue | --abort | --quit)"],
  example: "reel merge --no-ff topic",
  options: OPTIONS,
  async run(context, typed) {
    const action = typed.last("continue", "abort", "quit");
    if (action && typed.given.length + typed.words.length > 1) throw usageError(`--${action} expects no arguments`);
    if (action) return resume(context, action);

    const configured = parseArguments(OPTIONS, branchMergeOptions(context));
    const args = new Arguments([...configured.given, ...typed.given], typed.operands, typed.afterDashes);
    const message = messageOf(context, args);
    return runMerge(context, args, {
      heads: args.words,
      // MERGE_MSG adds a line feed of its own.
      message: args.flag("message") ? message?.replace(/\n$/, "") : message,
      intoName: args.value("into-name"),
    });
  },
});
