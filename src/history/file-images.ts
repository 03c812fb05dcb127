// Converts between lists of file writes and the pairs of trees in which the log holds them.
import { EMPTY_TREE } from "../git/objects/object.js";
import type { ObjectStore } from "../git/objects/store.js";
import type { RepoPath } from "../git/paths.js";
import { treeFiles } from "../git/trees/changes.js";
import { editTree, type TreeEdit } from "../git/trees/edit.js";
import type { FileContent, FileWrite, Move } from "../worktree/file-plan.js";
import type { Event, FileImage, FilesWritten } from "./events.js";

function imageOf(objects: ObjectStore, writes: readonly FileWrite[], side: "before" | "after"): FileImage {
  const tree: TreeEdit[] = [];
  const raw: TreeEdit[] = [];
  for (const { path, [side]: content } of writes) if (content) (content.isRaw ? raw : tree).push([path, content]);
  return { tree: editTree(objects, EMPTY_TREE, tree), raw: editTree(objects, EMPTY_TREE, raw) };
}

/** The event for these writes, if there are any. */
export function filesWritten(
  objects: ObjectStore,
  writes: readonly FileWrite[],
  carried: readonly Move[] = [],
): FilesWritten[] {
  if (writes.length + carried.length === 0) return [];
  return [
    { type: "FilesWritten", from: imageOf(objects, writes, "before"), to: imageOf(objects, writes, "after"), carried },
  ];
}

function filesIn(objects: ObjectStore, image: FileImage): Map<RepoPath, FileContent> {
  const files: Map<RepoPath, FileContent> = treeFiles(objects, image.tree);
  for (const [path, { mode, oid }] of treeFiles(objects, image.raw)) files.set(path, { mode, oid, isRaw: true });
  return files;
}

/** The net effect of events, given oldest first: for each path, what it held before the first and after the last. */
export function netWrites(objects: ObjectStore, events: Iterable<Event>): FileWrite[] {
  const writes = new Map<RepoPath, FileWrite>();
  for (const event of events) {
    if (event.type !== "FilesWritten") continue;
    const [before, after] = [filesIn(objects, event.from), filesIn(objects, event.to)];
    for (const path of new Set([...before.keys(), ...after.keys()])) {
      const earlier = writes.get(path);
      writes.set(path, {
        path,
        before: earlier ? earlier.before : (before.get(path) ?? null),
        after: after.get(path) ?? null,
      });
    }
  }
  return [...writes.values()];
}
