// Puts the new entries of all reflogs in one order. Their times have only whole seconds, so ties need reasoning.
import type { ByteString } from "../../bytes.js";
import type { Oid } from "../../git/objects/object.js";
import type { ParsedEntry, ReflogTail } from "../state/reflog-marks.js";

export interface ReflogChange {
  /** The ref whose reflog has the entry. */
  readonly ref: ByteString;
  readonly entry: ParsedEntry;
  /** For an entry of HEAD, the branch that has the same entry, and so moved with it. */
  readonly branch?: ByteString | undefined;
}

function keyOf({ to, who, message }: ParsedEntry): string {
  return `${to} ${who.when.seconds} ${message}`;
}

/** Git logs a move of the current branch twice, in its reflog and in HEAD's. This pairs those twins. */
function findTwins(
  head: readonly ParsedEntry[],
  queues: ReadonlyMap<ByteString, ParsedEntry[]>,
): Map<ParsedEntry, ReflogChange> {
  const candidates = new Map<string, ReflogChange[]>();
  for (const [ref, entries] of queues) {
    if (!ref.startsWith("refs/heads/")) continue;
    for (const entry of entries)
      candidates.set(keyOf(entry), [...(candidates.get(keyOf(entry)) ?? []), { ref, entry }]);
  }
  const twins = new Map<ParsedEntry, ReflogChange>();
  for (const entry of head) {
    const twin = candidates.get(keyOf(entry))?.shift();
    if (twin) twins.set(entry, twin);
  }
  return twins;
}

export function orderReflogChanges(tails: ReadonlyMap<ByteString, ReflogTail>): ReflogChange[] {
  const { entries: head = [], modifiedAtMs: headModifiedAtMs = 0 } = tails.get("HEAD") ?? {};
  const byAge = [...tails].filter(([ref]) => ref !== "HEAD").sort(([, a], [, b]) => a.modifiedAtMs - b.modifiedAtMs);
  const queues = new Map(byAge.map(([ref, { entries }]) => [ref, [...entries]]));
  const twins = findTwins(head, queues);
  const paired = new Set([...twins.values()].map(({ entry }) => entry));
  const madeAt = new Map<Oid, number>();
  for (const [place, { to, makesCommit }] of head.entries()) if (makesCommit && !madeAt.has(to)) madeAt.set(to, place);

  const order: ReflogChange[] = [];
  const takeWhile = (isDue: (entry: ParsedEntry, ref: ByteString, isLast: boolean) => boolean): void => {
    const due: ReflogChange[] = [];
    for (const [ref, queue] of queues) {
      for (let entry = queue[0]; entry && isDue(entry, ref, queue.length === 1); entry = queue[0]) {
        due.push({ ref, entry });
        queue.shift();
      }
      if (queue.length === 0) queues.delete(ref);
    }
    for (const change of due.sort((a, b) => a.entry.who.when.seconds - b.entry.who.when.seconds)) order.push(change);
  };
  const take = (ref: ByteString, count: number): void => {
    for (const entry of queues.get(ref)?.splice(0, count) ?? []) if (!paired.has(entry)) order.push({ ref, entry });
  };

  for (const [place, entry] of head.entries()) {
    const { seconds } = entry.who.when;
    takeWhile((other, ref, isLast) => {
      if (paired.has(other) || other.rebase.finishes || other.who.when.seconds > seconds) return false;
      if (other.who.when.seconds < seconds) return true;
      // Within one second: not before its commit was made, nor if its file was written after HEAD's last entry.
      return (
        (madeAt.get(other.to) ?? -1) < place && !(isLast && (tails.get(ref)?.modifiedAtMs ?? 0) > headModifiedAtMs)
      );
    });
    const twin = twins.get(entry);
    const arrival = entry.rebase.returnsTo ?? `refs/heads/${entry.checkout?.to}`;
    if (twin) take(twin.ref, (queues.get(twin.ref)?.indexOf(twin.entry) ?? -1) + 1);
    else take(arrival, countUpTo(queues.get(arrival) ?? [], entry.to, paired));
    order.push({ ref: "HEAD", entry, branch: twin?.ref });
  }
  takeWhile(() => true);
  return order;
}

/** How many of a branch's entries must have happened for HEAD to find it at `oid`. */
function countUpTo(queue: readonly ParsedEntry[], oid: Oid, paired: ReadonlySet<ParsedEntry>): number {
  const stop = queue.findIndex((entry) => paired.has(entry) || entry.to === oid);
  const entry = queue[stop];
  return entry && !paired.has(entry) ? stop + 1 : 0;
}
