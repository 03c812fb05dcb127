import { joinRanges } from "../../git/revisions/range.js";
import { onlyPaths } from "../../git/trees/changes.js";
import { LOG_COMMAND_OPTIONS } from "../../spec/shared/log.js";
import { splitRevisionsAndPaths } from "../../terminal/arguments/revisions-and-paths.js";
import { implement } from "../../terminal/command.js";
import { LogPrinter } from "../../terminal/commits/log-output.js";
import { spec } from "./spec.js";

export const command = implement(spec, async (context, args): Promise<number> => {
  const { revisions, paths } = splitRevisionsAndPaths(context.repo, args);
  const special = args.last("not", "no-walk", "merge");
  if (!special) return new LogPrinter(context, args, paths, "log").print({ revisions });

  args.exclusive(special, "walk-reflogs");
  args.exclusive("no-walk", "graph");
  args.exclusive("no-walk", "merge");
  args.exclusive("not", "all-recorded");
  const { conflictedSides, orderedStart } = await import("./print/start.js");
  const start = orderedStart(context, LOG_COMMAND_OPTIONS, revisions.length);
  if (!args.flag("merge")) return new LogPrinter(context, args, paths, "log").print(start);
  const { sides, conflicts } = conflictedSides(context.repo, paths);
  const printer = new LogPrinter(context, args, [], "log", conflicts.size > 0 ? onlyPaths(conflicts) : undefined);
  return printer.print({ range: joinRanges(start.range ? [start.range, sides] : [sides]) });
});
