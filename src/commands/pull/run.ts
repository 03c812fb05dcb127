import type { ByteString } from "../../bytes.js";
import type { PullOptions } from "../../engine/api/options.js";
import type { Outcome } from "../../engine/api/results.js";
import type { Scope } from "../../engine/api/scope.js";
import { ReelError } from "../../errors.js";
import { openGitRepo } from "../../git/repository.js";
import { displayUrl } from "../../transport/address.js";
import { fetchRemotes } from "../fetch/run.js";
import { merge } from "../merge/run.js";
import { rebase } from "../rebase/run.js";
import { forkPointBeforeFetch, planPull, rebaseMode, requireCleanForRebase, requireReadyToPull } from "./plan.js";

export async function pull(scope: Scope, remote: ByteString | undefined, options: PullOptions): Promise<Outcome> {
  const { invocation } = scope;
  // As in Git, the fetch and the merge both write this into their reflog entries.
  const { environment } = scope.repo;
  const action = environment.variables.GIT_REFLOG_ACTION ?? ["pull", ...invocation.args.map(displayUrl)].join(" ");
  const autostash = options.autostash ?? scope.repo.config.getBoolean("pull.autoStash");
  const repo = openGitRepo({ ...environment, variables: { ...environment.variables, GIT_REFLOG_ACTION: action } });
  return fetchAndJoin({ repo, invocation: { ...invocation, continuation: {} } }, remote, {
    ...options,
    autostash,
  }).finally(() => repo.close());
}

/** Git's pull exits with 1 however its fetch failed. */
function asFailedPull(error: unknown): never {
  if (!(error instanceof ReelError) || error.code === "aborted") throw error;
  const { code, rawMessage, hint, paths, cause } = error;
  throw new ReelError(code, rawMessage, { hint, paths, cause, exitCode: 1 });
}

async function fetchAndJoin(scope: Scope, remote: ByteString | undefined, options: PullOptions): Promise<Outcome> {
  const { repo, invocation } = scope;
  const { terminal, onNotice, signoff, sign, strategies, strategyOptions } = options;
  requireReadyToPull(repo);
  const mode = rebaseMode(repo, terminal?.editsTodo ? "interactive" : options.rebase);
  if (mode) await requireCleanForRebase(repo, invocation, options.autostash);
  const fork = mode ? forkPointBeforeFetch(repo, remote, options.refspecs?.[0]) : undefined;
  const { updates, toMerge } = await fetchRemotes(repo, invocation, remote ?? null, options).catch(asFailedPull);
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
