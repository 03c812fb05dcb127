// Ten small trees that each name the next ten times stand for ten billion paths. A walk would never end, but the paths
// can be counted at once, as each tree needs counting only once.
import { hasCode, ReelError } from "../../errors.js";
import { EMPTY_TREE, type ObjectReader, type ObjectType, type Oid } from "../objects/object.js";
import { TreeCursor } from "../objects/tree-cursor.js";
import { MAX_TREE_DEPTH, nestedTooDeeply } from "./compare.js";

/** Files and directories alike. */
const MAX_PATHS = 10_000_000;
/** The lengths of all those paths, added up. */
const MAX_PATH_BYTES = 1_000_000_000;

/** How many bytes a walk handles before its trees are counted. Listing all of Linux takes well under half of this. */
const UNCHECKED_BYTES = 16 << 20;
/** The nth read of one tree is charged n times, up to this, so that repetition is noticed while the walk is small. */
const MAX_CHARGE = 16;
/** One pass over a tree of more bytes can fill the memory before anything is read twice, so it is looked into first. */
const WIDE_TREE = 1 << 18;
const MAX_REPEATS = 1000;

interface Extent {
  paths: number;
  bytes: number;
}

/** Reads objects for one walk over trees. If the walk grows long, it refuses any tree that holds too many paths. */
export class PathLimit implements ObjectReader {
  readonly #reads = new Map<Oid, number>();
  readonly #extents = new Map<Oid, Extent>();
  #spent = 0;

  constructor(private readonly objects: ObjectReader) {}

  readAs(oid: Oid, type: ObjectType): Buffer {
    const data = this.objects.readAs(oid, type);
    if (type === "tree") {
      const times = Math.min((this.#reads.get(oid) ?? 0) + 1, MAX_CHARGE);
      this.#reads.set(oid, times);
      this.spend(data.length * times);
      if (times === 1 && data.length > WIDE_TREE && repeatsSubtrees(oid, data)) this.check();
    }
    return data;
  }

  /** Charges the walk for bytes that it is about to handle. */
  spend(bytes: number): void {
    this.#spent += bytes;
    if (this.#spent > UNCHECKED_BYTES) this.check();
  }

  /** Refuses if any tree that has been read is over the limit. */
  check(): void {
    // A walk reads its roots first, so an error names one of them.
    for (const tree of this.#reads.keys()) {
      if (isTooLarge(this.#extentOf(tree, 0))) throw tooManyPaths(tree);
    }
    this.#reads.clear();
  }

  /** Begins another walk, which is not charged for the ones before. */
  restart(): void {
    this.#reads.clear();
    this.#spent = 0;
  }

  /** Stops counting once past the limit. */
  #extentOf(tree: Oid, depth: number): Extent {
    const known = this.#extents.get(tree);
    if (known) return known;
    if (depth > MAX_TREE_DEPTH) throw nestedTooDeeply();
    const extent = { paths: 0, bytes: 0 };
    try {
      const data = tree === EMPTY_TREE ? Buffer.alloc(0) : this.objects.readAs(tree, "tree");
      for (const entry = new TreeCursor(tree, data); !isTooLarge(extent) && entry.next(); ) {
        const nameLength = entry.nameEnd - entry.nameStart;
        extent.paths++;
        extent.bytes += nameLength;
        if (entry.type !== "tree") continue;
        const inner = this.#extentOf(entry.oid(), depth + 1);
        extent.paths += inner.paths;
        extent.bytes += inner.bytes + inner.paths * (nameLength + 1);
      }
    } catch (error) {
      // The walk may have no need of a tree that cannot be read. If it has, it meets this error itself.
      if (!hasCode(error, "missing-object", "corrupt-object")) throw error;
    }
    this.#extents.set(tree, extent);
    return extent;
  }
}

/** Tells ids apart by their first bytes. A false alarm only costs a count. */
function repeatsSubtrees(tree: Oid, data: Buffer): boolean {
  const seen = new Set<number>();
  let subtrees = 0;
  for (const entry = new TreeCursor(tree, data); entry.next(); ) {
    if (entry.type === "tree" && ++subtrees - seen.add(entry.view.getInt32(entry.nameEnd + 1)).size > MAX_REPEATS)
      return true;
  }
  return false;
}

function isTooLarge({ paths, bytes }: Extent): boolean {
  return paths > MAX_PATHS || bytes > MAX_PATH_BYTES;
}

function tooManyPaths(tree: Oid): ReelError {
  return new ReelError("limit-exceeded", `tree ${tree} is over the limit of 10 million paths, or 1 GB of path names`, {
    hint: "A few small trees can make that many by naming each other over and over. Check where this one came from.",
  });
}
