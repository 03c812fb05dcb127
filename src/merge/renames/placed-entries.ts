// Tree entries read where they lie, for walks that would spend most of their time making names and ids.
import { EMPTY_TREE, type ObjectReader, type Oid } from "../../git/objects/object.js";
import { TreeCursor } from "../../git/objects/tree-cursor.js";
import { Mode, type Version } from "../../git/trees/tree.js";

/** A tree entry whose name lies in `data` from `start` to `end`, with its id one byte further on. */
export interface Placed {
  readonly data: Buffer;
  readonly start: number;
  readonly end: number;
  readonly isDirectory: boolean;
}

/** The last entry first. */
export function entriesInPlace(reader: ObjectReader, oid: Oid): Placed[] {
  if (oid === EMPTY_TREE) return [];
  const data = reader.readAs(oid, "tree");
  const entries: Placed[] = [];
  for (const entry = new TreeCursor(oid, data); entry.next(); ) {
    entries.push({ data, start: entry.nameStart, end: entry.nameEnd, isDirectory: entry.type === "tree" });
  }
  return entries.reverse();
}

function sharedLength(a: Placed, b: Placed): number {
  let length = 0;
  while (a.start + length < a.end && a.data[a.start + length] === b.data[b.start + length]) length++;
  return length;
}

/** The NUL after a name sorts it before any longer one. */
export function compareNames(a: Placed, b: Placed): number {
  const length = sharedLength(a, b);
  return (a.data[a.start + length] as number) - (b.data[b.start + length] as number);
}

/** The directory `a` is stored after `a.c`, so it can lie below the top. */
export function takeBuried(stack: Placed[], wanted: Placed): Placed | undefined {
  for (let at = stack.length - 1; at >= 0; at--) {
    const entry = stack[at] as Placed;
    if (sharedLength(wanted, entry) < wanted.end - wanted.start) break;
    if (compareNames(wanted, entry) === 0) return stack.splice(at, 1)[0];
  }
  return undefined;
}

export function subtree(entry: Placed | undefined): Version | undefined {
  if (!entry?.isDirectory) return undefined;
  return { mode: Mode.directory, oid: entry.data.toString("hex", entry.end + 1, entry.end + 21) };
}
