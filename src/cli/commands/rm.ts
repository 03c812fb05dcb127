import { remove } from "../../operations/rm.js";
import { defineCommand } from "../command.js";

export const command = defineCommand({
  usage: ["rm [<options>] [--] <path>..."],
  example: "reel rm -r old/ '*.orig'",
  options: {
    cached: { help: "stop tracking the files, but keep them" },
    force: { short: "f", help: "remove files that have changes; they are saved for undo" },
    recursive: { short: "rR", help: "allow a directory to be named" },
    "ignore-unmatch": { help: "succeed even if a path matches nothing" },
    "dry-run": { short: "n", help: "say what would be removed" },
    quiet: { short: "q", help: "do not list the files" },
  },
  async run({ repo, ui, invocation }, args) {
    const removed = await remove(
      repo,
      { ...invocation, dryRun: args.flag("dry-run") },
      {
        paths: args.words,
        cached: args.flag("cached"),
        force: args.flag("force"),
        recursive: args.flag("recursive"),
        ignoreUnmatched: args.flag("ignore-unmatch"),
      },
    );
    if (!args.flag("quiet")) for (const path of removed) ui.line(`rm '${path}'`);
  },
});
