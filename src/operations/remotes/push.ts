import type { ByteString } from "../../bytes.js";
import { ZERO_OID } from "../../git/objects/object.js";
import { createPack } from "../../git/packs/create.js";
import { consultHook } from "../../git/programs.js";
import { shortRefName } from "../../git/refs/names.js";
import { destinationOf } from "../../git/refs/refspec.js";
import type { Repository } from "../../git/repository.js";
import { type Invocation, transact } from "../../history/transact.js";
import type { Transaction } from "../../history/transaction.js";
import { displayUrl } from "../../transport/address.js";
import type { PushTarget } from "../../transport/types.js";
import { type Listeners, withTarget } from "./connect.js";
import { defaultRefspecs, leasedValue, type Proposal, propose, tagsToFollow, whyForceIsNeeded } from "./push-map.js";
import { defaultRemote, type Remote, remoteAt } from "./settings.js";

export interface PushOptions extends Pick<Listeners, "onMessage"> {
  /** A name or a URL. */
  readonly remote?: ByteString | undefined;
  readonly refspecs?: readonly ByteString[];
  readonly force?: boolean | undefined;
  /** Force only where the remote holds what is expected. Each is `ref`, `ref:value`, or empty for every ref. */
  readonly leases?: readonly ByteString[];
  readonly atomic?: boolean | undefined;
  readonly followTags?: boolean | undefined;
  readonly setUpstream?: boolean | undefined;
  readonly noVerify?: boolean | undefined;
  readonly pushOptions?: readonly ByteString[];
}

export interface PushedRef extends Omit<Proposal, "isForced"> {
  /** "rejected" is reel's own refusal, and "declined" the remote's. */
  readonly change: "none" | "new" | "fast-forward" | "forced" | "deleted" | "rejected" | "declined";
  readonly reason?: ByteString | undefined;
}

export interface Pushed {
  /** With no credentials. */
  readonly url: ByteString;
  readonly refs: readonly PushedRef[];
  /** The branches that were given an upstream, each with its short name. */
  readonly upstreams: readonly { readonly branch: ByteString; readonly upstream: ByteString }[];
}

function isRefused({ change }: PushedRef): boolean {
  return change === "rejected" || change === "declined";
}

/** Pushes to each of the remote's URLs in turn. A refusal is part of the result, not an error. */
export async function push(repo: Repository, invocation: Invocation, options: PushOptions = {}): Promise<Pushed[]> {
  const name = options.remote ?? defaultRemote(repo, "push");
  const remote = remoteAt(repo, name);
  const { refspecs, setsUpstream } = options.refspecs?.length
    ? { refspecs: options.refspecs, setsUpstream: false }
    : defaultRefspecs(repo, remote, name);
  const call = { continuation: {}, ...invocation };
  // A log that cannot be written must stop the push, not follow it.
  await transact(repo, call, () => {});

  const results: Pushed[] = [];
  for (const url of remote.pushUrls) {
    const listeners = { ...options, monitor: call.monitor };
    const refs = await withTarget(repo, url, listeners, (target) =>
      send(repo, call, target, { remote, url, refspecs, options }),
    );
    const upstreams = await transact(repo, call, (tx) => {
      record(tx, remote, displayUrl(url), refs);
      const branches = options.setUpstream || setsUpstream ? setUpstreams(tx, name, refs) : [];
      tx.endStep(`push to ${remote.name ?? displayUrl(url)}`);
      return branches;
    });
    results.push({ url: displayUrl(url), refs, upstreams });
  }
  return results;
}

interface Errand {
  readonly remote: Remote;
  readonly url: ByteString;
  readonly refspecs: readonly ByteString[];
  readonly options: PushOptions;
}

function judge(repo: Repository, { remote, options }: Errand, proposal: Proposal): PushedRef {
  const { isForced, ...ref } = proposal;
  if (ref.from === ref.to) return { ...ref, change: "none" };
  const leased = leasedValue(repo, remote, options.leases ?? [], ref.destination);
  const loss = whyForceIsNeeded(repo, proposal);
  const reason =
    isForced || options.force
      ? undefined
      : leased === undefined
        ? loss
        : leased === ref.from
          ? undefined
          : "stale info";
  if (reason) return { ...ref, change: "rejected", reason };
  return {
    ...ref,
    change: ref.to === ZERO_OID ? "deleted" : ref.from === ZERO_OID ? "new" : loss ? "forced" : "fast-forward",
  };
}

async function send(
  repo: Repository,
  { monitor, dryRun }: Invocation,
  target: PushTarget,
  errand: Errand,
): Promise<PushedRef[]> {
  const { remote, url, refspecs, options } = errand;
  const state = new Map(target.refs.map(({ name, oid }) => [name, oid]));
  const proposals = propose(repo, remote, refspecs, state);
  if (options.followTags ?? repo.config.getBoolean("push.followTags"))
    proposals.push(...tagsToFollow(repo, proposals, state));
  const refs = proposals.map((proposal) => judge(repo, errand, proposal));
  const due = refs.filter((ref) => ref.change !== "none" && !isRefused(ref));
  if (!options.noVerify) {
    const input = due
      .map(({ source, to, destination, from }) => `${source ?? "(delete)"} ${to} ${destination} ${from}\n`)
      .join("");
    await consultHook(repo, "pre-push", [remote.name ?? url, url], { input });
  }
  if (options.atomic && refs.some(isRefused)) {
    return refs.map((ref) => (due.includes(ref) ? { ...ref, change: "rejected", reason: "atomic push failed" } : ref));
  }
  if (dryRun || due.length === 0) return refs;

  const include = due.map(({ to }) => to).filter((oid) => oid !== ZERO_OID);
  const refusals = await target.push(
    due.map(({ destination, from, to }) => ({ name: destination, from, to })),
    {
      atomic: options.atomic ?? false,
      pushOptions: options.pushOptions?.length ? options.pushOptions : repo.config.getAll("push.pushOption"),
      pack: (abilities) =>
        createPack(repo, { include, exclude: [...state.values(), ...target.haves], ...abilities, monitor }),
    },
  );
  return refs.map((ref) =>
    refusals.get(ref.destination) ? { ...ref, change: "declined", reason: refusals.get(ref.destination) } : ref,
  );
}

function record(tx: Transaction, remote: Remote, url: ByteString, refs: readonly PushedRef[]): void {
  const standing = refs.filter((ref) => !isRefused(ref));
  const orNull = (oid: string): string | null => (oid === ZERO_OID ? null : oid);
  const updates = standing
    .filter(({ change }) => change !== "none")
    .map(({ destination, from, to, change }) => ({
      ref: destination,
      from: orNull(from),
      to: orNull(to),
      isForced: change === "forced",
    }));
  if (updates.length > 0) tx.note({ type: "Pushed", remote: remote.name ?? url, url, updates });
  for (const { destination, to } of standing) {
    const tracking = destinationOf(remote.fetch, destination);
    if (!tracking?.startsWith("refs/remotes/")) continue;
    if (to === ZERO_OID) tx.deleteRef(tracking);
    else tx.moveRef(tracking, to, "update by push");
  }
}

function setUpstreams(tx: Transaction, remote: ByteString, refs: readonly PushedRef[]): Pushed["upstreams"] {
  return refs.flatMap((ref) => {
    const source = ref.source === "HEAD" ? tx.branch : ref.source;
    if (isRefused(ref) || !source?.startsWith("refs/heads/") || !ref.destination.startsWith("refs/heads/")) return [];
    const branch = shortRefName(source);
    tx.setConfig(`branch.${branch}.remote`, [remote]);
    tx.setConfig(`branch.${branch}.merge`, [ref.destination]);
    return [{ branch, upstream: `${displayUrl(remote)}/${shortRefName(ref.destination)}` }];
  });
}
