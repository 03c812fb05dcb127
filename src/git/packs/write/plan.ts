// Decides, for the objects of a new pack, which deltas are reused and in what order the rest are searched.
import { ReelError } from "../../../errors.js";
import type { IdSet } from "../../objects/id-set.js";
import type { ObjectType, Oid } from "../../objects/object.js";
import type { ObjectStore } from "../../objects/store.js";
import type { Pack } from "../read/pack.js";
import type { PackedObject } from "../read/pack-set.js";
import type { Listed } from "./reachable.js";
import { PackLayout, type StoredEntry } from "./reuse.js";

export interface PackContents {
  readonly objects: readonly Listed[];
  /** For a thin pack: what the receiver has, and an id set that holds at least those of them that are not sent. */
  readonly theirs?: { readonly objects: readonly Listed[]; readonly ids: IdSet } | undefined;
}

export interface Item extends Listed {
  readonly isBaseOnly: boolean;
  stored: StoredEntry | undefined;
  /** Set where the stored delta is reused. */
  base: Item | undefined;
  /** The reused deltas that rest on it. */
  deltas: Item[] | undefined;
  /** In its chain of reused deltas; -1 until known. */
  depth: number;
  /** The longest chain of reused deltas that rests on it. */
  height: number;
  size: number;
  /** The size of the largest object at its path. */
  pathSize: number;
  /** In the new pack; 0 until it is written. */
  offset: number;
}

const TYPE_ORDER: Record<ObjectType, number> = { commit: 0, tag: 1, tree: 2, blob: 3 };
const UNKNOWN = -1;
const IN_CHAIN = -2;
const BASES_PER_PATH = 4;

function itemOf({ oid, type, nameHash, pathHash }: Listed, isBaseOnly: boolean): Item {
  return {
    oid,
    type,
    nameHash,
    pathHash,
    isBaseOnly,
    stored: undefined,
    base: undefined,
    deltas: undefined,
    depth: UNKNOWN,
    height: 0,
    size: 0,
    pathSize: 0,
    offset: 0,
  };
}

/** The objects that are no reused delta, like ones together. Every other hangs from one of them. */
export function planPack(
  store: ObjectStore,
  { objects, theirs }: PackContents,
  { depth, reusesDeltas }: { depth: number; reusesDeltas: boolean },
): Item[] {
  const items = new Map(objects.map((object) => [object.oid, itemOf(object, false)]));
  const sent = [...items.values()];
  locate(store, sent);
  if (theirs) addBases(items, theirs.objects);
  for (const item of reusesDeltas ? sent : []) {
    const oid = item.stored?.layout.baseOf(item.stored.entry);
    if (oid === undefined) continue;
    if (!items.has(oid) && theirs?.ids.has(oid)) items.set(oid, itemOf({ ...item, oid }, true));
    item.base = items.get(oid);
  }
  for (const item of items.values()) settleChain(item, depth);
  const roots = [...items.values()].filter((item) => !item.base);
  measure(store, roots);
  return roots.sort(byLikeness);
}

function locate(store: ObjectStore, items: readonly Item[]): void {
  const byPack = new Map<Pack, (PackedObject & { item: Item })[]>();
  for (const item of items) {
    const found = store.findPacked(item.oid);
    if (!found) continue;
    const place = { pack: found.pack, reader: found.reader, offset: found.offset, item };
    if (!byPack.get(found.pack)?.push(place)) byPack.set(found.pack, [place]);
  }
  [...byPack.values()].forEach((places, number) => {
    let layout: PackLayout | undefined;
    for (const { pack, reader, offset, item } of places.sort((a, b) => a.offset - b.offset)) {
      layout ??= new PackLayout(number + 1, pack.index, reader);
      item.stored = layout.describe(offset);
    }
  });
}

/** Offers the receiver's versions of the paths that are sent. */
function addBases(items: Map<Oid, Item>, theirs: readonly Listed[]): void {
  const room = new Map([...items.values()].map(({ pathHash }) => [pathHash, BASES_PER_PATH]));
  for (const object of theirs) {
    const left = room.get(object.pathHash);
    if (!left) continue;
    room.set(object.pathHash, left - 1);
    items.set(object.oid, itemOf(object, true));
  }
}

/** Cuts a chain of reused deltas where it grows too long, or loops, as copies from different packs can. */
function settleChain(last: Item, maxDepth: number): void {
  const chain: Item[] = [];
  for (let item: Item | undefined = last; item?.depth === UNKNOWN; item = item.base) {
    item.depth = IN_CHAIN;
    chain.push(item);
  }
  for (const item of chain.reverse()) {
    if (item.base && (item.base.depth === IN_CHAIN || item.base.depth >= maxDepth)) item.base = undefined;
    item.depth = item.base ? item.base.depth + 1 : 0;
    if (item.base && !item.base.deltas?.push(item)) item.base.deltas = [item];
  }
  for (const item of chain.reverse()) {
    for (let below = item; below.base && below.base.height <= below.height; below = below.base) {
      below.base.height = below.height + 1;
    }
  }
}

function measure(store: ObjectStore, roots: readonly Item[]): void {
  const largest = new Map<number, number>();
  const unknown = roots.filter(({ stored }) => !stored?.entry.type);
  const headers = store.headers(unknown.map(({ oid }) => oid));
  let next = 0;
  for (const item of roots) {
    const header = item.stored?.entry.type ? item.stored.entry : headers[next++];
    if (!header) throw new ReelError("missing-object", `object ${item.oid} is missing`);
    if (header.type !== item.type) {
      throw new ReelError("corrupt-object", `object ${item.oid} is a ${header.type}, not a ${item.type}`);
    }
    item.size = header.size;
    largest.set(item.pathHash, Math.max(largest.get(item.pathHash) ?? 0, item.size));
  }
  for (const item of roots) item.pathSize = largest.get(item.pathHash) ?? 0;
}

/** The versions of one path stay together, largest first, since it is cheaper to delete than to insert. */
function byLikeness(a: Item, b: Item): number {
  if (a.type !== b.type) return TYPE_ORDER[a.type] - TYPE_ORDER[b.type];
  // Commits stay in the order in which walks read them.
  if (a.type === "commit") return 0;
  return (
    b.nameHash - a.nameHash ||
    b.pathSize - a.pathSize ||
    a.pathHash - b.pathHash ||
    Number(b.isBaseOnly) - Number(a.isBaseOnly) ||
    b.size - a.size
  );
}
