import { defineCall, defineCommand } from "../../spec/command.js";
import { custom, text } from "../../spec/options.js";
import { MESSAGE_OPTIONS } from "../../spec/shared/commits.js";
import { MERGING } from "../../spec/shared/merging.js";
import { messageFlag } from "../../spec/words.js";
import { optional, someOf, withoutNul, word } from "../../validate.js";

const options = {
  // print.ts reads these flags, as they may name a file.
  message: custom<string>(MESSAGE_OPTIONS, { read: () => undefined, write: messageFlag, check: withoutNul }),
  ...MERGING,
  intoName: text({ value: "branch", help: "write the message as if merging into this branch" }),
  continue: { help: "commit the merge, once its conflicts are resolved", negation: "ignored" },
  abort: { help: "go back to before the merge", negation: "ignored" },
  quit: { help: "forget the merge, and leave the files as they are", negation: "ignored" },
} as const;

export const spec = defineCommand({
  summary: "Join other branches into this one",
  usage: ["merge [<options>] [<commit>...]", "merge (--continue | --abort | --quit)"],
  example: "reel merge --no-ff topic",
  options,
});

export const MERGE = defineCall({
  operands: { revisions: optional((value) => (Array.isArray(value) ? someOf(word) : word)(value)) },
  options,
  words: (flags, revisions) => ["merge", flags, revisions ?? []].flat(),
  load: async () => (await import("./run.js")).merge,
});
