import { ReelError } from "../../errors.js";
import { defineCommand } from "../../terminal/command.js";
import { pathStyle } from "../../terminal/text/paths.js";

export const command = defineCommand({
  summary: "Remove untracked files, so that undo can bring them back",
  usage: ["clean (-n | -f) [-d] [-x | -X] [-e <pattern>] [--] [<path>...]"],
  example: "reel clean -fd",
  options: {
    "dry-run": { short: "n", help: "say what would be removed" },
    force: { short: "f", help: "remove the files; they are saved for undo" },
    d: { short: "d", shortOnly: true, help: "remove untracked directories too" },
    x: { short: "x", shortOnly: true, help: "remove ignored files too" },
    X: { short: "X", shortOnly: true, help: "remove only ignored files" },
    exclude: { short: "e", value: "pattern", help: "ignore this pattern as well" },
    quiet: { short: "q", help: "do not list the files" },
  },
  async run({ library, repo, ui }, args) {
    args.exclusive("x", "X");
    const dryRun = args.flag("dry-run");
    if (!dryRun && !args.flag("force") && repo.config.getBoolean("clean.requireForce") !== false) {
      throw new ReelError(
        "invalid-argument",
        "clean.requireForce is true and neither -n nor -f was given; refusing to clean",
      );
    }
    const ignored = args.flag("x") ? "remove" : args.flag("X") ? "only" : "keep";
    const removed = await library.clean(args.words, {
      directories: args.flag("d"),
      ignored,
      exclude: args.values("exclude"),
      dryRun,
    });
    const show = pathStyle(repo, { relative: true });
    for (const path of args.flag("quiet") ? [] : removed)
      ui.line(`${dryRun ? "Would remove" : "Removing"} ${show(path)}`);
  },
});
