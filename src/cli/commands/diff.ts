import type { ByteString } from "../../bytes.js";
import { ReelError } from "../../errors.js";
import { EMPTY_TREE } from "../../git/objects/object.js";
import type { Repository } from "../../git/repository.js";
import { graphOf } from "../../git/revisions/graph.js";
import { splitRange } from "../../git/revisions/range.js";
import { resolveCommit, resolveTree } from "../../git/revisions/resolve.js";
import { configuredRenames, type DiffSides, diff } from "../../operations/diff.js";
import { splitConflicts } from "../../operations/log-diff.js";
import { pathspecOf } from "../../operations/select.js";
import { defineCommand } from "../command.js";
import { DIFF_OUTPUT_OPTIONS } from "../diff-options.js";
import { diffPrinter } from "../diff-output.js";
import { renameLimitWarning } from "../format/changes.js";
import { usageError } from "../options.js";
import { RENAME_OPTIONS, renameSettings } from "../rename-options.js";
import { splitRevisionsAndPaths } from "../revisions-and-paths.js";

export const command = defineCommand({
  usage: ["diff [<options>] [--cached] [<revision> [<revision>]] [--] [<path>...]"],
  example: "reel diff --stat -p v1.0 HEAD",
  options: {
    ...DIFF_OUTPUT_OPTIONS,
    cached: { aliases: ["staged"], help: "compare the index with HEAD, or with the revision" },
    ...RENAME_OPTIONS,
    R: { short: "R", shortOnly: true, help: "swap the two sides" },
    "exit-code": { help: "exit with 1 if there are differences" },
    quiet: { help: "print nothing; implies --exit-code" },
  },
  async run(context, args) {
    const { repo, ui } = context;
    const { revisions, paths } = splitRevisionsAndPaths(repo, args);
    const sides = sidesOf(repo, revisions, args.flag("cached") ?? false);
    const mnemonics =
      sides.to === "index" ? "ci" : sides.to !== "files" ? undefined : sides.from === "index" ? "iw" : "cw";
    const printer = diffPrinter(context, args, { defaults: ["patch"], mnemonics, reverse: args.flag("R") });
    const result = await diff(repo, sides, {
      filter: pathspecOf(repo, paths),
      reverse: args.flag("R"),
      renames:
        args.flag("quiet") && !args.flag("diff-filter")
          ? undefined
          : renameSettings(args, configuredRenames(repo, "diff"), ui.monitor),
    });
    if (!args.flag("quiet")) {
      await ui.page(repo, "diff");
      const isCombined = sides.from === "index" && printer.formats.has("patch");
      const { conflicts, rest } = isCombined ? splitConflicts(repo, result) : { conflicts: [], rest: result };
      for (const change of conflicts) await ui.stream([printer.formatConflict(result.blobs, change)]);
      await ui.stream(printer.format(rest));
    }
    if (result.neededLimit !== undefined) repo.environment.warn(renameLimitWarning(result.neededLimit));
    return (args.flag("exit-code") || args.flag("quiet")) && printer.differs(result) ? 1 : 0;
  },
});

function sidesOf(repo: Repository, revisions: readonly ByteString[], cached: boolean): DiffSides {
  const [first, second] = revisions;
  const range = first !== undefined && second === undefined ? splitRange(first) : undefined;
  if (revisions.length > 2 || (cached && (range || second !== undefined))) throw usageError("too many revisions");
  if (range?.isSymmetric) {
    const [base] = graphOf(repo).mergeBases(resolveCommit(repo, range.from), resolveCommit(repo, range.to));
    if (base === undefined) throw new ReelError("not-found", `${first}: no merge base`);
    return { from: resolveTree(repo, base), to: resolveTree(repo, range.to) };
  }
  const [from, to] = (range ? [range.from, range.to] : revisions).map((revision) => resolveTree(repo, revision));
  if (cached)
    return { from: from ?? (repo.refs.resolve("HEAD") ? resolveTree(repo, "HEAD") : EMPTY_TREE), to: "index" };
  return from === undefined ? { from: "index", to: "files" } : { from, to: to ?? "files" };
}
