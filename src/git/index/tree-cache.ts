import { type ByteString, compareBytes } from "../../bytes.js";
import type { Oid } from "../objects/object.js";
import type { RepoPath } from "../paths.js";
import { MAX_TREE_DEPTH } from "../trees/compare.js";

/**
 * The index's TREE extension: for each directory, the tree that its entries make, where that is known.
 * Indexes share the nodes of directories that are the same in both, so filling one in is true for all of them.
 */
export class TreeCache {
  known: { readonly oid: Oid; readonly entryCount: number } | undefined;

  constructor(public children = new Map<ByteString, TreeCache>()) {}

  child(name: ByteString): TreeCache {
    let child = this.children.get(name);
    if (!child) {
      child = new TreeCache();
      this.children.set(name, child);
    }
    return child;
  }

  /** A copy that has forgotten the directories above `paths`. */
  without(paths: readonly RepoPath[]): TreeCache {
    if (paths.length === 0) return this;
    const root = new TreeCache(new Map(this.children));
    const copies = new Set([root]);
    for (const path of paths) {
      let node = root;
      for (const name of path.split("/").slice(0, -1)) {
        let child = node.children.get(name);
        if (!child) break;
        if (!copies.has(child)) {
          child = new TreeCache(new Map(child.children));
          copies.add(child);
          node.children.set(name, child);
        }
        node = child;
      }
    }
    return root;
  }
}

/** It is only a cache, so one that does not parse is dropped. */
export function parseTreeCache(data: Buffer): TreeCache {
  const text = data.toString("latin1");
  const header = /([^\0]*)\0(-?\d+) (\d+)\n/y;
  const parseInto = (parent: TreeCache, depth: number): boolean => {
    const match = header.exec(text);
    if (!match || depth > MAX_TREE_DEPTH) return false;
    const node = parent.child(match[1] ?? "");
    const entryCount = Number(match[2]);
    if (entryCount >= 0) {
      if (header.lastIndex + 20 > data.length) return false;
      node.known = { oid: data.toString("hex", header.lastIndex, header.lastIndex + 20), entryCount };
      header.lastIndex += 20;
    }
    for (let left = Number(match[3]); left > 0; left--) if (!parseInto(node, depth + 1)) return false;
    return true;
  };
  const holder = new TreeCache();
  return parseInto(holder, 0) ? holder.child("") : new TreeCache();
}

export function serializeTreeCache(root: TreeCache): Buffer {
  const parts: ByteString[] = [];
  const add = (name: ByteString, { known, children }: TreeCache): void => {
    parts.push(`${name}\0${known?.entryCount ?? -1} ${children.size}\n`);
    if (known) parts.push(Buffer.from(known.oid, "hex").toString("latin1"));
    // Git keeps these ordered by length first.
    const sorted = [...children].sort(([a], [b]) => a.length - b.length || compareBytes(a, b));
    for (const [childName, child] of sorted) add(childName, child);
  };
  add("", root);
  return Buffer.from(parts.join(""), "latin1");
}
