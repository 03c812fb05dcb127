import type { ByteString } from "../../bytes.js";
import { consultHook } from "../../engine/hooks.js";
import { type Listeners, withTarget } from "../../engine/remotes/connect.js";
import { defaultRemote, type Remote, remoteAt } from "../../engine/remotes/settings.js";
import { ReelError } from "../../errors.js";
import { type Oid, ZERO_OID } from "../../git/objects/object.js";
import { createPack } from "../../git/packs/write/create.js";
import { shortRefName } from "../../git/refs/names.js";
import { destinationOf } from "../../git/refs/refspec.js";
import type { GitRepo } from "../../git/repository.js";
import { type Invocation, transact } from "../../history/transact.js";
import type { Transaction } from "../../history/transaction.js";
import { displayUrl } from "../../transport/address.js";
import type { PushTarget } from "../../transport/types.js";
import { requireRemote } from "../remote/run.js";
import { leaseFor, wasTakenIn } from "./lease.js";
import { defaultRefspecs, type Proposal, propose, tagsToFollow, whyForceIsNeeded } from "./ref-map.js";
import { openSubmodule, type Recursion, submoduleRecursion, unpushedSubmodules } from "./unpushed-submodules.js";

export interface PushOptions extends Pick<Listeners, "onMessage"> {
  /** A name or a URL. */
  readonly remote?: ByteString | undefined;
  readonly refspecs?: readonly ByteString[];
  /** Whether `refspecs` stand for every branch. */
  readonly all?: boolean | undefined;
  /** A submodule's push was asked for by its superproject, so `push.recurseSubmodules=only` does not hold it back. */
  readonly isSubmodule?: boolean;
  readonly force?: boolean | undefined;
  /** Force only where the remote holds what is expected. Each is `ref`, `ref:value`, or empty for every ref. */
  readonly leases?: readonly ByteString[];
  /** A lease also needs the remote's commit to have been in the local branch. */
  readonly forceIfIncludes?: boolean | undefined;
  readonly atomic?: boolean | undefined;
  readonly followTags?: boolean | undefined;
  readonly setUpstream?: boolean | undefined;
  readonly noVerify?: boolean | undefined;
  readonly pushOptions?: readonly ByteString[];
  /** Hears of each push that is made in a submodule. */
  readonly onSubmodule?: ((pushed: Pushed) => unknown) | undefined;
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
export async function push(repo: GitRepo, invocation: Invocation, options: PushOptions = {}): Promise<Pushed[]> {
  const name = options.remote ?? defaultRemote(repo, "push");
  const remote = remoteAt(repo, name);
  if (remote.isMirror && options.refspecs?.length) {
    throw new ReelError("invalid-argument", `remote.${name}.mirror can't be combined with refspecs, --all or --tags`);
  }
  const configured = submoduleRecursion(repo);
  const recursion = configured === "only" && options.isSubmodule ? "on-demand" : configured;
  const { refspecs, setsUpstream } = options.refspecs?.length
    ? { refspecs: options.refspecs, setsUpstream: false }
    : defaultRefspecs(repo, remote, name);
  const call = { continuation: {}, ...invocation };
  // A log that cannot be written must stop the push, not follow it.
  await transact(repo, call, () => {});

  const results: Pushed[] = [];
  for (const url of remote.pushUrls) {
    const listeners = { ...options, monitor: call.monitor };
    const refs = await withTarget(repo, { name: remote.name, url }, listeners, (target) =>
      send(repo, call, target, { remote, url, refspecs, recursion, options }),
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
  readonly recursion: Recursion;
  readonly options: PushOptions;
}

function judge(repo: GitRepo, { remote, options }: Errand, proposal: Proposal): PushedRef {
  const { isForced, ...ref } = proposal;
  // A deletion is sent even for a ref that is not listed, since the remote may be hiding it.
  if (ref.from === ref.to && ref.to !== ZERO_OID) return { ...ref, change: "none" };
  const lease = leaseFor(repo, remote, options.leases ?? [], ref.destination);
  const loss = whyForceIsNeeded(repo, proposal);
  const objection = (): ByteString | undefined => {
    if (!lease) return loss;
    if (lease.expected !== ref.from) return "stale info";
    const mustInclude = options.forceIfIncludes ?? repo.config.getBoolean("push.useForceIfIncludes");
    const isUnseen = mustInclude && lease.tracking && !wasTakenIn(repo, proposal, lease.tracking);
    return isUnseen ? "remote ref updated since checkout" : undefined;
  };
  const reason = isForced || options.force ? undefined : objection();
  if (reason) return { ...ref, change: "rejected", reason };
  return {
    ...ref,
    change: ref.to === ZERO_OID ? "deleted" : ref.from === ZERO_OID ? "new" : loss ? "forced" : "fast-forward",
  };
}

/** An empty value of the setting clears the earlier ones. */
function pushOptionsFor({ config }: GitRepo, { pushOptions }: PushOptions): readonly ByteString[] {
  const configured = config.getAll("push.pushOption");
  return pushOptions?.length ? pushOptions : configured.slice(configured.lastIndexOf("") + 1);
}

/** Pushes a submodule to its remote of the same name, with the same refspecs. That is an operation in its own log. */
async function pushSubmodule(repo: GitRepo, call: Invocation, errand: Errand, path: ByteString): Promise<void> {
  const { remote, options } = errand;
  const refspecs = remote.name === undefined || remote.isMirror || options.all ? [] : errand.refspecs;
  const submodule = openSubmodule(repo, path);
  try {
    if (remote.name !== undefined) requireRemote(submodule, remote.name);
    const namesHead = refspecs.some((refspec) => /^\+?(?:HEAD|@)(?::|$)/.test(refspec));
    if (namesHead && submodule.refs.currentBranch() !== repo.refs.currentBranch())
      throw new ReelError("invalid-argument", "its HEAD is not on the same branch as the superproject's");
    const args = remote.name === undefined ? [] : [remote.name, ...refspecs];
    const pushes = await push(
      submodule,
      { command: "push", args, monitor: call.monitor, dryRun: call.dryRun },
      {
        remote: remote.name,
        refspecs,
        isSubmodule: true,
        pushOptions: pushOptionsFor(repo, options),
        onMessage: options.onMessage,
        onSubmodule: options.onSubmodule,
      },
    );
    const refused = pushes.flatMap(({ refs }) => refs).find(isRefused);
    if (refused) throw new ReelError("overlap", `${refused.destination} was rejected (${refused.reason})`);
    for (const pushed of pushes) await options.onSubmodule?.(pushed);
  } catch (error) {
    if (!(error instanceof ReelError) || error.code === "aborted") throw error;
    const problem = `unable to push submodule '${path}': ${error.rawMessage}`;
    throw new ReelError(error.code, problem, { hint: "The superproject was not pushed.", cause: error });
  } finally {
    submodule.close();
  }
}

/** Returns only if the submodule commits that `tips` name can be fetched from somewhere. */
async function settleSubmodules(repo: GitRepo, call: Invocation, errand: Errand, tips: readonly Oid[]): Promise<void> {
  const unpushed = (): ByteString[] => unpushedSubmodules(repo, errand.remote.name, tips);
  let paths = unpushed();
  if (paths.length > 0 && errand.recursion !== "check") {
    for (const path of paths) await pushSubmodule(repo, call, errand, path);
    paths = call.dryRun ? [] : unpushed();
  }
  if (paths.length === 0) return;
  throw new ReelError("not-found", `these submodules have commits that are on no remote: ${paths.join(", ")}`, {
    hint: "Push in each of them first. The superproject was not pushed.",
    paths,
  });
}

async function send(repo: GitRepo, call: Invocation, target: PushTarget, errand: Errand): Promise<PushedRef[]> {
  const { monitor, dryRun } = call;
  const { remote, url, refspecs, recursion, options } = errand;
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
  const include = due.map(({ to }) => to).filter((oid) => oid !== ZERO_OID);
  if (recursion) await settleSubmodules(repo, call, errand, include);
  if (recursion === "only") return [];
  if (dryRun || due.length === 0) return refs;

  const refusals = await target.push(
    due.map(({ destination, from, to }) => ({ name: destination, from, to })),
    {
      atomic: options.atomic ?? false,
      pushOptions: pushOptionsFor(repo, options),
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
    .filter(({ from, to }) => from !== to)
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
