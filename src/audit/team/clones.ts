// All that this repository knows of every clone.
import type { ByteString } from "../../bytes.js";
import { ReelError } from "../../errors.js";
import { isOid, type Oid } from "../../git/objects/object.js";
import type { GitRepo } from "../../git/repository.js";
import type { History } from "../../history/history.js";
import type { Hashed } from "../../history/log/codec.js";
import type { Operation, StepRecord } from "../../history/log/records.js";
import { FAULT_REFS, PUBLISHED_REFS, SEEN_REFS } from "../../history/state/audit-refs.js";
import { type Monitor, report } from "../../progress.js";
import { displayUrl } from "../../transport/address.js";
import { Chain } from "../checks/chain.js";
import type { FoundSeal, SealVerdict } from "../seals/seals.js";
import { cloneIdOf, cloneNameOf, isCloneId, kinshipOf, shortDigest } from "./clone-id.js";
import { commitsSince, faultIn, followCommits, publishedName } from "./segments.js";

type Records = readonly Hashed<StepRecord>[];

const FAULTS = {
  rewritten: "it rewrote what it had published",
  withdrawn: "what it had published was removed from the server",
  damaged: "it published something that is not the rest of its log",
} as const;

export type FaultKind = keyof typeof FAULTS;

export interface Clone {
  readonly id: string;
  /** Has the id added where two clones share a name. */
  readonly name: ByteString;
  readonly isOwn: boolean;
  /** Those that passed. For this clone, its whole log. */
  readonly records: Records;
  readonly seals: readonly FoundSeal[];
  readonly faults: readonly ByteString[];
  /** What is worth knowing, but no fault. */
  readonly notes: readonly ByteString[];
}

export async function ownId({ repo, log }: History): Promise<string> {
  return cloneIdOf(repo, (await log.stateAt({ operation: 1, step: 1 })).tip.hash);
}

export function seenPrefix(url: ByteString): ByteString {
  return `${SEEN_REFS}${shortDigest(displayUrl(url))}/`;
}

/** The refs below `prefix`, by the rest of their names. */
export function refsBelow({ refs }: GitRepo, prefix: ByteString): Map<ByteString, Oid> {
  return new Map(
    [...refs.list(prefix)].flatMap(([name, value]) => (isOid(value) ? [[name.slice(prefix.length), value]] : [])),
  );
}

export function faultRef(id: string, kind: FaultKind, oid: Oid): ByteString {
  return `${FAULT_REFS}${id}/${kind}-${oid}`;
}

export function describeFault(id: string, kind: FaultKind, oid: Oid): ByteString {
  return `${FAULTS[kind]} (see ${faultRef(id, kind, oid)})`;
}

export function nameAt({ objects }: GitRepo, id: string, tip: Oid | undefined): ByteString {
  try {
    return tip === undefined ? id : publishedName(objects, tip);
  } catch (error) {
    faultIn(error);
    return id;
  }
}

/** How a clone is related to those among `others` that share half of its id. */
export function kinshipNotes(id: string, others: readonly Pick<Clone, "id" | "name">[]): ByteString[] {
  return others.flatMap((other) => {
    const kinship = kinshipOf(id, other.id);
    if (!kinship) return [];
    return kinship === "copy"
      ? `its log starts as that of ${other.name} (${other.id}) does: one directory is a copy of the other`
      : `its directory also held the log of ${other.name} (${other.id}): the log was replaced`;
  });
}

/** Checks every clone's records from the first. `own` is this clone's log. This clone comes first. */
export function readClones(repo: GitRepo, own: Pick<Clone, "records" | "seals">, monitor?: Monitor): Clone[] {
  const published = refsBelow(repo, PUBLISHED_REFS);
  const rejected = [...refsBelow(repo, FAULT_REFS)].map(([name, oid]) => {
    const [id = "", rest = ""] = name.split("/");
    const kind = (["rewritten", "withdrawn"] as const).find((known) => rest.startsWith(known)) ?? "damaged";
    return { id, kind, oid } as const;
  });
  const first = own.records[0];
  const self = first && cloneIdOf(repo, first.hash);
  const ids = [...new Set([self ?? "", ...published.keys(), ...rejected.map(({ id }) => id)])].filter(isCloneId);
  const clones = ids.map((id, done) => {
    report(monitor, "Reading clones", done, ids.length);
    const [tip, chain, isOwn] = [published.get(id), new Chain(), id === self];
    const charges = rejected.filter((fault) => fault.id === id);
    const faults = charges.map(({ kind, oid }) => describeFault(id, kind, oid));
    const records: Hashed<StepRecord>[] = [];
    try {
      const commits = (tip && commitsSince(repo.objects, undefined, tip)) || [];
      followCommits(repo.objects, id, commits, chain, ({ content, previous, hash }) => {
        records.push({ content, previous, hash });
      });
    } catch (error) {
      faults.push(`its records are damaged: ${faultIn(error)}`);
    }
    if (!isOwn)
      return { id, isOwn, name: nameAt(repo, id, tip ?? charges[0]?.oid), records, seals: chain.seals, faults };
    if (records.at(-1)?.hash !== own.records[records.length - 1]?.hash)
      faults.push("its log no longer holds what it published");
    return { id, isOwn, name: cloneNameOf(repo), ...own, faults };
  });
  return clones.map((clone) => ({
    ...clone,
    name: clones.some((other) => other !== clone && other.name === clone.name)
      ? `${clone.name} (${clone.id})`
      : clone.name,
    notes: kinshipNotes(clone.id, clones),
  }));
}

/** How many of a clone's records none of the good seals among `seals` vouches for. */
export function countUnsealed({ records }: Clone, { seals }: SealVerdict): number {
  const ends = seals.flatMap(({ status, sequence }) => (status === "good" ? [sequence] : []));
  return records.length - Math.max(0, ...ends);
}

/** Each of `wanted` is a whole name, or else the start of an id or a part of a name. None means every clone. */
export function selectClones(clones: readonly Clone[], wanted: readonly ByteString[]): readonly Clone[] {
  if (wanted.length === 0) return clones;
  const chosen = wanted.flatMap((text) => {
    const exact = clones.filter(({ name }) => name === text);
    const found =
      exact.length > 0 ? exact : clones.filter(({ id, name }) => id.startsWith(text) || name.includes(text));
    if (found.length > 0) return found;
    throw new ReelError("not-found", `no clone matches '${text}'`, {
      hint: "'reel audit verify --all-clones' lists the clones, and 'reel audit fetch' gathers them.",
    });
  });
  return clones.filter((clone) => chosen.includes(clone));
}

export function operationsIn(records: Records): Operation[] {
  const operations: (Operation & { steps: StepRecord[] })[] = [];
  for (const { content } of records) {
    if (content.header) operations.push({ ...content.header, id: content.operation, steps: [content] });
    else operations.at(-1)?.steps.push(content);
  }
  return operations;
}

/**
 * One timeline, oldest first. `itemsOf` gives an item for each of a clone's operations, or undefined to leave it out.
 * A clone's own order holds whatever its clock said, and what a copy shares with its original comes once.
 */
export function interleave<Item>(
  clones: readonly Clone[],
  itemsOf: (clone: Clone, operations: readonly Operation[]) => readonly (Item | undefined)[],
): Item[] {
  const shown = new Set<string | undefined>();
  const timed = clones.flatMap((clone) => {
    const operations = operationsIn(clone.records);
    const items = itemsOf(clone, operations);
    let time = Infinity;
    // From the end, since a log's first record is often younger than the observed work that follows it.
    const newestFirst = operations.toReversed().flatMap((operation, back) => {
      time = Math.min(time, operation.time);
      const item = items[operations.length - 1 - back];
      const hash = clone.records[(operation.steps.at(-1)?.sequence ?? 0) - 1]?.hash;
      if (item === undefined || shown.has(hash)) return [];
      shown.add(hash);
      return [{ item, time }];
    });
    return newestFirst.reverse();
  });
  return timed.sort((a, b) => a.time - b.time).map(({ item }) => item);
}
