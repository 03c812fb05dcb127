// Changes that no reflog shows: splits them into operations, and places each among those that reflogs do show.

import type { ByteString } from "../../bytes.js";
import { indexEntry } from "../../git/index/entry.js";
import type { Oid } from "../../git/objects/object.js";
import type { ObjectStore } from "../../git/objects/store.js";
import { ancestorsOf, isInside } from "../../git/paths.js";
import { isPerWorktree } from "../../git/refs/names.js";
import { treeChanges } from "../../git/trees/changes.js";
import type { Event, IndexChanged } from "../log/events.js";
import { editIndexState } from "../state/index-state.js";
import { STASH_LIST, STASH_REF } from "../state/state-files.js";
import { type Evidence, type Moment, SLACK_MS } from "./evidence.js";
import type { ObservedOperation } from "./grouping.js";
import { describeRemainder, isPrefetch } from "./remainder.js";
import type { Description } from "./step-builder.js";

type RefMoved = Extract<Event, { type: "RefMoved" }>;

/** One command's worth of such changes. */
export interface Unlogged extends Moment {
  readonly description: Description;
  readonly events: readonly Event[];
}

/** The operation that has these events as its one step. */
export function operationOf(
  { kind, command, label }: Description,
  events: readonly Event[],
  atMs?: number,
): ObservedOperation {
  return { command, who: undefined, atMs, isOnlyStateFiles: kind === "state-files", steps: [{ label, events }] };
}

/** This many refs with the same file time were written by one command. */
const BULK = 5;
/** The longest pause between two refs of one command. */
const GAP_MS = 50;

function eventsOf({ steps }: ObservedOperation): Event[] {
  return steps.flatMap(({ events }) => events);
}

export function isAboutStashes(event: Event): boolean {
  return event.type === "RefMoved"
    ? event.ref === STASH_REF
    : event.type === "StateFileChanged" && event.name === STASH_LIST;
}

/** Whether this move can be a command of its own. A bisection's or a rebase's refs belong with its state files. */
export function standsAlone(event: Event): event is RefMoved {
  return event.type === "RefMoved" && event.ref !== STASH_REF && !isPerWorktree(event.ref);
}

/** Splits moves by the command that made them. `git tag` makes one ref at a time; a deletion or a fetch can take many. */
export function partRefs(moves: readonly RefMoved[], evidence: Evidence): Unlogged[] {
  const timed = moves
    .map((move) => ({
      move,
      ...(move.to === null ? evidence.ofDeletedRef(move.ref) : evidence.ofWrittenRef(move.ref, move.to)),
    }))
    .sort((a, b) => a.atMs - b.atMs);
  const counts = new Map<number, number>();
  for (const { atMs } of timed) counts.set(atMs, (counts.get(atMs) ?? 0) + 1);
  const parts: (Moment & { events: Event[] })[] = [];
  const open = new Map<string, { atMs: number; events: Event[] }>();
  for (const { move, ...moment } of timed) {
    const isOneOfMany = move.to === null || evidence.wasFetched(move.ref) || (counts.get(moment.atMs) ?? 0) >= BULK;
    const kind = isPrefetch(move) ? "prefetch" : isOneOfMany ? describeRemainder([move]).label : move.ref;
    const part = open.get(kind);
    if (part && (kind === "prefetch" || moment.atMs - part.atMs <= GAP_MS)) {
      part.events.push(move);
      part.atMs = moment.atMs;
    } else {
      const fresh = { ...moment, events: [move] };
      open.set(kind, fresh);
      parts.push(fresh);
    }
  }
  return parts.map((part) => ({ ...part, description: describeRemainder(part.events) }));
}

/** When the newest staged blob was stored. The index's own time is a last resort, since `git status` renews it. */
export function timeOfStaging(objects: ObjectStore, event: IndexChanged, evidence: Evidence): number {
  const times = treeChanges(objects, event.from, event.to)
    .slice(0, 100)
    .map(({ after }) => (after ? evidence.ofObject(after.oid) : undefined) ?? Infinity);
  return Math.min(evidence.ofIndex(), times.length > 0 ? Math.max(...times) : Infinity);
}

/** Whether the part builds on what the operation did, and so came after it whatever the times say. */
function follows({ events }: Unlogged, operation: ObservedOperation): boolean {
  const earlier = eventsOf(operation);
  const refs = new Set(events.flatMap((event) => (event.type === "RefMoved" ? [event.ref] : [])));
  const targets = new Set(events.flatMap((event) => (event.type === "RefMoved" && event.to ? [event.to] : [])));
  const files = new Set(events.flatMap((event) => (event.type === "StateFileChanged" ? [event.name] : [])));
  return earlier.some((event) => {
    if (event.type === "StateFileChanged") return files.has(event.name);
    if (event.type === "RefMoved") return refs.has(event.ref) || (operation.makesCommit && targets.has(event.to ?? ""));
    if (event.type !== "HeadSwitched") return false;
    return [event.from, event.to].some((value) => refs.has(value?.slice("ref: ".length) ?? ""));
  });
}

/** Whether the part deleted a ref such as `a`, without which the operation could not have made `a/b`. */
function makesRoomFor({ events }: Unlogged, operation: ObservedOperation): boolean {
  const made = eventsOf(operation).flatMap((event) => (event.type === "RefMoved" && !event.from ? [event.ref] : []));
  const clashes = (a: ByteString, b: ByteString): boolean => a !== b && (isInside(a, b) || isInside(b, a));
  return events.some((event) => event.type === "RefMoved" && !event.to && made.some((ref) => clashes(ref, event.ref)));
}

function isLater(operation: ObservedOperation, part: Unlogged): boolean {
  if (makesRoomFor(part, operation)) return true;
  return (part.isDate && operation.who ? operation.who.when.seconds * 1000 : (operation.atMs ?? 0)) > part.atMs;
}

/** A fetch leaves no reflog entry for the refs that it prunes, or for tags. */
function isPartOfFetch(part: Unlogged, { command, atMs = 0 }: ObservedOperation, evidence: Evidence): boolean {
  if (!["fetch", "pull"].includes(command) || Math.abs(atMs - part.atMs) > SLACK_MS) return false;
  return part.events.every(
    (event) =>
      event.type === "RefMoved" &&
      (event.ref.startsWith("refs/remotes/")
        ? event.to !== null || part.atMs <= atMs
        : event.to !== null && evidence.wasFetched(event.ref)),
  );
}

/** Rewrites both so that the staging comes first. Undefined unless the operation leaves staged paths alone. */
function stagedBefore(
  objects: ObjectStore,
  staging: IndexChanged,
  operation: ObservedOperation,
): [IndexChanged, ObservedOperation] | undefined {
  const changes = eventsOf(operation).filter((event) => event.type === "IndexChanged");
  const [first] = changes;
  if (!first) return [staging, operation];
  const isPlain = [staging, ...changes].every(({ added, removed }) => added.length + removed.length === 0);
  if (!isPlain || !["checkout", "commit", "merge", "pull"].includes(operation.command)) return undefined;
  const staged = treeChanges(objects, staging.from, staging.to);
  const edits = new Map(staged.map(({ path, after }) => [path, after ? [indexEntry(path, after)] : []]));
  const above = new Set(staged.flatMap(({ path }) => ancestorsOf(path)));
  const overlaps = changes
    .flatMap(({ from, to }) => treeChanges(objects, from, to))
    .some(({ path }) => above.has(path) || [path, ...ancestorsOf(path)].some((name) => edits.has(name)));
  if (overlaps) return undefined;
  const edited = (tree: Oid): Oid => editIndexState(objects, { tree, special: [] }, edits).tree;
  const steps = operation.steps.map(({ label, events }) => ({
    label,
    events: events.map((event) =>
      event.type === "IndexChanged" ? { ...event, from: edited(event.from), to: edited(event.to) } : event,
    ),
  }));
  return [
    { ...staging, from: first.from, to: edited(first.from) },
    { ...operation, steps },
  ];
}

/** Inserts each part among `logged`, by time. If it is unsure which operation came last, the last lists the others. */
export function placeUnlogged(
  objects: ObjectStore,
  logged: readonly ObservedOperation[],
  parts: readonly Unlogged[],
  evidence: Evidence,
): ObservedOperation[] {
  const operations = [...logged];
  const placed = new Map<ObservedOperation, Unlogged>();
  // What has only a date comes last, or it would stand in the way of what is known more exactly.
  for (const part of parts.toSorted((a, b) => Number(a.isDate ?? 0) - Number(b.isDate ?? 0) || a.atMs - b.atMs)) {
    const first = operations.findLastIndex((operation) => follows(part, operation)) + 1;
    const fetch = operations.slice(first).findLast((operation) => isPartOfFetch(part, operation, evidence));
    let { events } = part;
    if (fetch) {
      fetch.steps.unshift({ label: part.description.label, events });
      continue;
    }
    let place = operations.length;
    for (let other = operations[place - 1]; other && place > first; other = operations[--place - 1]) {
      // Of a ref that has been packed, the likeliest time is the earliest: people tag what they have just committed.
      if (!isLater(other, part) && !(part.isBound && events.some((event) => standsAlone(event) && event.to))) break;
      const [staging] = events;
      if (staging?.type !== "IndexChanged") continue;
      const swapped = stagedBefore(objects, staging, other);
      if (!swapped) break;
      [events, operations[place - 1]] = [[swapped[0]], swapped[1]];
    }
    const operation = operationOf(part.description, events, part.atMs);
    operations.splice(place, 0, operation);
    placed.set(operation, part);
  }
  return withRivals(operations, placed);
}

/** Whether only dates order the two, and those fall in one second. */
function isTied(part: Unlogged | undefined, { who, atMs }: ObservedOperation): boolean {
  if (!part || !who || Math.floor(part.atMs / 1000) !== who.when.seconds) return false;
  return part.isDate === true || atMs === who.when.seconds * 1000;
}

function withRivals(
  operations: ObservedOperation[],
  placed: ReadonlyMap<ObservedOperation, Unlogged>,
): ObservedOperation[] {
  const candidates = operations.filter((operation) => !eventsOf(operation).some(isPrefetch));
  const last = candidates.pop();
  if (!last) return operations;
  const [own, place] = [placed.get(last), operations.indexOf(last)];
  const lastLogged = candidates.findLast((other) => !placed.has(other));
  const rivals = candidates
    .filter((other) => {
      const part = placed.get(other);
      if (own && other === lastLogged) return (own.isBound || isTied(own, other)) && !follows(own, other);
      return part?.isBound && part.atMs >= (last.atMs ?? 0) && !makesRoomFor(part, last);
    })
    .map((other) => place - operations.indexOf(other));
  return rivals.length > 0 ? operations.with(place, { ...last, rivals }) : operations;
}
