import { quotePath } from "../../git/text/quote.js";
import { usageError } from "../../spec/parse.js";
import { timeOf } from "../../terminal/arguments/time.js";
import { implement } from "../../terminal/command.js";
import { someOf } from "../../terminal/log/operations.js";
import { plural } from "../../terminal/text/paths.js";
import { expire } from "./run.js";
import { spec } from "./spec.js";

export const command = implement(spec, async ({ repo, ui, invocation }, args, { dryRun }) => {
  if (!args.last("before", "path")) throw usageError("say what to release, with --before or --path");
  if (args.words.length > 0 && !args.flag("path")) throw usageError("paths go after --path");
  const paths = [...args.values("path"), ...args.words];
  const { upTo, released, stillInUse, versions } = await expire(repo, invocation, {
    before: timeOf(repo, args.value("before")),
    paths,
  });
  if (upTo === 0) ui.line("No operation is that old.");
  else
    ui.line(`${dryRun ? "Would release" : "Released"} ${plural(released, "object")} kept for operations 1 to ${upTo}.`);
  if (released > 0 && !dryRun) {
    ui.line("The next 'git gc --prune=now' deletes them, unless one of Git's own reflogs still names their commit.");
  }
  if (versions.count > 0) ui.line(`${dryRun ? "Would delete" : "Deleted"} ${plural(versions.count, "saved version")}.`);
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
});
