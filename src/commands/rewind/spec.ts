import { defineCall, defineCommand, MONITOR } from "../../spec/command.js";
import { dryRun, operationOrStep } from "../../spec/shared/operations.js";

export const spec = defineCommand({
  summary: "Go to the state just after an operation or step",
  usage: ["rewind [--dry-run] <operation or step>", "rewind [--dry-run] --before <time>"],
  example: "reel rewind --before '20 minutes ago'",
  options: {
    before: { value: "time", help: "go to the last operation before this time, and if watched, to the files of then" },
    dryRun,
  },
});

export const REWIND = defineCall({
  operands: { to: (value) => (value instanceof Date ? undefined : operationOrStep(value)) },
  options: { dryRun, ...MONITOR },
  words: (_flags, to) => ["rewind", to instanceof Date ? `--before=${to.toJSON()}` : `${to}`],
  load: async () => (await import("./run.js")).rewind,
});
