// Works out from the log which objects belong in the keep list.
import type { Oid } from "../../git/objects/object.js";
import type { History } from "../locked-history.js";
import { type Event, objectsNamedBy } from "../log/events.js";
import type { NewOperation } from "../log/records.js";
import { EMPTY_STATE, eventsBetween } from "../state/state.js";
import { formatSubstitutes, parseSubstitutes, Redaction, type Substitutes, substitutesPath } from "./expiry.js";
import { hasKeepList, keepObjects } from "./keep-list.js";

/** The trees in which an event holds files byte for byte. */
export function savedTreesOf(event: Event): Oid[] {
  return event.type === "FilesWritten" ? [event.from.raw, event.to.raw] : [];
}

/** What the present state needs, and what operations after `expiredUpTo`, or after the latest expiry, name. */
export async function neededObjects(
  { repo, log, state, loaded }: Pick<History, "repo" | "log" | "state" | "loaded">,
  expiredUpTo = 0,
): Promise<{ oids: Set<Oid>; substitutes: Substitutes }> {
  const named = new Set<Oid>();
  const substitutes = new Map<Oid, Oid | undefined>();
  const withoutFiles = new Set<number>();
  let upTo = expiredUpTo;
  for await (const { content } of log.backward()) {
    if (content.operation <= upTo) break;
    for (const event of content.events) {
      const released = withoutFiles.has(content.operation) ? savedTreesOf(event) : [];
      for (const oid of objectsNamedBy(event)) if (!released.includes(oid)) named.add(oid);
      if (event.type !== "ContentExpired") continue;
      for (const id of event.operations ?? []) withoutFiles.add(id);
      if (event.substitutes === null) upTo = Math.max(upTo, event.upTo);
      else if (repo.objects.has(event.substitutes)) {
        for (const entry of parseSubstitutes(repo.objects.readAs(event.substitutes, "blob").toString("latin1")))
          substitutes.set(...entry);
      }
    }
  }
  const redaction = new Redaction(substitutes);
  const present = [state, ...(loaded.others?.values() ?? [])].flatMap((seen) =>
    eventsBetween(EMPTY_STATE, seen).flatMap(objectsNamedBy),
  );
  return { oids: new Set([...present, ...[...named].flatMap((oid) => redaction.standIn(oid) ?? [])]), substitutes };
}

/** Makes the objects that `operations` name durable and safe from garbage collection. A lost list is made anew. */
export async function keepObjectsOf(
  history: History,
  operations: readonly NewOperation[],
  others: readonly Oid[] = [],
): Promise<void> {
  const oids = operations.flatMap(({ steps }) => steps.flatMap(({ events }) => events.flatMap(objectsNamedBy)));
  const lost = hasKeepList(history.repo) ? [] : (await neededObjects(history)).oids;
  await keepObjects(history.repo, history.locks, [...lost, ...oids, ...others]);
}

/** Replaces the list with what the log still needs, after an expiry. */
export async function rewriteKeepList(history: History): Promise<void> {
  const { repo, locks } = history;
  const { oids, substitutes } = await neededObjects(history);
  try {
    locks.replaceInPlace(substitutesPath(repo), formatSubstitutes(substitutes));
    await keepObjects(repo, locks, oids, { only: true });
  } finally {
    locks.clear();
  }
}
