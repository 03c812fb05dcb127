import { defineCommand } from "../../spec/command.js";
import { LOG_OPTIONS } from "../../spec/shared/log.js";

export const spec = defineCommand({
  summary: "Show commits, tags, trees or files",
  usage: ["show [<options>] [<object>...] [[--] <path>...]"],
  example: "reel show v1.0:README.md",
  options: LOG_OPTIONS,
});
