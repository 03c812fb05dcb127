import { defineCall, defineCommand, MONITOR } from "../../spec/command.js";
import { dryRun } from "../../spec/shared/operations.js";

export const spec = defineCommand({
  summary: "Take back the last undo or rewind",
  usage: ["redo [--dry-run]"],
  example: "reel redo",
  options: { dryRun },
});

export const REDO = defineCall({
  options: { dryRun, ...MONITOR },
  words: (_flags) => ["redo"],
  load: async () => (await import("./run.js")).redo,
});
