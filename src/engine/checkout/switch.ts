import type { ByteString } from "../../bytes.js";
import { hasCode, ReelError } from "../../errors.js";
import { readCommit } from "../../git/objects/commit.js";
import { EMPTY_TREE, ZERO_OID } from "../../git/objects/object.js";
import { shortRefName } from "../../git/refs/names.js";
import { destinationOf, parseRefspec } from "../../git/refs/refspec.js";
import type { GitRepo } from "../../git/repository.js";
import { abbreviator } from "../../git/revisions/abbreviate.js";
import { expandShorthand } from "../../git/revisions/ref-names.js";
import { resolveCommit, tryResolveRevision } from "../../git/revisions/resolve.js";
import { branchesInUseElsewhere } from "../../git/worktrees.js";
import { transact } from "../../history/transact.js";
import type { Transaction } from "../../history/transaction.js";
import { refuseTogether } from "../api/arguments.js";
import type { SwitchOptions } from "../api/options.js";
import type { Place, Switched } from "../api/results.js";
import type { Scope } from "../api/scope.js";
import { runHook } from "../hooks.js";
import { operationsInProgress } from "../in-progress.js";
import { AUTOSTASH_NOTES, shelveAutostash } from "../merge-commit/autostash.js";
import { claimBranch, planBranch } from "../refs/branch.js";
import type { NamedTree } from "./carry-edits.js";
import { clearMergeState, forceTree, requireNoConflicts, switchTrees } from "./checkout-tree.js";

interface SwitchRequest extends SwitchOptions {
  /** A branch, or with `create` or `detach` any revision. HEAD unless given. */
  readonly target?: ByteString | undefined;
}

interface PlannedSwitch extends Omit<Switched, "hookStatus"> {
  /** Set if the index and the files have yet to be brought over, by a merge. */
  readonly toMerge: readonly [from: NamedTree, to: NamedTree] | undefined;
}

/** The remote-tracking branch that a name which is not yet a local branch stands for. */
export function guessRemoteBranch(
  repo: GitRepo,
  { target: name, guess, detach, track, orphan }: SwitchRequest,
): ByteString | undefined {
  const { config, refs } = repo;
  const mayGuess = (guess ?? config.getBoolean("checkout.guess") ?? true) && detach !== true && !track && !orphan;
  if (!mayGuess || name === undefined || tryResolveRevision(repo, name) !== undefined) return undefined;
  const candidates = config.subsections("remote").flatMap((remote) => {
    const ref = destinationOf(config.getAll(`remote.${remote}.fetch`).map(parseRefspec), `refs/heads/${name}`);
    return ref !== undefined && refs.resolve(ref) ? [{ remote, ref }] : [];
  });
  const chosen =
    candidates.length > 1
      ? candidates.find(({ remote }) => remote === config.get("checkout.defaultRemote"))
      : candidates[0];
  if (!chosen && candidates.length > 1) {
    const problem = `'${name}' matched multiple (${candidates.length}) remote tracking branches`;
    const hint = `Name one, as in --track ${candidates[0]?.remote}/${name}, or set checkout.defaultRemote.`;
    throw new ReelError("ambiguous-revision", problem, { hint });
  }
  return chosen?.ref;
}

/** Fills in the branch to create, where the target is a remote's branch that was guessed or is to be tracked. */
function withImpliedBranch(repo: GitRepo, options: SwitchRequest): SwitchRequest {
  if (options.create !== undefined) return options;
  const guessed = guessRemoteBranch(repo, options);
  if (guessed) return { ...options, create: options.target, target: guessed };
  if (options.track === undefined) return options;
  const create = /^(?:refs\/)?(?:remotes\/)?[^/]+\/(.+)$/s.exec(options.target ?? "")?.[1];
  if (create === undefined)
    throw new ReelError("invalid-argument", "missing branch name", { hint: "Name the branch to create." });
  return { ...options, create };
}

/** False for a new branch or a detached HEAD at the same commit, which needs no look at the files. */
export function comparesFiles({ target, orphan, create, detach }: SwitchRequest): boolean {
  return target !== undefined || orphan === "empty" || !(create !== undefined || detach === true);
}

export async function switchHead(
  { repo, invocation }: Scope,
  target: ByteString | undefined,
  options: SwitchOptions,
): Promise<Switched> {
  refuseTogether({ create: options.create, detach: options.detach === true }, "create", "detach");
  refuseTogether(options, "force", "merge");
  if ((options.orphan || options.reset) && options.create === undefined)
    throw new ReelError("invalid-argument", "missing branch name", { hint: "Name the branch to create." });
  const request = withImpliedBranch(repo, { ...options, target });
  repo.requireWorkTree();
  const { switched, conflicts } = await transact(repo, invocation, async (tx) => {
    const [busy] = options.evenIfBusy ? [] : operationsInProgress(tx.state.files).filter((kind) => kind !== "bisect");
    if (busy)
      throw new ReelError("in-progress", `cannot switch branch in the middle of a ${busy}`, {
        hint: `Finish it, or use '${busy} --abort' or '--quit'.`,
      });
    const { toMerge, ...switched } = planSwitch(tx, request);
    const conflicts = toMerge ? await (await import("./carry-edits.js")).carryEdits(tx, ...toMerge) : [];
    if (await shelveAutostash(tx)) repo.environment.warn(AUTOSTASH_NOTES.shelved);
    return { switched, conflicts };
  });
  for (const path of conflicts) repo.environment.warn(`your changes to '${path}' are in conflict`);
  const commits = [switched.from, switched.to].map(({ commit }) => commit ?? ZERO_OID);
  return { ...switched, hookStatus: await runHook(repo, "post-checkout", [...commits, "1"]) };
}

function placeOf({ branch, head }: Transaction): Place {
  return { ref: branch ?? null, commit: head ?? null };
}

export function planSwitch(tx: Transaction, options: SwitchRequest): PlannedSwitch {
  const { repo } = tx;
  const { create, orphan, force, target = "HEAD" } = options;
  const from = placeOf(tx);

  const expanded = expandShorthand(repo, target);
  const named = `refs/heads/${expanded.replace(/^refs\/heads\//, target === expanded ? "$&" : "")}`;
  const existing = create === undefined && options.detach !== true && tx.state.refs.has(named) ? named : undefined;
  const created = create === undefined ? undefined : claimBranch(tx, create, options.reset, { evenIfCurrent: true });
  const staysUnborn = target === "HEAD" && from.commit === null && created !== undefined;
  if (!existing && !staysUnborn && tryResolveRevision(repo, target) === undefined) {
    throw new ReelError("unknown-revision", `invalid reference: ${target}`);
  }
  const commit = staysUnborn ? undefined : resolveCommit(repo, existing ?? target);
  if (!existing && !created && !options.detach) {
    throw new ReelError("invalid-argument", `a branch is expected, got '${target}'`, {
      hint: "Add --detach to look at that commit.",
    });
  }
  const place = existing && existing !== from.ref && branchesInUseElsewhere(repo).get(existing);
  if (place)
    throw new ReelError(
      "checked-out-elsewhere",
      `'${shortRefName(existing)}' is already used by worktree at '${place}'`,
    );

  const tree = commit === undefined || orphan === "empty" ? EMPTY_TREE : readCommit(repo.objects, commit).tree;
  let toMerge: PlannedSwitch["toMerge"];
  if (force) forceTree(tx, tree);
  else if (comparesFiles(options)) {
    requireNoConflicts(tx.index, "you need to resolve your current index first", 1);
    try {
      switchTrees(tx, tx.headTree, tree, "checkout");
    } catch (error) {
      // Only the guard's refusal lists paths, and it comes before anything is planned.
      if (!options.merge || !from.commit || !hasCode(error, "local-changes") || error.paths.length === 0) throw error;
      const name = from.ref ? shortRefName(from.ref) : abbreviator(repo)(from.commit);
      toMerge = [
        { tree: tx.headTree, name },
        { tree, name: expanded },
      ];
    }
  }

  const outcome = created === undefined ? "unchanged" : tx.state.refs.has(created) ? "reset" : "created";
  const upstream = created && commit && !orphan ? planBranch(tx, created, target, options.track) : undefined;
  const branch = created ?? existing;
  const destination = branch ? shortRefName(branch) : expanded;
  const message =
    repo.environment.variables.GIT_REFLOG_ACTION ??
    `checkout: moving from ${from.ref ? shortRefName(from.ref) : tx.head} to ${destination}`;
  if (branch) tx.switchHead(`ref: ${branch}`, message);
  else if (commit && (target !== "HEAD" || options.detach === true)) tx.switchHead(commit, message);
  clearMergeState(tx);
  return { from, to: placeOf(tx), branch: outcome, upstream: upstream ?? null, toMerge };
}
