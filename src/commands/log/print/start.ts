// Where a log starts under --not, --no-walk and --merge.
import type { ByteString } from "../../../bytes.js";
import { pathspecOf } from "../../../engine/checkout/select.js";
import { type LogOptions, REF_SETS, tipsOf } from "../../../engine/reading/log/log.js";
import { ReelError } from "../../../errors.js";
import type { RepoPath } from "../../../git/paths.js";
import type { GitRepo } from "../../../git/repository.js";
import { graphOf } from "../../../git/revisions/graph.js";
import { joinRanges, negated, type RevisionRange, resolveRange } from "../../../git/revisions/range.js";
import { type Flags, type Occurrence, parseArguments, usageError } from "../../../spec/parse.js";
import type { Context } from "../../../terminal/command.js";

const OTHER_HEADS = ["MERGE_HEAD", "CHERRY_PICK_HEAD", "REVERT_HEAD", "REBASE_HEAD"];

/** The options and operands before `--`, as they were typed. */
function* inOrder(specs: Flags<string>, words: readonly ByteString[]): Generator<Occurrence<string> | ByteString> {
  for (let rest = words; rest.length > 0; ) {
    const { given, operands } = parseArguments(specs, rest, true);
    yield* given;
    yield* operands.slice(0, 1);
    rest = operands.slice(1);
  }
}

/** `--not` concerns what follows it, and a later exclusion or count cancels `--no-walk`. */
export function orderedStart({ repo, typed }: Context, specs: Flags<string>, revisionCount: number): LogOptions {
  const ranges: RevisionRange[] = [];
  let isNegated = false;
  let listing: ByteString | undefined;
  const add = (named: RevisionRange): void => {
    const range = isNegated ? negated(named) : named;
    ranges.push(range);
    if (range.exclude.length > 0) listing = undefined;
  };
  for (const item of inOrder(specs, typed)) {
    if (typeof item === "string") {
      if (revisionCount-- > 0) add(resolveRange(repo, [item]));
      continue;
    }
    const { name, value } = item;
    const refSet = REF_SETS.find((set) => set === name);
    if (refSet && value) add({ include: tipsOf(repo, refSet), exclude: [] });
    else if (name === "not" && value) isNegated = !isNegated;
    else if (name === "max-count") listing = undefined;
    else if (name === "no-walk") listing = value === true ? "sorted" : value || undefined;
    if (listing !== undefined && listing !== "sorted" && listing !== "unsorted")
      throw usageError(`--no-walk takes sorted or unsorted, not '${listing}'`);
  }
  const range = ranges.length > 0 ? joinRanges(ranges) : undefined;
  if (listing === undefined) return { range };
  if (!range) return { source: "named" };
  const graph = graphOf(repo);
  const include = range.include.filter((oid) => !range.exclude.some((other) => graph.isAncestor(oid, other)));
  if (listing === "sorted") include.sort((a, b) => graph.node(b).date - graph.node(a).date);
  return { range: { ...range, include }, source: "named" };
}

/** The two sides of the merge, pick or rebase that has stopped, and those of `paths` that are in conflict. */
export function conflictedSides(
  repo: GitRepo,
  paths: readonly ByteString[],
): { sides: RevisionRange; conflicts: Set<RepoPath> } {
  const other = OTHER_HEADS.map((name) => repo.refs.resolve(name)).find((oid) => oid !== undefined);
  if (other === undefined)
    throw new ReelError("not-found", "--merge needs a merge, cherry-pick, revert or rebase that has stopped");
  const pathspec = pathspecOf(repo, paths);
  const conflicts = [...repo.readIndex().unmergedPaths()].filter((path) => pathspec.matches(path));
  return { sides: resolveRange(repo, [`HEAD...${other}`]), conflicts: new Set(conflicts) };
}
