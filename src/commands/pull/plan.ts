// The decisions of a pull. The fetch, and the merge or rebase, are operations of their own that continue one another.

import type { ByteString } from "../../bytes.js";
import { requireNoConflicts } from "../../engine/checkout/checkout-tree.js";
import type { FastForward } from "../../engine/merge-commit/options.js";
import { branchSetting, remoteAt } from "../../engine/remotes/settings.js";
import { CLEANLINESS_PROBLEMS, findLocalChanges } from "../../engine/sequencer/cleanliness.js";
import { ReelError } from "../../errors.js";
import { parseBoolean } from "../../git/config/config.js";
import type { Oid } from "../../git/objects/object.js";
import { destinationOf, parseRefspec } from "../../git/refs/refspec.js";
import { upstreamOf } from "../../git/refs/upstream.js";
import type { GitRepo } from "../../git/repository.js";
import { forkPoint } from "../../git/revisions/fork-point.js";
import { graphOf } from "../../git/revisions/graph.js";
import { readStateFiles } from "../../history/state/state-files.js";
import { type Invocation, transact } from "../../history/transact.js";

type RebaseMode = "merges" | "interactive" | boolean;

/** From the flag, else the settings; undefined if nothing says. */
export function rebaseMode(repo: GitRepo, flag: ByteString | boolean | undefined): RebaseMode | undefined {
  const value = flag ?? branchSetting(repo, "rebase").at(-1) ?? repo.config.get("pull.rebase");
  if (typeof value !== "string") return value;
  const mode = /^m(?:erges)?$/.test(value)
    ? "merges"
    : /^i(?:nteractive)?$/.test(value)
      ? "interactive"
      : parseBoolean(value);
  if (mode === undefined) throw new ReelError("invalid-argument", `invalid value for rebase: '${value}'`);
  return mode;
}

export function requireReadyToPull(repo: GitRepo): void {
  repo.requireWorkTree();
  requireNoConflicts(repo.readIndex(), "Pulling is not possible because you have unmerged files.");
  if (readStateFiles(repo).has("MERGE_HEAD")) {
    throw new ReelError("in-progress", "You have not concluded your merge (MERGE_HEAD exists).", {
      hint: "Commit it first, or run 'reel merge --abort'.",
    });
  }
}

/** A pull that will rebase refuses local changes before it fetches. */
export function requireCleanForRebase(
  repo: GitRepo,
  invocation: Invocation,
  autostash: boolean | undefined,
): Promise<void> {
  return transact(repo, invocation, (tx) => {
    const changes =
      (autostash ?? repo.config.getBoolean("rebase.autoStash")) || !tx.head ? undefined : findLocalChanges(tx);
    if (!changes) return;
    throw new ReelError("local-changes", `cannot pull with rebase: ${CLEANLINESS_PROBLEMS[changes]}`, {
      hint: "Commit or stash them, or pass --autostash.",
    });
  });
}

/** Where the current branch left the remote's, by that one's reflog. Ask before the fetch moves it. */
export function forkPointBeforeFetch(
  repo: GitRepo,
  remote: ByteString | undefined,
  refspec: ByteString | undefined,
): Oid | undefined {
  const [branch, head] = [repo.refs.currentBranch(), repo.refs.resolve("HEAD")];
  const source = refspec && `refs/heads/${parseRefspec(refspec).source.replace(/^(?:refs\/)?heads\//, "")}`;
  const named = remote && source && (remote === "." ? source : destinationOf(remoteAt(repo, remote).fetch, source));
  const tracking = remote && source ? named : branch && upstreamOf(repo.config, branch);
  return head && tracking && repo.refs.resolve(tracking) ? forkPoint(repo, tracking, head) : undefined;
}

type Relation = "unborn" | "behind" | "up-to-date" | "diverged";

function relationTo(repo: GitRepo, fetched: readonly Oid[], isRemoteNamed: boolean): Relation {
  if (fetched.length === 0) {
    const [upstream] = branchSetting(repo, "merge");
    if (upstream !== undefined && !isRemoteNamed) {
      throw new ReelError("not-found", `the current branch's upstream, '${upstream}', is not on the remote`, {
        hint: "It may have been deleted. Choose another with 'reel branch -u <remote>/<branch>'.",
        exitCode: 1,
      });
    }
    throw new ReelError(
      "not-found",
      "there is no branch to pull: none was named, and the current one has no upstream among those fetched",
      {
        hint: "Run 'reel pull <remote> <branch>', or set an upstream with 'reel branch -u <remote>/<branch>'.",
        exitCode: 1,
      },
    );
  }
  const [head, graph] = [repo.refs.resolve("HEAD"), graphOf(repo)];
  if (head === undefined) return "unborn";
  if (fetched.length === 1 && fetched.every((commit) => graph.isAncestor(head, commit))) return "behind";
  return fetched.every((commit) => graph.isAncestor(commit, head)) ? "up-to-date" : "diverged";
}

/** The commit after which the current branch's own work begins. */
function rebaseUpstream(repo: GitRepo, onto: Oid, fork: Oid | undefined): Oid {
  const head = repo.refs.resolve("HEAD");
  const graph = graphOf(repo);
  return fork === undefined || (head && graph.isAncestor(fork, head) && graph.isAncestor(fork, onto)) ? onto : fork;
}

interface Fetched {
  readonly toMerge: readonly Oid[];
  readonly fork: Oid | undefined;
  readonly mode: RebaseMode | undefined;
  /** Whether the caller asked for the mode, which then outranks `pull.ff=only`. */
  readonly isModeGiven: boolean;
  readonly isRemoteNamed: boolean;
  readonly fastForward?: FastForward | undefined;
  readonly autostash?: boolean | undefined;
}

type PullPlan =
  | { readonly by: "merge"; readonly fastForward: FastForward | undefined; readonly autostash: boolean | undefined }
  | { readonly by: "rebase"; readonly onto: Oid; readonly upstream: Oid };

function configuredPolicy({ config }: GitRepo, isModeGiven: boolean): FastForward | undefined {
  const setting = config.get("pull.ff");
  if (setting === "only") return isModeGiven ? "allow" : "only";
  return setting ? (config.getBoolean("pull.ff") ? "allow" : "never") : undefined;
}

/** How to take in what was fetched. */
export function planPull(repo: GitRepo, { toMerge, fork, mode, isModeGiven, ...given }: Fetched): PullPlan {
  const relation = relationTo(repo, toMerge, given.isRemoteNamed);
  const policy = given.fastForward ?? configuredPolicy(repo, isModeGiven);
  if (relation === "diverged" && mode === undefined && !policy) {
    throw new ReelError("invalid-argument", "Need to specify how to reconcile divergent branches.", {
      hint: "Pass --rebase, --no-rebase (to merge) or --ff-only, or set pull.rebase.",
    });
  }
  const [onto, another] = toMerge;
  if (!mode || policy === "only" || relation === "unborn" || relation === "behind" || onto === undefined) {
    const autostash = given.autostash ?? (mode ? repo.config.getBoolean("rebase.autoStash") : undefined);
    return { by: "merge", fastForward: mode && relation === "behind" ? "only" : policy, autostash };
  }
  if (another !== undefined) throw new ReelError("invalid-argument", "Cannot rebase onto multiple branches.");
  return { by: "rebase", onto, upstream: rebaseUpstream(repo, onto, fork) };
}
