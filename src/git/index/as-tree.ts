// The index seen as a tree: for comparisons, and for storing as one.
import type { ByteString } from "../../bytes.js";
import { ReelError } from "../../errors.js";
import { EMPTY_TREE, type ObjectReader, type Oid } from "../objects/object.js";
import type { ObjectStore } from "../objects/store.js";
import { changesBetween, type PathChange, type PathFilter } from "../trees/changes.js";
import { MAX_TREE_DEPTH, type TreeSource } from "../trees/compare.js";
import { Mode, serializeTree, storedTree, type TreeEntry, treeEntry } from "../trees/tree.js";
import { EntryFlag } from "./entry.js";
import type { Index } from "./index.js";
import type { TreeCache } from "./tree-cache.js";

/** A path with all its stages, or a directory, as a range of positions in the index. */
export class IndexNode implements TreeEntry {
  readonly isDirectory: boolean;

  constructor(
    private readonly index: Index,
    readonly name: ByteString,
    readonly start: number,
    readonly end: number,
    /** Directories only. */
    readonly trees?: TreeCache,
  ) {
    this.isDirectory = trees !== undefined;
  }

  get mode(): number {
    return this.trees ? Mode.directory : this.index.modeAt(this.start);
  }

  /** Empty for a directory whose tree is not known. */
  get oid(): Oid {
    if (!this.trees) return this.index.oidAt(this.start);
    return this.trees.known?.entryCount === this.end - this.start ? this.trees.known.oid : "";
  }

  /** Conflicts and paths that are only intended to be added have no place in a tree. */
  get isCommittable(): boolean {
    if (this.trees) return true;
    return this.index.stageAt(this.start) === 0 && !(this.index.flagsAt(this.start) & EntryFlag.intentToAdd);
  }
}

function childrenOf(index: Index, directory: IndexNode, prefixLength: number): IndexNode[] {
  const children: IndexNode[] = [];
  for (let start = directory.start, end = start + 1; start < directory.end; start = end++) {
    const path = index.pathAt(start);
    const slash = path.indexOf("/", prefixLength);
    if (slash < 0) {
      while (end < directory.end && index.stageAt(end) > 0 && index.pathAt(end) === path) end++;
      children.push(new IndexNode(index, path.slice(prefixLength), start, end));
    } else {
      const name = path.slice(prefixLength, slash);
      end = index.seek(`${path.slice(0, slash)}0`, end, directory.end);
      children.push(new IndexNode(index, name, start, end, directory.trees?.child(name)));
    }
  }
  return children;
}

/** Every path in the index, as one side of a comparison. */
export function indexTree(index: Index): TreeSource<IndexNode> {
  return {
    root: new IndexNode(index, "", 0, index.size, index.trees),
    children: (directory, path) => childrenOf(index, directory, path === "" ? 0 : path.length + 1),
  };
}

/** How a commit of the index would differ from `tree`. A path in conflict counts as absent. */
export function stagedChanges(objects: ObjectReader, tree: Oid, index: Index, filter?: PathFilter): PathChange[] {
  const { root, children } = indexTree(index);
  const committable: TreeSource<IndexNode> = {
    root,
    children: (directory, path) => children(directory, path).filter((node) => node.isCommittable),
  };
  return [...changesBetween(storedTree(objects, tree), committable, filter)];
}

/** Stores the committable entries as a tree. Only directories that changed are encoded; the cache learns them. */
export function writeIndexTree(objects: ObjectStore, index: Index): Oid {
  const write = (directory: IndexNode, prefixLength: number, depth: number): Oid => {
    if (depth > MAX_TREE_DEPTH) throw new ReelError("limit-exceeded", "the index nests directories too deeply");
    if (directory.oid !== "" && objects.has(directory.oid)) return directory.oid;
    const entries: TreeEntry[] = [];
    const subtrees = new Map<ByteString, TreeCache>();
    let isComplete = true;
    for (const child of childrenOf(index, directory, prefixLength)) {
      if (child.trees) {
        const oid = write(child, prefixLength + child.name.length + 1, depth + 1);
        if (oid !== EMPTY_TREE) entries.push(treeEntry(child.name, { mode: Mode.directory, oid }));
        subtrees.set(child.name, child.trees);
        isComplete &&= child.trees.known !== undefined;
      } else if (child.isCommittable) entries.push(treeEntry(child.name, child));
      else isComplete = false;
    }
    const oid = objects.write("tree", serializeTree(entries));
    if (directory.trees) {
      directory.trees.children = subtrees;
      directory.trees.known = isComplete ? { oid, entryCount: directory.end - directory.start } : undefined;
    }
    return oid;
  };
  return write(indexTree(index).root, 0, 0);
}
