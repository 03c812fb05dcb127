import { defineCommand } from "../../spec/command.js";
import { text, toggle } from "../../spec/options.js";

export const spec = defineCommand({
  summary: "Create a repository, or start the log in an existing one",
  usage: ["init [<options>] [<directory>]"],
  example: "reel init -b main",
  repository: "optional",
  options: {
    initialBranch: text({ short: "b", value: "name", help: "the name of the first branch" }),
    bare: toggle({ help: "create a repository with no work tree" }),
    template: text({ value: "directory", help: "copy hooks and other files from here" }),
    "object-format": { value: "hash", help: "only sha1" },
    quiet: { short: "q", help: "print nothing" },
  },
});
