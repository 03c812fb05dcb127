import { defineCommand } from "../../spec/command.js";

export const spec = defineCommand({
  summary: "Show the type, size or content of objects",
  usage: ["cat-file (-t | -s | -e | -p | <type>) <object>", "cat-file (--batch | --batch-check)[=<format>]"],
  example: "reel cat-file -p HEAD:README.md",
  options: {
    t: { short: "t", shortOnly: true, help: "show the type" },
    s: { short: "s", shortOnly: true, help: "show the size" },
    e: { short: "e", shortOnly: true, help: "only say by the exit code whether it exists" },
    p: { short: "p", shortOnly: true, help: "show the content, and a tree as a list" },
    batch: { attached: "format", help: "describe and show each object that standard input names" },
    "batch-check": { attached: "format", help: "only describe each" },
  },
});
