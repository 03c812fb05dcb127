import { defineSubcommands } from "../../spec/command.js";

export const spec = defineSubcommands({
  summary: "Measure rename detection, beside git",
  example: "reel bench renames v1.0 HEAD",
  forms: {
    renames: {
      usage: ["bench renames [--json] [--no-git] <revision> <revision>"],
      options: {
        json: { help: "print one JSON object" },
        "no-git": { help: "do not run git for comparison, which can take minutes" },
      },
    },
  },
});
