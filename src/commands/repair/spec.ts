import { defineCommand } from "../../spec/command.js";

export const spec = defineCommand({
  summary: "Save what is sound of a damaged log",
  usage: ["repair"],
  example: "reel repair",
  repository: "even-if-broken",
  options: {},
});
