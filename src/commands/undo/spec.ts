import { defineCall, defineCommand, MONITOR } from "../../spec/command.js";
import { flagless, toggle } from "../../spec/options.js";
import { dryRun, operationOrStep } from "../../spec/shared/operations.js";

const options = {
  interactive: { short: "i", help: "choose from a list, with a preview of what would change" },
  only: flagless<number | string>(operationOrStep),
  step: toggle({ help: "go back one step, such as one pick of a rebase" }),
  dryRun,
  ...MONITOR,
};

export const spec = defineCommand({
  summary: "Go back one operation or step, or reverse an earlier one",
  usage: ["undo [--step] [--dry-run]", "undo [--dry-run] <operation or step>", "undo -i"],
  example: "reel undo",
  options,
});

export const UNDO = defineCall({
  options,
  words: (flags, { only }) => ["undo", ...(only === undefined ? flags : [`${only}`])],
  load: async () => (await import("./run.js")).undo,
});
