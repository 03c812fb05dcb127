import { trimEnd } from "../../bytes.js";
import { diff } from "../../engine/reading/diff.js";
import { readCommitAsUtf8, subjectOf } from "../../git/objects/commit.js";
import { abbreviator } from "../../git/revisions/abbreviate.js";
import { usageError } from "../../spec/parse.js";
import { withListedPaths } from "../../terminal/arguments/listed-paths.js";
import { splitRevisionsAndPaths } from "../../terminal/arguments/revisions-and-paths.js";
import { implement } from "../../terminal/command.js";
import { letterOf } from "../../terminal/diff/changes.js";
import { resetAndRefresh } from "./run.js";
import { spec } from "./spec.js";

export const command = implement(spec, async (context, typed, options) => {
  const args = withListedPaths(context, typed, 1);
  const { repo, ui } = context;
  const isUnbornHead = args.operands[0] === "HEAD" && repo.refs.resolve("HEAD") === undefined && !args.afterDashes;
  const { revisions, paths } =
    isUnbornHead && args.operands.length > 1
      ? { revisions: [], paths: args.operands.slice(1) }
      : splitRevisionsAndPaths(repo, args, 1);
  if (revisions.length > 1) throw usageError("only one revision can be given");
  if (args.flag("patch")) {
    args.alone("patch", "quiet", "refresh");
    const { restoreHunks } = await import("../../terminal/hunks/choose.js");
    return restoreHunks(context, { paths, source: revisions[0], places: ["index"], isQuiet: args.flag("quiet") });
  }
  const { mode = "mixed" } = options;
  const head = await resetAndRefresh(
    context,
    revisions[0] ?? "HEAD",
    { ...options, paths },
    args.flag("refresh") ?? true,
  );
  if (args.flag("quiet")) return 0;
  if (mode === "hard" && head)
    ui.line(
      trimEnd(`HEAD is now at ${abbreviator(repo)(head)} ${subjectOf(readCommitAsUtf8(repo.objects, head).message)}`),
    );
  const { changes } =
    mode === "mixed" && args.flag("refresh") !== false
      ? await diff(repo, { from: "index", to: "files" })
      : { changes: [] };
  if (changes.length > 0) ui.line("Unstaged changes after reset:");
  for (const change of changes) ui.line(`${letterOf(change)}\t${change.path}`);
  return 0;
});
