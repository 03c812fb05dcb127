import type { ByteString } from "../../bytes.js";
import { refuseTogether } from "../../engine/api/arguments.js";
import { isRefused, updatesOf } from "../../engine/api/convert.js";
import type { Transfer } from "../../engine/api/notices.js";
import type { PushOptions } from "../../engine/api/options.js";
import type { RefUpdate } from "../../engine/api/results.js";
import type { Scope } from "../../engine/api/scope.js";
import { consultHook } from "../../engine/hooks.js";
import { withTarget } from "../../engine/remotes/connect.js";
import { defaultRemote, type Remote, remoteAt, remoteNames } from "../../engine/remotes/settings.js";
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
import { defaultRefspecs, type Objection, type Proposal, propose, tagsToFollow, whyForceIsNeeded } from "./ref-map.js";
import { openSubmodule, type Recursion, submoduleRecursion, unpushedSubmodules } from "./unpushed-submodules.js";

interface PushedRef extends Omit<Proposal, "isForced"> {
  readonly change: Transfer["change"];
  readonly reason?: ByteString | undefined;
}

interface Pushed {
  /** With no credentials. */
  readonly url: ByteString;
  readonly refs: readonly PushedRef[];
  /** The branches that were given an upstream, each with its short name. */
  readonly upstreams: readonly { readonly branch: ByteString; readonly upstream: ByteString }[];
}

/** A refusal is part of the result, not an error. */
export async function push(
  { repo, invocation }: Scope,
  remote: ByteString | undefined,
  refspecs: readonly ByteString[],
  options: PushOptions,
): Promise<RefUpdate[]> {
  const { all, tags } = options;
  refuseTogether(options, "all", "tags");
  if (all && refspecs.length > 0) throw new ReelError("invalid-argument", "--all can't be combined with refspecs");
  const wanted = [...refspecs, ...(all ? ["refs/heads/*"] : []), ...(tags ? ["refs/tags/*"] : [])];
  const pushes = await pushToEachUrl(repo, invocation, remote, wanted, options);
  await announce(pushes, options);
  return updatesOf(pushes.flatMap(({ refs }) => refs.map(transferOf)));
}

function orNull(oid: Oid): Oid | null {
  return oid === ZERO_OID ? null : oid;
}

function transferOf({ source, destination, from, to, change, reason }: PushedRef): Transfer {
  return { source: source ?? null, destination, from: orNull(from), to: orNull(to), change, reason: reason ?? null };
}

async function announce(pushes: readonly Pushed[], { onNotice, dryRun }: PushOptions): Promise<void> {
  for (const { url, refs, upstreams } of pushes) {
    await onNotice?.({ kind: "pushed", url, refs: refs.map(transferOf) });
    for (const tracking of dryRun ? [] : upstreams) await onNotice?.({ kind: "tracking", ...tracking });
  }
}

/** A submodule's push was asked for by its superproject, so `push.recurseSubmodules=only` does not hold it back. */
async function pushToEachUrl(
  repo: GitRepo,
  invocation: Invocation,
  named: ByteString | undefined,
  given: readonly ByteString[],
  options: PushOptions & { readonly isSubmodule?: true },
): Promise<Pushed[]> {
  const name = named ?? defaultRemote(repo, "push");
  const remote = remoteAt(repo, name);
  if (remote.isMirror && given.length > 0) {
    throw new ReelError("invalid-argument", `remote.${name}.mirror can't be combined with refspecs, --all or --tags`);
  }
  const configured = submoduleRecursion(repo);
  const recursion = configured === "only" && options.isSubmodule ? "on-demand" : configured;
  const { refspecs, setsUpstream } =
    given.length > 0 ? { refspecs: given, setsUpstream: false } : defaultRefspecs(repo, remote, name);
  const call = { continuation: {}, ...invocation };
  // A log that cannot be written must stop the push, not follow it.
  await transact(repo, call, () => {});

  const results: Pushed[] = [];
  for (const url of remote.pushUrls) {
    const listeners = { monitor: call.monitor, onMessage: options.terminal?.onRemoteText ?? repo.environment.warn };
    const refs = await withTarget(repo, { name: remote.name, url }, listeners, (target) =>
      send(repo, call, target, { remote, url, refspecs, recursion, options }),
    );
    const upstreams = await transact(repo, call, (tx) => {
      record(tx, remote, displayUrl(url), refs, remote.name === undefined ? onlyRemoteAt(repo, url) : remote);
      const branches = options.setUpstream || setsUpstream ? setUpstreams(tx, name, refs) : [];
      tx.endStep(`push to ${remote.name ?? displayUrl(url)}`);
      return branches;
    });
    results.push({ url: displayUrl(url), refs, upstreams });
  }
  return results;
}

interface PushRequest {
  readonly remote: Remote;
  readonly url: ByteString;
  readonly refspecs: readonly ByteString[];
  readonly recursion: Recursion;
  readonly options: PushOptions;
}

function judge(repo: GitRepo, { remote, options }: PushRequest, proposal: Proposal): PushedRef {
  const { isForced, ...ref } = proposal;
  // A deletion is sent even for a ref that is not listed, since the remote may be hiding it.
  if (ref.from === ref.to && ref.to !== ZERO_OID) return { ...ref, change: "none" };
  const lease = leaseFor(repo, remote, options.leases ?? [], ref.destination);
  const loss = whyForceIsNeeded(repo, proposal);
  const objection = (): Objection | undefined => {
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
async function pushSubmodule(repo: GitRepo, call: Invocation, request: PushRequest, path: ByteString): Promise<void> {
  const { remote, options } = request;
  const refspecs = remote.name === undefined || remote.isMirror || options.all ? [] : request.refspecs;
  const submodule = openSubmodule(repo, path);
  try {
    if (remote.name !== undefined) requireRemote(submodule, remote.name);
    const namesHead = refspecs.some((refspec) => /^\+?(?:HEAD|@)(?::|$)/.test(refspec));
    if (namesHead && submodule.refs.currentBranch() !== repo.refs.currentBranch())
      throw new ReelError("invalid-argument", "its HEAD is not on the same branch as the superproject's");
    const args = remote.name === undefined ? [] : [remote.name, ...refspecs];
    const { dryRun, onNotice, terminal } = options;
    const invocation = { command: "push", args, monitor: call.monitor, dryRun };
    const passed = {
      isSubmodule: true,
      pushOptions: pushOptionsFor(repo, options),
      dryRun,
      onNotice,
      terminal,
    } as const;
    const pushes = await pushToEachUrl(submodule, invocation, remote.name, refspecs, passed);
    const refused = pushes.flatMap(({ refs }) => refs).find(isRefused);
    if (refused) throw new ReelError("overlap", `${refused.destination} was rejected (${refused.reason})`);
    await announce(pushes, options);
  } catch (error) {
    if (!(error instanceof ReelError) || error.code === "aborted") throw error;
    const problem = `unable to push submodule '${path}': ${error.rawMessage}`;
    throw new ReelError(error.code, problem, { hint: "The superproject was not pushed.", cause: error });
  } finally {
    submodule.close();
  }
}

/** Returns only if the submodule commits that `tips` name can be fetched from somewhere. */
async function requireSubmodulesPushed(
  repo: GitRepo,
  call: Invocation,
  request: PushRequest,
  tips: readonly Oid[],
): Promise<void> {
  const unpushed = (): ByteString[] => unpushedSubmodules(repo, request.remote.name, tips);
  let paths = unpushed();
  if (paths.length > 0 && request.recursion !== "check") {
    for (const path of paths) await pushSubmodule(repo, call, request, path);
    paths = call.dryRun ? [] : unpushed();
  }
  if (paths.length === 0) return;
  throw new ReelError("not-found", `these submodules have commits that are on no remote: ${paths.join(", ")}`, {
    hint: "Push in each of them first. The superproject was not pushed.",
    paths,
  });
}

async function send(repo: GitRepo, call: Invocation, target: PushTarget, request: PushRequest): Promise<PushedRef[]> {
  const { monitor, dryRun } = call;
  const { remote, url, refspecs, recursion, options } = request;
  const state = new Map(target.refs.map(({ name, oid }) => [name, oid]));
  const proposals = propose(repo, remote, refspecs, state);
  if (proposals.length === 0 && state.size === 0 && !remote.isMirror && !options.all) {
    const hint = "Name a branch to push.";
    throw new ReelError("not-found", "No refs in common and none specified; doing nothing.", { hint, exitCode: 1 });
  }
  if (options.followTags ?? repo.config.getBoolean("push.followTags"))
    proposals.push(...tagsToFollow(repo, proposals, state));
  const refs = proposals.map((proposal) => judge(repo, request, proposal));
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
  if (recursion) await requireSubmodulesPushed(repo, call, request, include);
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

/** The remote whose tracking refs follow a push that was given a URL in place of a name. */
function onlyRemoteAt(repo: GitRepo, url: ByteString): Remote | undefined {
  const remotes = remoteNames(repo).map((name) => remoteAt(repo, name));
  const [only, other] = remotes.filter(({ pushUrls }) => pushUrls.includes(url));
  return other ? undefined : only;
}

function record(tx: Transaction, remote: Remote, url: ByteString, refs: readonly PushedRef[], tracked?: Remote): void {
  const standing = refs.filter((ref) => !isRefused(ref));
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
    const tracking = destinationOf(tracked?.fetch ?? [], destination);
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
