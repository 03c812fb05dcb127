// The last phase: resolves the entries from the leaves up, and stores the trees.
import { compareBytes } from "../bytes.js";
import { type IndexEntry, indexEntry } from "../git/index/entry.js";
import type { Oid } from "../git/objects/object.js";
import { baseName, parentOf, type RepoPath } from "../git/paths.js";
import { Mode, serializeTree, type TreeEntry, treeEntry } from "../git/trees/tree.js";
import { resolveEntry } from "./resolve.js";
import type { MergeResult } from "./result.js";
import type { MergeState } from "./state.js";

export function writeResult(state: MergeState): MergeResult {
  const children = new Map<RepoPath, RepoPath[]>();
  for (const path of state.entries.keys()) {
    const siblings = children.get(parentOf(path));
    if (siblings) siblings.push(path);
    else children.set(parentOf(path), [path]);
  }
  const conflicts: [RepoPath, IndexEntry[]][] = [];
  const store = (entries: readonly TreeEntry[]): Oid => state.objects.write("tree", serializeTree(entries));

  // Whether a file may keep its name is known only when all below that name is resolved.
  const resolveDirectory = (directory: RepoPath): TreeEntry[] => {
    const entries: TreeEntry[] = [];
    for (const child of children.get(directory) ?? []) {
      const inside = children.has(child) ? resolveDirectory(child) : [];
      if (inside.length > 0) entries.push(treeEntry(baseName(child), { mode: Mode.directory, oid: store(inside) }));
      for (const { path, version, stages } of resolveEntry(state, child, state.entryAt(child), inside.length > 0)) {
        if (version) entries.push(treeEntry(baseName(path), version));
        const staged = stages?.flatMap((stage, tree) =>
          stage ? [{ ...indexEntry(path, stage), stage: tree + 1 }] : [],
        );
        if (staged) conflicts.push([path, staged]);
      }
    }
    return entries;
  };

  const tree = store(resolveDirectory(""));
  return {
    tree,
    isClean: conflicts.length === 0 && !state.messages.some(({ kind }) => kind.startsWith("CONFLICT")),
    conflicts: new Map(conflicts.sort(([a], [b]) => compareBytes(a, b))),
    messages: state.messages.toSorted((a, b) => compareBytes(a.paths[0] ?? "", b.paths[0] ?? "")),
  };
}
