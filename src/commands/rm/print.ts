import { defineCommand } from "../../terminal/command.js";

export const command = defineCommand({
  summary: "Remove files from the index and the work tree",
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
  async run({ library, ui }, args) {
    const removed = await library.remove(args.words, {
      cached: args.flag("cached"),
      force: args.flag("force"),
      recursive: args.flag("recursive"),
      ignoreUnmatch: args.flag("ignore-unmatch"),
      dryRun: args.flag("dry-run"),
    });
    if (!args.flag("quiet")) for (const path of removed) ui.line(`rm '${path}'`);
  },
});
