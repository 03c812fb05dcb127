import { defineCall, defineCommand } from "../../spec/command.js";
import { toggle } from "../../spec/options.js";
import { emptyPolicy, PICKING } from "../../spec/shared/sequences.js";
import { listOf, word } from "../../validate.js";

const options = {
  recordOrigin: toggle({ long: "x", short: "x", shortOnly: true, help: "say in the message which commit was picked" }),
  fastForward: toggle({ long: "ff", help: "reuse a commit whose parent is HEAD" }),
  allowEmpty: toggle({ help: "keep commits that were empty from the start" }),
  empty: emptyPolicy("what to do with a commit that becomes empty (stop unless given)"),
  "keep-redundant-commits": { help: "the same as --empty=keep" },
  ...PICKING,
};

export const spec = defineCommand({
  summary: "Apply the changes of other commits",
  usage: ["cherry-pick [<options>] <commit or range>...", "cherry-pick (--continue | --skip | --abort | --quit)"],
  example: "reel cherry-pick -x main~3..main",
  options,
});

export const CHERRY_PICK = defineCall({
  operands: { revisions: listOf(word) },
  options,
  words: (flags, revisions) => ["cherry-pick", ...flags, ...revisions],
  load: async () => (await import("../../engine/sequencer/cherry-pick.js")).cherryPick,
});
