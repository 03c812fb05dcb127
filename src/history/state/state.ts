// The projections: what the log says the repository holds. Pure; no clock, no disk.
import { type ByteString, compareBytes } from "../../bytes.js";
import { ReelError } from "../../errors.js";
import { EMPTY_TREE, type Oid } from "../../git/objects/object.js";
import { type RefValue, symbolicTarget } from "../../git/refs/store.js";
import type { Event, IndexChanged, SpecialEntry, StateFileChanged } from "../log/events.js";

export interface IndexState {
  /** What a commit would hold. */
  readonly tree: Oid;
  /** By path, then stage. */
  readonly special: readonly SpecialEntry[];
}

export interface State {
  readonly head: RefValue | null;
  readonly refs: ReadonlyMap<ByteString, RefValue>;
  readonly index: IndexState;
  /** A merge, pick or rebase in progress, and the stash list, as the files in which Git keeps them. */
  readonly files: ReadonlyMap<ByteString, ByteString>;
}

export const EMPTY_STATE: State = {
  head: null,
  refs: new Map(),
  index: { tree: EMPTY_TREE, special: [] },
  files: new Map(),
};

/** A private copy of a state that events advance in place, so that a long fold does not copy the refs at each event. */
export class Projection implements State {
  head: RefValue | null;
  readonly refs: Map<ByteString, RefValue>;
  index: IndexState;
  readonly files: Map<ByteString, ByteString>;

  constructor(state: State) {
    this.head = state.head;
    this.refs = new Map(state.refs);
    this.index = state.index;
    this.files = new Map(state.files);
  }

  /** Throws if the event does not start from this state. */
  apply(event: Event): undefined {
    switch (event.type) {
      case "RefMoved":
        expect((this.refs.get(event.ref) ?? null) === event.from, event.ref);
        return put(this.refs, event.ref, event.to);
      case "HeadSwitched":
        expect(this.head === event.from, "HEAD");
        this.head = event.to;
        return;
      case "IndexChanged":
        this.index = reduceIndex(this.index, event);
        return;
      case "StateFileChanged":
        return put(this.files, event.name, reduceStateFile(this.files.get(event.name) ?? null, event));
      case "FilesWritten":
      case "ReflogAppended":
      case "ReflogReplaced":
      case "OrigHeadSet":
      case "ConfigChanged":
      case "MergeComputed":
      case "FilesSeen":
      case "Pushed":
      case "ContentExpired":
      case "Sealed":
      case "LogRepaired":
        return;
      default:
        return event satisfies never;
    }
  }
}

function expect(holds: boolean, subject: ByteString): void {
  if (!holds) throw new ReelError("damaged-log", `an event on ${subject} does not follow from the records before it`);
}

function put<Value>(map: Map<ByteString, Value>, key: ByteString, value: Value | null): undefined {
  if (value === null) map.delete(key);
  else map.set(key, value);
}

function keyOf({ path, stage, mode, oid, flags }: SpecialEntry): string {
  return `${stage} ${mode} ${oid} ${flags} ${path}`;
}

export function sortSpecial(entries: SpecialEntry[]): SpecialEntry[] {
  return entries.sort((a, b) => compareBytes(a.path, b.path) || a.stage - b.stage);
}

function without(entries: readonly SpecialEntry[], others: readonly SpecialEntry[]): SpecialEntry[] {
  const keys = new Set(others.map(keyOf));
  return entries.filter((entry) => !keys.has(keyOf(entry)));
}

function reduceIndex({ tree, special }: IndexState, { from, to, removed, added }: IndexChanged): IndexState {
  expect(tree === from, "the index");
  if (removed.length + added.length === 0) return { tree: to, special };
  const kept = without(special, removed);
  expect(kept.length === special.length - removed.length, "the index");
  return { tree: to, special: sortSpecial([...kept, ...added]) };
}

function reduceStateFile(content: ByteString | null, { name, at, from, to }: StateFileChanged): ByteString | null {
  expect(from === null || content === null ? from === content : content.startsWith(from, at), name);
  if (content === null || from === null || to === null) return to;
  return content.slice(0, at) + to + content.slice(at + from.length);
}

/** The event that takes the index from one state to the other, if they differ. */
export function indexChange(from: IndexState, to: IndexState): IndexChanged[] {
  const isSame = from.special === to.special;
  const removed = isSame ? [] : without(from.special, to.special);
  const added = isSame ? [] : without(to.special, from.special);
  if (from.tree === to.tree && removed.length + added.length === 0) return [];
  return [{ type: "IndexChanged", from: from.tree, to: to.tree, removed, added }];
}

/** Holds only the lines that differ, so that a long todo list costs one line a step. */
export function stateFileChange(name: ByteString, from: ByteString | null, to: ByteString | null): StateFileChanged[] {
  if (from === to) return [];
  if (from === null || to === null) return [{ type: "StateFileChanged", name, at: 0, from, to }];
  const shorter = Math.min(from.length, to.length);
  let at = 0;
  while (at < shorter && from.charCodeAt(at) === to.charCodeAt(at)) at++;
  at = at === 0 ? 0 : from.lastIndexOf("\n", at - 1) + 1;
  let tail = 0;
  while (tail < shorter - at && from.charCodeAt(from.length - tail - 1) === to.charCodeAt(to.length - tail - 1)) tail++;
  // The kept tail starts a line, so that an object id is never cut in two.
  while (tail > 0 && tail < to.length && to.charAt(to.length - tail - 1) !== "\n") tail--;
  const middle = (text: ByteString): ByteString => text.slice(at, text.length - tail);
  return [{ type: "StateFileChanged", name, at, from: middle(from), to: middle(to) }];
}

export interface MapChange<Value> {
  readonly name: ByteString;
  readonly from: Value | null;
  readonly to: Value | null;
}

export function mapChanges<Value>(
  from: ReadonlyMap<ByteString, Value>,
  to: ReadonlyMap<ByteString, Value>,
): MapChange<Value>[] {
  const changes: MapChange<Value>[] = [];
  for (const [name, value] of from) if (!to.has(name)) changes.push({ name, from: value, to: null });
  for (const [name, value] of to)
    if (from.get(name) !== value) changes.push({ name, from: from.get(name) ?? null, to: value });
  return changes;
}

/** The events that lead from one state to the other; none if they are equal. */
export function eventsBetween(from: State, to: State): Event[] {
  return [
    ...mapChanges(from.refs, to.refs).map(({ name, ...change }): Event => ({ type: "RefMoved", ref: name, ...change })),
    ...(from.head === to.head ? [] : [{ type: "HeadSwitched", from: from.head, to: to.head } as const]),
    ...indexChange(from.index, to.index),
    ...mapChanges(from.files, to.files).flatMap((change) => stateFileChange(change.name, change.from, change.to)),
  ];
}

/** The branch that HEAD names, by its full name, even if it has no commit yet. */
export function branchOf(state: State): ByteString | undefined {
  return state.head === null ? undefined : symbolicTarget(state.head);
}

const MAX_SYMBOLIC_DEPTH = 5;

/** The object that a ref's value leads to. */
export function resolveValue(state: State, value: RefValue | null | undefined): Oid | undefined {
  let current = value ?? undefined;
  for (let depth = 0; current !== undefined && depth <= MAX_SYMBOLIC_DEPTH; depth++) {
    const target = symbolicTarget(current);
    if (target === undefined) return current;
    current = state.refs.get(target);
  }
  return undefined;
}

export function headOf(state: State): Oid | undefined {
  return resolveValue(state, state.head);
}
