import type { ByteString } from "../../bytes.js";
import { pathspecOf } from "../../engine/checkout/select.js";
import { configuredRenames, type Diff, type DiffSides, diff } from "../../engine/reading/diff.js";
import { combineChanges, splitConflicts } from "../../engine/reading/log/diff.js";
import { resolveRepoPath } from "../../git/pathspec.js";
import { type Arguments, usageError } from "../../spec/parse.js";
import { splitRevisionsAndPaths } from "../../terminal/arguments/revisions-and-paths.js";
import { type Context, implement } from "../../terminal/command.js";
import { renameLimitWarning } from "../../terminal/diff/changes.js";
import { loadDiffExtras, relativePrefix, startingWith } from "../../terminal/diff/extras.js";
import { diffPrinter } from "../../terminal/diff/output.js";
import { renameSettings } from "../../terminal/diff/rename-options.js";
import type { Comparison } from "./print/operands.js";
import { spec } from "./spec.js";

const STAGES = { base: 1, ours: 2, theirs: 3 } as const;

type DiffArguments = Arguments<keyof (typeof spec.forms)[""]["options"]>;

export const command = implement(spec, async (context, args) => {
  const { repo, ui } = context;
  const { revisions, paths } = splitRevisionsAndPaths(repo, args);
  const side = args.last("base", "ours", "theirs");
  if (side && (args.flag("cached") || revisions.length > 0))
    throw usageError(`--${side} takes no revision, and no --cached`);
  const comparison = await comparisonFor(context, args, revisions);
  const mnemonics = mnemonicsOf(comparison);
  const extras = await loadDiffExtras(repo, args);
  const printer = diffPrinter(context, args, { ...extras, defaults: ["patch"], mnemonics, reverse: args.flag("R") });
  const diffs = await compare(context, args, comparison, paths);
  const [result] = diffs;
  const merged = comparison.kind === "merge" ? combineChanges(diffs.map(printer.select)) : undefined;
  if (!args.flag("quiet")) {
    await ui.page(repo, "diff");
    if (merged) await ui.stream(printer.formatMerge(result, merged, true));
    else {
      const isCombined = mnemonics === "iw" && !side && printer.formats.has("patch");
      const { conflicts, rest } = isCombined ? splitConflicts(repo, result) : { conflicts: [], rest: result };
      for (const change of conflicts) await ui.stream([printer.formatConflict(result.blobs, change)]);
      await ui.stream(printer.format(rest));
    }
  }
  if (result.neededLimit !== undefined) repo.environment.warn(renameLimitWarning(result.neededLimit));
  const differs = (): boolean => (merged ? merged.length > 0 : printer.differs(result));
  return ((args.flag("exit-code") || args.flag("quiet")) && differs() ? 1 : 0) + (printer.hasFaults ? 2 : 0);
});

async function comparisonFor(
  { repo }: Context,
  args: DiffArguments,
  revisions: readonly ByteString[],
): Promise<Comparison> {
  if (revisions.length === 0 && !args.last("cached", "merge-base"))
    return { kind: "sides", sides: { from: "index", to: "files" } };
  const { comparisonOf, fromMergeBase } = await import("./print/operands.js");
  const cached = args.flag("cached") ?? false;
  return comparisonOf(repo, args.flag("merge-base") ? fromMergeBase(repo, revisions, cached) : revisions, cached);
}

function mnemonicsOf(comparison: Comparison): string | undefined {
  if (comparison.kind !== "sides") return comparison.kind === "blobs" && !comparison.to ? "ow" : undefined;
  const { from, to } = comparison.sides;
  return to === "index" ? "ci" : to !== "files" ? undefined : from === "index" ? "iw" : "cw";
}

/** One diff, or for a merge one against each parent. */
async function compare(
  { repo, ui }: Context,
  args: DiffArguments,
  comparison: Comparison,
  paths: readonly ByteString[],
): Promise<[Diff, ...Diff[]]> {
  const reverse = args.flag("R") ?? false;
  const prefix = relativePrefix(repo, args);
  if (comparison.kind === "blobs") {
    const { diffBlobs, diffBlobWithFile } = await import("./blobs.js");
    const [{ from, to }, [file, extra]] = [comparison, paths];
    if (to !== undefined && file === undefined) return [diffBlobs(repo, from, to, { reverse, prefix })];
    if (to !== undefined || file === undefined || extra !== undefined)
      throw usageError("a blob can be compared only with one other blob, or with one file");
    return [diffBlobWithFile(repo, from, resolveRepoPath(file, repo), { reverse, prefix })];
  }
  const needsRenames = !args.flag("quiet") || args.last("diff-filter", "S", "G");
  const renames = needsRenames ? renameSettings(args, configuredRenames(repo, "diff"), ui.monitor) : undefined;
  const filter = startingWith(prefix, pathspecOf(repo, paths));
  const stage = STAGES[args.last("base", "ours", "theirs") ?? "ours"];
  const between = (sides: DiffSides): Promise<Diff> => diff(repo, sides, { filter, reverse, renames, stage });
  if (comparison.kind === "sides") return [await between(comparison.sides)];
  const diffs: Diff[] = [];
  for (const from of comparison.parents) diffs.push(await between({ from, to: comparison.result }));
  return diffs as [Diff, ...Diff[]];
}
