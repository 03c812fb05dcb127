import { defineCommand } from "../../spec/command.js";
import { list, text, toggle } from "../../spec/options.js";

export const spec = defineCommand({
  summary: "Merge two commits without touching the index or files",
  usage: ["merge-tree [--write-tree] [<options>] <ours> <theirs>"],
  example: "reel merge-tree --write-tree main topic",
  options: {
    "write-tree": { help: "store the merged tree and print its id; this is the only mode", negation: "ignored" },
    z: {
      short: "z",
      shortOnly: true,
      help: "end records with NUL, quote nothing, and give each message's paths and kind",
    },
    "name-only": { help: "list the paths in conflict without their stages" },
    messages: { help: "show what the merge has to say; the default if there are conflicts" },
    allowUnrelatedHistories: toggle({ help: "merge commits that have no common ancestor" }),
    mergeBase: text({ value: "tree", help: "merge from this base; both sides may then be trees" }),
    strategyOptions: list({
      long: "strategy-option",
      short: "X",
      value: "option",
      help: "pass an option to the merge, as in 'reel merge'",
    }),
  },
});
