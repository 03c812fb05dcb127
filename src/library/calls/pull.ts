import type { ByteString } from "../../bytes.js";
import { fetchRemotes } from "../../commands/fetch/run.js";
import {
  forkPointBeforeFetch,
  planPull,
  rebaseMode,
  requireCleanForRebase,
  requireReadyToPull,
} from "../../commands/pull/plan.js";
import type { PullOptions } from "../../engine/api/options.js";
import type { Outcome } from "../../engine/api/results.js";
import { ReelError } from "../../errors.js";
import { type GitRepo, openGitRepo } from "../../git/repository.js";
import type { Invocation } from "../../history/transact.js";
import { displayUrl } from "../../transport/address.js";
import { flagsOf, remoteAnd } from "../command-line.js";
import type { Scope } from "../legacy.js";
import { MERGE_SPELLINGS, merge } from "./merge.js";
import { rebase } from "./rebase.js";

export async function pull(scope: Scope, remote: ByteString | undefined, options: PullOptions): Promise<Outcome> {
  const flags = flagsOf<PullOptions>(options, { ...MERGE_SPELLINGS, refspecs: null });
  const call = scope.invocation(["pull", ...flags, ...remoteAnd(remote, options.refspecs)], options);
  // As in Git, the fetch and the merge both write this into their reflog entries.
  const { environment } = scope.repo;
  const action = environment.variables.GIT_REFLOG_ACTION ?? ["pull", ...call.args.map(displayUrl)].join(" ");
  const autostash = options.autostash ?? scope.repo.config.getBoolean("pull.autoStash");
  const repo = openGitRepo({ ...environment, variables: { ...environment.variables, GIT_REFLOG_ACTION: action } });
  return fetchAndJoin(repo, { ...call, continuation: {} }, remote, { ...options, autostash }).finally(() =>
    repo.close(),
  );
}

/** Git's pull exits with 1 however its fetch failed. */
function asFailedPull(error: unknown): never {
  if (!(error instanceof ReelError) || error.code === "aborted") throw error;
  const { code, rawMessage, hint, paths, cause } = error;
  throw new ReelError(code, rawMessage, { hint, paths, cause, exitCode: 1 });
}

async function fetchAndJoin(
  repo: GitRepo,
  call: Invocation,
  remote: ByteString | undefined,
  options: PullOptions,
): Promise<Outcome> {
  const { terminal, onNotice, signoff, sign, strategies, strategyOptions } = options;
  requireReadyToPull(repo);
  const mode = rebaseMode(repo, terminal?.editsTodo ? "interactive" : options.rebase);
  if (mode) await requireCleanForRebase(repo, call, options.autostash);
  const fork = mode ? forkPointBeforeFetch(repo, remote, options.refspecs?.[0]) : undefined;
  const { updates, toMerge } = await fetchRemotes(repo, call, remote ?? null, options).catch(asFailedPull);
  if (updates.some(({ refusal }) => refusal !== null))
    throw new ReelError("overlap", "some local refs could not be updated", { exitCode: 1 });

  const plan = planPull(repo, {
    ...options,
    mode,
    isModeGiven: options.rebase !== undefined,
    isRemoteNamed: remote !== undefined,
    toMerge,
    fork,
  });
  const scope = { repo, invocation: () => call };
  if (plan.by === "merge")
    return merge(scope, "FETCH_HEAD", { ...options, fastForward: plan.fastForward, autostash: plan.autostash });
  return rebase(scope, plan.upstream, {
    onto: plan.onto,
    merges: mode === "merges" ? "keep" : undefined,
    autostash: options.autostash,
    strategy: strategies?.at(-1),
    strategyOptions,
    signoff,
    sign,
    onNotice,
    terminal: { ...terminal, editsTodo: mode === "interactive" },
  });
}
