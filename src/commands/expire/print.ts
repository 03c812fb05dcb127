import { quotePath } from "../../git/text/quote.js";
import { usageError } from "../../spec/parse.js";
import { timeOf } from "../../terminal/arguments/time.js";
import { defineCommand } from "../../terminal/command.js";
import { someOf } from "../../terminal/log/operations.js";
import { DRY_RUN_OPTION } from "../../terminal/log/restored.js";
import { plural } from "../../terminal/text/paths.js";
import { expire } from "./run.js";

export const command = defineCommand({
  summary: "Release content that is kept for undo",
  usage: ["expire [--dry-run] --before <time>", "expire [--dry-run] [--before <time>] --path <path>..."],
  example: "reel expire --before '90 days ago'",
  options: {
    before: { value: "time", help: "release what was kept for the operations before this time" },
    path: { value: "path", help: "release only the content at this path, such as a secret" },
    ...DRY_RUN_OPTION,
  },
  async run({ repo, ui, invocation }, args) {
    if (!args.last("before", "path")) throw usageError("say what to release, with --before or --path");
    if (args.words.length > 0 && !args.flag("path")) throw usageError("paths go after --path");
    const dryRun = args.flag("dry-run");
    const paths = [...args.values("path"), ...args.words];
    const { upTo, released, stillInUse, versions } = await expire(
      repo,
      { ...invocation, dryRun },
      { before: timeOf(repo, args.value("before")), paths },
    );
    if (upTo === 0) ui.line("No operation is that old.");
    else
      ui.line(
        `${dryRun ? "Would release" : "Released"} ${plural(released, "object")} kept for operations 1 to ${upTo}.`,
      );
    if (released > 0 && !dryRun) {
      ui.line("The next 'git gc --prune=now' deletes them, unless one of Git's own reflogs still names their commit.");
    }
    if (versions.count > 0)
      ui.line(`${dryRun ? "Would delete" : "Deleted"} ${plural(versions.count, "saved version")}.`);
    if (versions.onDisk.length > 0) {
      repo.environment.warn(
        `what is on disk in ${someOf(versions.onDisk.map((path) => quotePath(path)))} stays saved, as watching would save it again; delete or ignore the file, then run this again`,
      );
    }
    if (stillInUse.length > 0) {
      repo.environment.warn(
        `a branch, tag, stash or the index still holds ${someOf(stillInUse.map((path) => quotePath(path)))}; that content stays`,
      );
    }
  },
});
