// A branch's upstream: setting it, and comparing with it.
import type { ByteString } from "../../bytes.js";
import { ReelError } from "../../errors.js";
import { shortRefName } from "../../git/refs/names.js";
import { trackingSourcesOf, upstreamOf } from "../../git/refs/upstream.js";
import type { GitRepo } from "../../git/repository.js";
import { graphOf } from "../../git/revisions/graph.js";
import { aheadBehind } from "../../git/revisions/walk.js";
import type { Transaction } from "../../history/transaction.js";

export interface Tracking {
  /** The upstream's short name. */
  readonly upstream: ByteString;
  /** Undefined if the upstream is gone. */
  readonly distance: { readonly ahead: number; readonly behind: number } | undefined;
}

export function trackingOf(repo: GitRepo, branch: ByteString | undefined): Tracking | undefined {
  const upstream = branch && upstreamOf(repo.config, branch);
  if (!branch || !upstream) return undefined;
  const [ours, theirs] = [repo.refs.resolve(branch), repo.refs.resolve(upstream)];
  return {
    upstream: shortRefName(upstream),
    distance: ours && theirs ? aheadBehind(graphOf(repo), ours, theirs) : undefined,
  };
}

/**
 * Makes a branch track the ref that it starts from: if `track` says so, or else as `branch.autoSetupMerge` does.
 * Returns the upstream's short name, if one was set.
 */
export function setUpTracking(
  tx: Transaction,
  name: ByteString,
  start: ByteString | undefined,
  track: boolean | undefined,
): ByteString | undefined {
  const { config } = tx.repo;
  const policy = config.get("branch.autoSetupMerge") ?? "true";
  const isNamedPolicy = ["always", "inherit", "simple"].includes(policy);
  if (track === false || (!track && !isNamedPolicy && config.getBoolean("branch.autoSetupMerge") === false))
    return undefined;

  const local = start?.startsWith("refs/heads/") ? start : undefined;
  const sources = start === undefined ? [] : trackingSourcesOf(config, start);
  if (sources.length > 1 && (track || policy !== "inherit")) {
    const hint = `It is fetched from ${sources.map(({ remote }) => remote).join(" and ")}. Pass --no-track, or mend their refspecs.`;
    throw new ReelError("bad-config", `not tracking: ambiguous information for ref '${start}'`, { hint });
  }
  let [source] = sources;
  if (local && (track || policy === "always")) source ??= { remote: ".", merge: local };
  if (!track && policy === "simple" && source?.merge !== `refs/heads/${name}`) source = undefined;
  if (!track && policy === "inherit") {
    const [remote, merge] = ["remote", "merge"].map(
      (key) => local && config.get(`branch.${shortRefName(local)}.${key}`),
    );
    source = remote && merge ? { remote, merge } : undefined;
  }
  if (!source && track) {
    const problem = `cannot set up tracking information; starting point '${start ?? "HEAD"}' is not a branch`;
    throw new ReelError("invalid-argument", problem);
  }
  if (!source || (source.remote === "." && source.merge === `refs/heads/${name}`)) return undefined;

  tx.setConfig(`branch.${name}.remote`, [source.remote]);
  tx.setConfig(`branch.${name}.merge`, [source.merge]);
  const rebases = config.get("branch.autoSetupRebase");
  if (rebases === "always" || rebases === (source.remote === "." ? "local" : "remote"))
    tx.setConfig(`branch.${name}.rebase`, ["true"]);
  return `${source.remote === "." ? "" : `${source.remote}/`}${shortRefName(source.merge)}`;
}
