import { trimEnd } from "../../bytes.js";
import { diff } from "../../engine/reading/diff.js";
import { usageError } from "../../spec/parse.js";
import { splitRevisionsAndPaths } from "../../terminal/arguments/revisions-and-paths.js";
import { defineCommand } from "../../terminal/command.js";
import { commitLine } from "../../terminal/commits/summary.js";
import { letterOf } from "../../terminal/diff/changes.js";

export const command = defineCommand({
  summary: "Move the current branch, or unstage files",
  usage: [
    "reset [--soft | --mixed | --hard | --merge | --keep] [<commit>]",
    "reset [<tree>] [--] <path>...",
    "reset --patch [<tree>] [--] [<path>...]",
  ],
  example: "reel reset --hard HEAD~2",
  options: {
    soft: { help: "move only HEAD" },
    mixed: { help: "move HEAD and reset the index (the default)" },
    hard: { help: "reset the files too; edits are saved for undo" },
    merge: { help: "reset what is staged, and keep unstaged edits" },
    keep: { help: "reset the files that differ, and refuse if they have edits" },
    patch: { short: "p", help: "choose which hunks to unstage" },
    "intent-to-add": { short: "N", help: "keep removed paths in the index as intended additions" },
    quiet: { short: "q", help: "print nothing" },
  },
  async run(context, args) {
    const { library, repo, ui } = context;
    const isUnbornHead = args.operands[0] === "HEAD" && repo.refs.resolve("HEAD") === undefined && !args.afterDashes;
    const { revisions, paths } =
      isUnbornHead && args.operands.length > 1
        ? { revisions: [], paths: args.operands.slice(1) }
        : splitRevisionsAndPaths(repo, args, 1);
    if (revisions.length > 1) throw usageError("only one revision can be given");
    if (args.flag("patch")) {
      for (const { name } of args.given) if (name !== "patch" && name !== "quiet") args.exclusive("patch", name);
      const { restoreHunks } = await import("../../terminal/hunks/choose.js");
      return restoreHunks(context, { paths, source: revisions[0], places: ["index"], isQuiet: args.flag("quiet") });
    }
    const mode = args.last("soft", "mixed", "hard", "merge", "keep") ?? "mixed";
    const head = await library.reset(revisions[0], {
      mode,
      paths,
      intentToAdd: args.flag("intent-to-add"),
    });
    if (args.flag("quiet")) return 0;
    if (mode === "hard" && head) ui.line(trimEnd(`HEAD is now at ${commitLine(repo, head)}`));
    const { changes } = mode === "mixed" ? await diff(repo, { from: "index", to: "files" }) : { changes: [] };
    if (changes.length > 0) ui.line("Unstaged changes after reset:");
    for (const change of changes) ui.line(`${letterOf(change)}\t${change.path}`);
    return 0;
  },
});
