// Puts the new entries of all reflogs in one order. Their times have only whole seconds, so ties need reasoning.
import type { ByteString } from "../../bytes.js";
import type { Oid } from "../../git/objects/object.js";
import type { ReflogEntry } from "../../git/refs/reflog.js";
import type { ReflogNews } from "../state/reflog-marks.js";

export interface ReflogChange {
  /** The ref whose reflog has the entry. */
  readonly ref: ByteString;
  readonly entry: ReflogEntry;
  /** For an entry of HEAD, the branch that has the same entry, and so moved with it. */
  readonly branch?: ByteString | undefined;
}

export const CHECKOUT = /^checkout: moving from ([^ ]+) to (.+)$/s;
export const RETURN_TO_BRANCH = /\((?:finish|abort)\): returning to (refs\/.+)$/s;
export const MAKES_COMMIT =
  /^(?:commit|cherry-pick|revert|am)\b|: Merge made|\((?:pick|reword|edit|squash|fixup|merge|continue)\):/;

function keyOf({ to, who, message }: ReflogEntry): string {
  return `${to} ${who.when.seconds} ${message}`;
}

/** Pairs entries of HEAD with their twins in a branch's reflog. */
function findTwins(
  head: readonly ReflogEntry[],
  queues: ReadonlyMap<ByteString, ReflogEntry[]>,
): Map<ReflogEntry, ReflogChange> {
  const candidates = new Map<string, ReflogChange[]>();
  for (const [ref, entries] of queues) {
    if (!ref.startsWith("refs/heads/")) continue;
    for (const entry of entries)
      candidates.set(keyOf(entry), [...(candidates.get(keyOf(entry)) ?? []), { ref, entry }]);
  }
  const twins = new Map<ReflogEntry, ReflogChange>();
  for (const entry of head) {
    const twin = candidates.get(keyOf(entry))?.shift();
    if (twin) twins.set(entry, twin);
  }
  return twins;
}

export function orderReflogChanges(news: ReadonlyMap<ByteString, ReflogNews>): ReflogChange[] {
  const { entries: head = [], modifiedAtMs: headModifiedAtMs = 0 } = news.get("HEAD") ?? {};
  const byAge = [...news].filter(([ref]) => ref !== "HEAD").sort(([, a], [, b]) => a.modifiedAtMs - b.modifiedAtMs);
  const queues = new Map(byAge.map(([ref, { entries }]) => [ref, [...entries]]));
  const twins = findTwins(head, queues);
  const paired = new Set([...twins.values()].map(({ entry }) => entry));
  const madeAt = new Map<Oid, number>();
  for (const [place, { to, message }] of head.entries())
    if (MAKES_COMMIT.test(message) && !madeAt.has(to)) madeAt.set(to, place);

  const order: ReflogChange[] = [];
  const takeWhile = (isDue: (entry: ReflogEntry, ref: ByteString, isLast: boolean) => boolean): void => {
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
      if (paired.has(other) || other.message.includes("(finish): ") || other.who.when.seconds > seconds) return false;
      if (other.who.when.seconds < seconds) return true;
      // Within one second: not before its commit was made, nor if its file was written after HEAD's last entry.
      return (madeAt.get(other.to) ?? -1) < place && !(isLast && (news.get(ref)?.modifiedAtMs ?? 0) > headModifiedAtMs);
    });
    const twin = twins.get(entry);
    const arrival = RETURN_TO_BRANCH.exec(entry.message)?.[1] ?? `refs/heads/${CHECKOUT.exec(entry.message)?.[2]}`;
    if (twin) take(twin.ref, (queues.get(twin.ref)?.indexOf(twin.entry) ?? -1) + 1);
    else take(arrival, countUpTo(queues.get(arrival) ?? [], entry.to, paired));
    order.push({ ref: "HEAD", entry, branch: twin?.ref });
  }
  takeWhile(() => true);
  return order;
}

/** How many of a branch's entries must have happened for HEAD to find it at `oid`. */
function countUpTo(queue: readonly ReflogEntry[], oid: Oid, paired: ReadonlySet<ReflogEntry>): number {
  const stop = queue.findIndex((entry) => paired.has(entry) || entry.to === oid);
  const entry = queue[stop];
  return entry && !paired.has(entry) ? stop + 1 : 0;
}
