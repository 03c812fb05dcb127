// `--force-with-lease`: a push may overwrite only what the user has seen.
import type { ByteString } from "../../bytes.js";
import type { Remote } from "../../engine/remotes/settings.js";
import { type Oid, ZERO_OID } from "../../git/objects/object.js";
import { peelTowards } from "../../git/objects/tag.js";
import { refCandidates } from "../../git/refs/names.js";
import { destinationOf } from "../../git/refs/refspec.js";
import type { GitRepo } from "../../git/repository.js";
import { graphOf } from "../../git/revisions/graph.js";
import { resolveRevision } from "../../git/revisions/resolve.js";
import type { Proposal } from "./ref-map.js";

interface Lease {
  /** What the remote's ref must hold. */
  readonly expected: Oid;
  /** The remote-tracking ref that says so, unless the user gave the value. */
  readonly tracking?: ByteString;
}

/** The lease that covers `ref`, if any. Each of `leases` is `ref`, `ref:value`, or empty for all. */
export function leaseFor(
  repo: GitRepo,
  remote: Remote,
  leases: readonly ByteString[],
  ref: ByteString,
): Lease | undefined {
  const own = leases.find((lease) => lease !== "" && refCandidates(lease.split(":")[0] ?? "").includes(ref));
  if (own === undefined && !leases.includes("")) return undefined;
  const value = own?.includes(":") ? own.slice(own.indexOf(":") + 1) : undefined;
  if (value !== undefined) return { expected: value === "" ? ZERO_OID : resolveRevision(repo, value) };
  const tracking = destinationOf(remote.fetch, ref);
  const expected = tracking && repo.refs.resolve(tracking);
  return expected ? { expected, tracking } : { expected: ZERO_OID };
}

/**
 * Whether the branch being pushed ever held the remote's commit. A fetch in the background renews a lease, though
 * nobody has seen what it brought; the branch's reflog shows whether that was taken in.
 */
export function wasTakenIn(repo: GitRepo, { source, destination, from, to }: Proposal, tracking: ByteString): boolean {
  const { objects, refs } = repo;
  const pushed = source === "HEAD" ? (refs.currentBranch() ?? source) : source;
  // A deletion or a bare revision has no reflog; the branch of the same name stands in.
  const entries = refs.readReflog(pushed === "HEAD" || pushed?.startsWith("refs/") ? pushed : destination);
  const fetchedAt = refs.readReflog(tracking).at(-1)?.who.when.seconds ?? 0;
  // The last entry before the fetch says where the branch stood then.
  const first = Math.max(
    0,
    entries.findLastIndex(({ who }) => who.when.seconds < fetchedAt),
  );
  const commitAt = (oid: Oid): Oid[] => {
    const target = objects.has(oid) ? peelTowards(objects, oid) : undefined;
    return target?.type === "commit" ? [target.oid] : [];
  };
  const held = [to, ...entries.slice(first).map((entry) => entry.to)].flatMap(commitAt);
  return commitAt(from).some((theirs) => held.some((ours) => graphOf(repo).isAncestor(theirs, ours)));
}
