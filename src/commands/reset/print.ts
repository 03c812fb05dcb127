import { trimEnd } from "../../bytes.js";
import { diff } from "../../engine/reading/diff.js";
import { usageError } from "../../spec/parse.js";
import { splitRevisionsAndPaths } from "../../terminal/arguments/revisions-and-paths.js";
import { implement } from "../../terminal/command.js";
import { commitLine } from "../../terminal/commits/summary.js";
import { letterOf } from "../../terminal/diff/changes.js";
import { reset } from "./run.js";
import { spec } from "./spec.js";

export const command = implement(spec, async (context, args, options) => {
  const { repo, ui } = context;
  const isUnbornHead = args.operands[0] === "HEAD" && repo.refs.resolve("HEAD") === undefined && !args.afterDashes;
  const { revisions, paths } =
    isUnbornHead && args.operands.length > 1
      ? { revisions: [], paths: args.operands.slice(1) }
      : splitRevisionsAndPaths(repo, args, 1);
  if (revisions.length > 1) throw usageError("only one revision can be given");
  if (args.flag("patch")) {
    args.alone("patch", "quiet");
    const { restoreHunks } = await import("../../terminal/hunks/choose.js");
    return restoreHunks(context, { paths, source: revisions[0], places: ["index"], isQuiet: args.flag("quiet") });
  }
  const { mode = "mixed" } = options;
  const head = await reset(context, revisions[0] ?? "HEAD", { ...options, paths });
  if (args.flag("quiet")) return 0;
  if (mode === "hard" && head) ui.line(trimEnd(`HEAD is now at ${commitLine(repo, head)}`));
  const { changes } = mode === "mixed" ? await diff(repo, { from: "index", to: "files" }) : { changes: [] };
  if (changes.length > 0) ui.line("Unstaged changes after reset:");
  for (const change of changes) ui.line(`${letterOf(change)}\t${change.path}`);
  return 0;
});
