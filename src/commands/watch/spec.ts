import { defineSubcommands } from "../../spec/command.js";

const options = { under: { value: "directory", help: "every repository below this directory, later clones too" } };

export const spec = defineSubcommands({
  summary: "Protect the work from git, editors and scripts too",
  example: "reel watch --under ~/src",
  repository: "optional",
  forms: {
    "": { usage: ["watch [--under <directory>]"], options, maxOperands: 0 },
    off: { usage: ["watch off [--under <directory>]"], options, maxOperands: 0 },
    status: { usage: ["watch status"], options: {}, maxOperands: 0 },
  },
});
