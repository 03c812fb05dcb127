import { defineCall, defineCommand } from "../../spec/command.js";
import { flagless } from "../../spec/options.js";
import { LOG_COMMAND_OPTIONS } from "../../spec/shared/log.js";
import { wholeNumber, word } from "../../validate.js";

export const spec = defineCommand({
  summary: "Show commits",
  usage: ["log [<options>] [<revision-range>...] [[--] <path>...]"],
  example: "reel log --oneline --graph -5 main..topic",
  options: LOG_COMMAND_OPTIONS,
});

export const LOG = defineCall({
  operands: { revision: word },
  options: { limit: flagless<number>(wholeNumber) },
  load: async () => (await import("./run.js")).log,
});
