import { Arguments, parseArguments, usageError } from "../../spec/parse.js";
import { MESSAGE_OPTIONS } from "../../spec/shared/commits.js";
import { messageOf } from "../../terminal/arguments/message.js";
import { type Context, defineCommand } from "../../terminal/command.js";
import { narrateCommit } from "../../terminal/work/committing.js";
import { listingConflicts } from "../../terminal/work/conflicts.js";
import { branchMergeOptions, MERGE_OPTIONS, mergeOptionsOf } from "../../terminal/work/merging.js";

const OPTIONS = {
  ...MESSAGE_OPTIONS,
  ...MERGE_OPTIONS,
  "into-name": { value: "branch", help: "write the message as if merging into this branch" },
  continue: { help: "commit the merge, once its conflicts are resolved" },
  abort: { help: "go back to before the merge" },
  quit: { help: "forget the merge, and leave the files as they are" },
} as const;

async function resume(context: Context, action: "continue" | "abort" | "quit"): Promise<number> {
  const { library, ui } = context;
  const resumed = library.resume(action, { of: "merge", ...narrateCommit(context) });
  const { status } = await (action === "continue"
    ? resumed.catch(listingConflicts(ui, (path) => `U\t${path}`))
    : resumed);
  return status === "done" ? 0 : 1;
}

export const command = defineCommand({
  summary: "Join other branches into this one",
  usage: ["merge [<options>] [<commit>...]", "merge (--continue | --abort | --quit)"],
  example: "reel merge --no-ff topic",
  options: OPTIONS,
  async run(context, typed) {
    const action = typed.last("continue", "abort", "quit");
    if (action && typed.given.length + typed.words.length > 1) throw usageError(`--${action} expects no arguments`);
    if (action) return resume(context, action);

    const configured = parseArguments(OPTIONS, branchMergeOptions(context));
    const args = new Arguments([...configured.given, ...typed.given], typed.operands, typed.afterDashes);
    const message = messageOf(context, args)?.toString("latin1");
    const { status } = await context.library.merge(args.words, {
      ...mergeOptionsOf(context, args),
      // MERGE_MSG adds a line feed of its own.
      message: args.flag("message") ? message?.replace(/\n$/, "") : message,
      intoName: args.value("into-name"),
    });
    return status === "conflict" ? 1 : 0;
  },
});
