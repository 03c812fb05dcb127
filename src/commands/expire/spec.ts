import { defineCommand } from "../../spec/command.js";
import { dryRun } from "../../spec/shared/operations.js";

export const spec = defineCommand({
  summary: "Release content that is kept for undo",
  usage: ["expire [--dry-run] --before <time>", "expire [--dry-run] [--before <time>] --path <path>..."],
  example: "reel expire --before '90 days ago'",
  options: {
    before: { value: "time", help: "release what was kept for the operations before this time" },
    path: { value: "path", help: "release only the content at this path, such as a secret" },
    dryRun,
  },
});
