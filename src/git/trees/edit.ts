import type { ByteString } from "../../bytes.js";
import { EMPTY_TREE, type ObjectReader, type ObjectWriter, type Oid } from "../objects/object.js";
import type { RepoPath } from "../paths.js";
import { Mode, readTree, serializeTree, treeEntry, type Version } from "./tree.js";

export type TreeEdit = readonly [path: RepoPath, version: Version | null];

/**
 * Stores `base` with files set or (for null) removed, and returns the new tree. Only directories on an edited path are
 * read. A new file replaces a directory of its name, and the other way round; emptied directories vanish.
 */
export function editTree(objects: ObjectReader & ObjectWriter, base: Oid, edits: Iterable<TreeEdit>): Oid {
  const entries = new Map(readTree(objects, base).map((entry) => [entry.name, entry]));
  const nested = new Map<ByteString, TreeEdit[]>();
  for (const [path, version] of edits) {
    const slash = path.indexOf("/");
    if (slash >= 0) {
      const name = path.slice(0, slash);
      const group = nested.get(name) ?? [];
      if (group.push([path.slice(slash + 1), version]) === 1) nested.set(name, group);
    } else if (version) entries.set(path, treeEntry(path, version));
    else if (!entries.get(path)?.isDirectory) entries.delete(path);
  }
  for (const [name, group] of nested) {
    const existing = entries.get(name);
    const oid = editTree(objects, existing?.isDirectory ? existing.oid : EMPTY_TREE, group);
    if (oid !== EMPTY_TREE) entries.set(name, treeEntry(name, { mode: Mode.directory, oid }));
    else if (existing?.isDirectory) entries.delete(name);
  }
  return entries.size === 0 ? EMPTY_TREE : objects.write("tree", serializeTree([...entries.values()]));
}
