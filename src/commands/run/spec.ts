import { defineCommand } from "../../spec/command.js";

export const spec = defineCommand({
  summary: "Run any command as one operation that can be undone",
  usage: ["run [--] <command> [<argument>...]"],
  example: "reel run -- git clean -fd",
  options: {},
  stopsAtOperand: true,
});
