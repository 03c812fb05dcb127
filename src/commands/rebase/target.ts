// Works out what a rebase is to move, and where to.
import type { ByteString } from "../../bytes.js";
import { createNewRoot } from "../../engine/sequencer/branching.js";
import { todoSyntax } from "../../engine/sequencer/run.js";
import { ReelError } from "../../errors.js";
import type { Oid } from "../../git/objects/object.js";
import { shortRefName } from "../../git/refs/names.js";
import { upstreamOf } from "../../git/refs/upstream.js";
import type { GitRepo } from "../../git/repository.js";
import { forkPoint } from "../../git/revisions/fork-point.js";
import { graphOf } from "../../git/revisions/graph.js";
import { splitRange } from "../../git/revisions/range.js";
import { fullRefName } from "../../git/revisions/resolve.js";
import { branchesInUseElsewhere } from "../../git/worktrees.js";

export interface TargetOptions {
  /** The current branch's upstream unless given. */
  readonly upstream?: ByteString | undefined;
  /** What to rebase, instead of HEAD. */
  readonly branch?: ByteString | undefined;
  readonly onto?: ByteString | undefined;
  readonly root?: boolean | undefined;
  readonly keepBase?: boolean | undefined;
  /** Leave out commits that the upstream once had, by its reflog. The default if no upstream is named. */
  readonly forkPoint?: boolean | undefined;
}

export interface Target {
  /** The full name of the branch that moves; undefined to rebase a detached commit. */
  readonly branch: ByteString | undefined;
  readonly head: Oid;
  /** Undefined with `root`. */
  readonly upstream: Oid | undefined;
  readonly upstreamName: ByteString;
  readonly onto: Oid;
  readonly ontoName: ByteString;
  /** Set if `onto` is an empty commit that stands for "no parent". */
  readonly newRoot: Oid | undefined;
  readonly forkPoint: Oid | undefined;
}

function commitNamed(repo: GitRepo, name: ByteString, what: string): Oid {
  const commit = todoSyntax(repo).resolve(name);
  if (commit === undefined) throw new ReelError("unknown-revision", `invalid ${what} '${name}'`);
  return commit;
}

function onlyMergeBase(repo: GitRepo, one: Oid, other: Oid, name: ByteString): Oid {
  const [base, extra] = graphOf(repo).mergeBases(one, other);
  if (base === undefined || extra !== undefined)
    throw new ReelError("invalid-argument", `'${name}': need exactly one merge base`);
  return base;
}

export function resolveTarget(repo: GitRepo, options: TargetOptions): Target {
  const { refs, config } = repo;
  const current = refs.currentBranch();
  const named = options.branch === undefined ? current : `refs/heads/${options.branch}`;
  const branch = named !== undefined && refs.resolve(named) ? named : undefined;
  const head = commitNamed(repo, branch ?? options.branch ?? "HEAD", "branch or commit");
  const place =
    branch && (branch !== current || options.branch !== undefined) && branchesInUseElsewhere(repo).get(branch);
  if (place)
    throw new ReelError("checked-out-elsewhere", `'${shortRefName(branch)}' is already used by worktree at '${place}'`);

  const upstreamName = options.root ? "--root" : (options.upstream ?? (current && upstreamOf(config, current)));
  if (upstreamName === undefined) {
    throw new ReelError(
      "not-found",
      current ? "There is no tracking information for the current branch." : "You are not currently on a branch.",
      {
        hint: "Name the branch to rebase onto, as in 'reel rebase main'.",
        exitCode: 1,
      },
    );
  }
  const upstream = options.root ? undefined : commitNamed(repo, upstreamName, "upstream");
  const newRoot = options.root && options.onto === undefined ? createNewRoot(repo) : undefined;
  const ontoName = options.keepBase
    ? `${upstreamName}...${branch ? shortRefName(branch) : (options.branch ?? "HEAD")}`
    : (options.onto ?? newRoot ?? upstreamName);
  const range = splitRange(ontoName);
  const onto = range?.isSymmetric
    ? onlyMergeBase(repo, commitNamed(repo, range.from, "base"), commitNamed(repo, range.to, "base"), ontoName)
    : commitNamed(repo, ontoName, "base");

  const usesReflog =
    options.forkPoint ?? config.getBoolean("rebase.forkPoint") ?? (options.upstream === undefined && !options.keepBase);
  const upstreamRef = usesReflog && upstream ? fullRefName(repo, upstreamName) : undefined;
  return {
    branch,
    head,
    upstream,
    upstreamName,
    onto,
    ontoName,
    newRoot,
    forkPoint: upstreamRef && forkPoint(repo, upstreamRef, head),
  };
}

/** Whether the commits stand in one line on the new base already. */
export function isUpToDate(repo: GitRepo, { head, onto, upstream, forkPoint }: Target): boolean {
  const graph = graphOf(repo);
  const isOnlyBase = (other: Oid): boolean => graph.mergeBases(other, head).join() === onto;
  if (!isOnlyBase(onto) || (forkPoint ?? onto) !== onto || !isOnlyBase(upstream ?? onto)) return false;
  for (let commit: Oid | undefined = head; commit !== undefined && commit !== onto; ) {
    const parents: readonly Oid[] = graph.node(commit).parents;
    if (parents.length > 1) return false;
    commit = parents[0];
  }
  return true;
}
