import { defineCommand } from "../../terminal/command.js";
import { PICK_OPTIONS, runPicks } from "../../terminal/work/picking.js";

export const command = defineCommand({
  summary: "Make commits that reverse earlier ones",
  usage: ["revert [<options>] <commit or range>...", "revert (--continue | --skip | --abort | --quit)"],
  example: "reel revert --no-edit HEAD~2",
  options: PICK_OPTIONS,
  run: (context, args) => runPicks(context, args, "revert"),
});
