import type { ByteString } from "../../bytes.js";
import { linesOf } from "../../diff/lines/lines.js";
import { ReelError } from "../../errors.js";
import { type Oid, ZERO_OID } from "../../git/objects/object.js";
import { resolveRepoPath } from "../../git/pathspec.js";
import type { GitRepo } from "../../git/repository.js";
import { graphOf } from "../../git/revisions/graph.js";
import { resolveRange } from "../../git/revisions/range.js";
import { resolveCommit, tryResolveRevision } from "../../git/revisions/resolve.js";
import { walk } from "../../git/revisions/walk.js";
import { type Arguments, usageError } from "../../spec/parse.js";
import { implement } from "../../terminal/command.js";
import { driverFinder } from "../../terminal/patch/drivers.js";
import { lineRanges } from "./line-ranges.js";
import { Origins } from "./origins.js";
import { formatBlame, formatBlamePorcelain } from "./print/lines.js";
import { blame, textReader } from "./run.js";
import { spec } from "./spec.js";

/** The file comes last, except in the old forms `FILE REVISION` and `-- FILE REVISION`. */
function fileAndRevisions(repo: GitRepo, { operands, afterDashes }: Arguments<string>): ByteString[] {
  if (afterDashes) {
    if (afterDashes.length > (operands.length > 0 ? 1 : 2)) throw usageError("blame takes one file");
    return afterDashes.length > 0 ? [...afterDashes, ...operands] : [];
  }
  const isOldForm = operands.length === 2 && tryResolveRevision(repo, operands[1] ?? "") !== undefined;
  return isOldForm ? [...operands] : [...operands.slice(-1), ...operands.slice(0, -1)];
}

/** The commit to start from, which is none for the work tree, and how far back to look. */
function historyOf(
  repo: GitRepo,
  revisions: readonly ByteString[],
): { tip: Oid | undefined; isInRange: (commit: Oid) => boolean } {
  const { include, exclude } = resolveRange(repo, revisions);
  if (new Set(include).size > 1) throw new ReelError("invalid-argument", "more than one commit to dig from");
  const tip = include[0] ?? (repo.workTree === undefined ? resolveCommit(repo, "HEAD") : undefined);
  if (exclude.length === 0) return { tip, isInRange: () => true };
  const commits = walk(graphOf(repo), { include: [tip ?? resolveCommit(repo, "HEAD")], exclude });
  const inRange = new Set(Array.from(commits, ({ oid }) => oid)).add(ZERO_OID);
  return { tip, isInRange: (commit) => inRange.has(commit) };
}

export const command = implement(spec, async ({ repo, ui }, args) => {
  const { config } = repo;
  const [file, ...revisions] = fileAndRevisions(repo, args);
  if (file === undefined) throw usageError("blame needs a file");
  const path = resolveRepoPath(file, repo);
  const { tip, isInRange } = historyOf(repo, revisions);
  const origins = new Origins(repo);
  const start = tip === undefined ? origins.inWorkTree(path) : origins.inCommit(tip, path);
  if (!start) throw new ReelError("not-found", `no such path ${path} in ${revisions.at(-1) ?? "HEAD"}`);

  const driverOf = driverFinder(repo, { textconv: args.flag("textconv") ?? true });
  const textOf = textReader(origins, (each) => driverOf(each).convert);
  const lines = linesOf(textOf(start));
  const { headingIn } = driverOf(path);
  const attributions = await blame(origins, start, {
    ranges: lineRanges(args.values("L"), { path, lines, startsFunction: (line) => headingIn(line) !== undefined }),
    diff: {
      whitespace: { ignoreAll: args.flag("w") === true },
      indentHeuristic: config.getBoolean("diff.indentHeuristic") ?? true,
    },
    firstParent: args.flag("first-parent") === true,
    rootIsBoundary: !(args.flag("root") ?? config.getBoolean("blame.showRoot")),
    isInRange,
    textOf,
  });

  const blamed = { path, lines, attributions };
  await ui.page(repo, "blame");
  if (args.flag("porcelain") || args.flag("line-porcelain")) {
    return ui.stream(formatBlamePorcelain(repo, blamed, args.flag("line-porcelain") === true));
  }
  const abbrev = args.flag("l") || args.flag("abbrev") === false ? 0 : args.integer("abbrev");
  await ui.stream(
    formatBlame(repo, blamed, {
      dateMode: args.flag("t") ? "raw" : (args.value("date") ?? config.get("blame.date") ?? "iso"),
      abbrev: abbrev === 0 ? ZERO_OID.length : abbrev && Math.max(abbrev, 4),
      blanksBoundaries: args.flag("b") ?? config.getBoolean("blame.blankBoundary") ?? false,
      showsAuthor: !args.flag("s"),
      showsEmail: args.flag("show-email") ?? config.getBoolean("blame.showEmail") ?? false,
      showsPath: args.flag("show-name") === true,
      showsSourceLine: args.flag("show-number") === true,
    }),
  );
});
