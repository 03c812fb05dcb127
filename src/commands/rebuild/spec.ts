import { defineCommand } from "../../spec/command.js";
import { dryRun } from "../../spec/shared/operations.js";

export const spec = defineCommand({
  summary: "Rewrite refs, HEAD and the index from the log",
  usage: ["rebuild [--dry-run]"],
  example: "reel rebuild",
  repository: "even-if-broken",
  options: { dryRun },
});
