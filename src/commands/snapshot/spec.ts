import { defineCall, defineCommand } from "../../spec/command.js";
import { messageFlag } from "../../spec/words.js";
import { optional, withoutNul } from "../../validate.js";

export const spec = defineCommand({
  summary: "Record the edited and untracked files",
  usage: ["snapshot [-m <label>]"],
  example: "reel snapshot -m 'before the code generator'",
  options: {
    message: { short: "m", value: "label", help: "a label to know it by" },
    quiet: { short: "q", help: "print nothing" },
  },
});

export const SNAPSHOT = defineCall({
  operands: { label: optional(withoutNul) },
  words: (_flags, label) => ["snapshot", ...messageFlag(label)],
  load: async () => (await import("./run.js")).snapshot,
});
