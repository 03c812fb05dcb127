import { defineCall, defineCommand } from "../../spec/command.js";
import { PICKING } from "../../spec/shared/sequences.js";
import { listOf, word } from "../../validate.js";

export const spec = defineCommand({
  summary: "Make commits that reverse earlier ones",
  usage: ["revert [<options>] <commit or range>...", "revert (--continue | --skip | --abort | --quit)"],
  example: "reel revert --no-edit HEAD~2",
  options: PICKING,
});

export const REVERT = defineCall({
  operands: { revisions: listOf(word) },
  options: PICKING,
  words: (flags, revisions) => ["revert", ...flags, ...revisions],
  load: async () => (await import("../../engine/sequencer/cherry-pick.js")).revert,
});
