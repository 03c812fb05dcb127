import type { ByteString } from "../../bytes.js";
import { ReelError } from "../../errors.js";
import { EMPTY_TREE } from "../../git/objects/object.js";
import type { Repository } from "../../git/repository.js";
import { abbreviator } from "../../git/revisions/abbreviate.js";
import { graphOf } from "../../git/revisions/graph.js";
import { splitRange } from "../../git/revisions/range.js";
import { resolveCommit, resolveTree } from "../../git/revisions/resolve.js";
import { configuredRenames, type DiffSides, diff } from "../../operations/diff.js";
import { pathspecOf } from "../../operations/select.js";
import { defineCommand } from "../command.js";
import { formatChangeList, renameLimitWarning } from "../format/changes.js";
import { pathStyle } from "../format/paths.js";
import { usageError } from "../options.js";
import { RENAME_OPTIONS, renameSettings } from "../rename-options.js";
import { splitRevisionsAndPaths } from "../revisions-and-paths.js";

export const command = defineCommand({
  usage: [
    "diff (--name-status | --name-only | --raw) [<options>] [--cached] [<revision> [<revision>]] [--] [<path>...]",
  ],
  example: "reel diff --name-status -M v1.0 HEAD",
  options: {
    "name-status": { help: "show each path with a letter for its change" },
    "name-only": { help: "show only the paths" },
    raw: { help: "show modes and ids too" },
    cached: { aliases: ["staged"], help: "compare the index with HEAD, or with the revision" },
    ...RENAME_OPTIONS,
    R: { short: "R", shortOnly: true, help: "swap the two sides" },
    z: { short: "z", shortOnly: true, help: "end fields with NUL, and do not quote paths" },
    abbrev: { attached: "digits", help: "shorten ids to no fewer digits; --no-abbrev shows them whole" },
    "exit-code": { help: "exit with 1 if there are differences" },
    quiet: { help: "print nothing; implies --exit-code" },
  },
  async run({ repo, ui }, args) {
    args.exclusive("name-status", "name-only");
    const format = args.last("name-status", "name-only") ?? args.last("raw");
    if (!format && !args.flag("quiet"))
      throw usageError("patches are not supported; pass --name-status, --name-only or --raw");
    const { revisions, paths } = splitRevisionsAndPaths(repo, args);
    const result = await diff(repo, sidesOf(repo, revisions, args.flag("cached") ?? false), {
      filter: pathspecOf(repo, paths),
      reverse: args.flag("R"),
      renames: args.flag("quiet") ? undefined : renameSettings(args, configuredRenames(repo, "diff"), ui.monitor),
    });
    if (format && !args.flag("quiet")) {
      await ui.page(repo, "diff");
      const abbreviate = abbreviator(repo, args.flag("abbrev") === false ? 40 : args.integer("abbrev"));
      await ui.stream(
        formatChangeList(result, { format, quote: args.flag("z") ? undefined : pathStyle(repo), abbreviate }),
      );
    }
    if (result.neededLimit !== undefined) repo.environment.warn(renameLimitWarning(result.neededLimit));
    const differs = result.changes.length + result.unmerged.length > 0;
    return differs && (args.flag("exit-code") || args.flag("quiet")) ? 1 : 0;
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
