// Fetches all clones' records. A copy that was accepted is only ever extended.
import type { ByteString } from "../../bytes.js";
import { type Listeners, withSource } from "../../engine/remotes/connect.js";
import { defaultRemote, remoteAt } from "../../engine/remotes/settings.js";
import { hasCode } from "../../errors.js";
import type { Oid } from "../../git/objects/object.js";
import { isComplete, receivePack } from "../../git/packs/receive/receive.js";
import type { GitRepo } from "../../git/repository.js";
import { graphOf } from "../../git/revisions/graph.js";
import { NO_TIP } from "../../history/log/log.js";
import { FAULT_REFS, PUBLISHED_REFS } from "../../history/state/audit-refs.js";
import { type Invocation, transact } from "../../history/transact.js";
import type { Transaction } from "../../history/transaction.js";
import type { Monitor } from "../../progress.js";
import { displayUrl } from "../../transport/address.js";
import type { FetchSource } from "../../transport/types.js";
import { Chain } from "../checks/chain.js";
import { isCloneId } from "./clone-id.js";
import { describeFault, type FaultKind, faultRef, nameAt, refsBelow, seenPrefix } from "./clones.js";
import { commitsSince, faultIn, followCommits, publishedEnd } from "./segments.js";

interface GatheredClone {
  readonly id: string;
  readonly name: ByteString;
  /** How many records are new here. */
  readonly records: number;
  readonly fault?: ByteString | undefined;
}

type Finding =
  { readonly records: number } | { readonly kind: FaultKind; readonly oid: Oid; readonly why?: ByteString };

/** A fault in one clone's records is part of the result, and does not hold up the others. */
export async function gatherRecords(
  repo: GitRepo,
  invocation: Invocation,
  { remote, onMessage }: Pick<Listeners, "onMessage"> & { readonly remote?: ByteString | undefined } = {},
): Promise<GatheredClone[]> {
  const { name: remoteName, url } = remoteAt(repo, remote ?? defaultRemote(repo, "fetch"));
  const { monitor } = invocation;
  // Read first: a push that ends during this fetch must not make the server look as if it had gone back.
  const seen = refsBelow(repo, seenPrefix(url));
  const offered = new Map<string, Oid>();
  const unusable = await withSource(repo, { name: remoteName, url }, { onMessage, monitor }, async (source) => {
    for (const { name, oid } of (await source.listRefs([PUBLISHED_REFS])).refs) {
      if (!name.startsWith(PUBLISHED_REFS)) continue;
      const id = name.slice(PUBLISHED_REFS.length);
      if (isCloneId(id)) offered.set(id, oid);
      else repo.environment.warn(`ignoring ${name}, which is not named after a clone`);
    }
    return download(repo, source, [...offered.values()], monitor);
  });
  const ids = [...new Set([...offered.keys(), ...seen.keys()])].filter(isCloneId).sort();
  return transact(repo, invocation, (tx) => {
    const clones = ids.map((id): GatheredClone => {
      const tip = offered.get(id);
      const fault = tip && unusable.get(tip);
      const result = fault ? { records: 0, fault } : settle(tx, id, seenPrefix(url) + id, seen.get(id), tip);
      return { id, name: nameAt(repo, id, tx.state.refs.get(PUBLISHED_REFS + id) ?? tip), ...result };
    });
    tx.endStep(`audit records from ${displayUrl(url)}`);
    return clones;
  });
}

/** Returns the tips whose objects were refused, with the reasons. */
async function download(
  repo: GitRepo,
  source: FetchSource,
  tips: readonly Oid[],
  monitor: Monitor | undefined,
): Promise<Map<Oid, ByteString>> {
  const { objects, shallow } = repo;
  const held = new Set([PUBLISHED_REFS, FAULT_REFS].flatMap((prefix) => [...refsBelow(repo, prefix).values()]));
  const haves = [...held].filter((oid) => objects.header(oid)?.type === "commit");
  const common = tips.filter((oid) => haves.includes(oid));
  const unusable = new Map<Oid, ByteString>();
  const get = async (wants: readonly Oid[]): Promise<void> => {
    try {
      await source.fetch({ wants, graph: graphOf(repo), tips: haves, common, shallow, includeTags: false }, (pack) =>
        receivePack(repo, pack, { tips: wants, monitor }),
      );
    } catch (error) {
      if (!hasCode(error, "corrupt-object", "missing-object")) throw error;
      for (const oid of wants) {
        if (wants.length > 1) await get([oid]);
        else unusable.set(oid, faultIn(error));
      }
    }
  };
  const wants = [...new Set(tips)].filter((oid) => !held.has(oid) && !(objects.has(oid) && isComplete(repo, [oid])));
  if (wants.length > 0) await get(wants);
  return unusable;
}

function settle(
  tx: Transaction,
  id: string,
  seenRef: ByteString,
  seen: Oid | undefined,
  tip: Oid | undefined,
): Pick<GatheredClone, "records" | "fault"> {
  const move = (ref: ByteString, to: Oid): void => {
    if (tx.state.refs.get(ref) !== to) tx.moveRef(ref, to, undefined);
  };
  if (tip === undefined && seen === undefined) return { records: 0 };
  const finding: Finding =
    tip === undefined
      ? { kind: "withdrawn", oid: seen ?? "" }
      : judge(tx.repo, id, tx.state.refs.get(PUBLISHED_REFS + id), seen, tip);
  if ("kind" in finding) {
    const { kind, oid, why } = finding;
    move(faultRef(id, kind, oid), oid);
    return { records: 0, fault: [describeFault(id, kind, oid), why].filter(Boolean).join(": ") };
  }
  if (tip !== undefined && finding.records > 0) move(PUBLISHED_REFS + id, tip);
  if (tip !== undefined && tx.state.refs.get(seenRef) === seen) move(seenRef, tip);
  return finding;
}

/** `kept` is the accepted copy, and `seen` what this server had before. It may lag behind another server. */
function judge({ objects }: GitRepo, id: string, kept: Oid | undefined, seen: Oid | undefined, tip: Oid): Finding {
  if (tip === kept) return { records: 0 };
  try {
    const commits = commitsSince(objects, kept, tip);
    if (!commits) {
      if (!kept || !commitsSince(objects, tip, kept)) return { kind: "rewritten", oid: tip };
      return seen && !commitsSince(objects, seen, tip) ? { kind: "withdrawn", oid: seen } : { records: 0 };
    }
    const start = kept === undefined ? NO_TIP : publishedEnd(objects, kept);
    const chain = new Chain(start);
    followCommits(objects, id, commits, chain);
    return { records: chain.tip.sequence - start.sequence };
  } catch (error) {
    return { kind: "damaged", oid: tip, why: faultIn(error) };
  }
}
