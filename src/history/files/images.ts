// Converts between lists of file writes and the pairs of trees in which the log holds them.

import { EMPTY_TREE } from "../../git/objects/object.js";
import type { ObjectStore } from "../../git/objects/store.js";
import type { RepoPath } from "../../git/paths.js";
import { type PathFilter, treeFiles } from "../../git/trees/changes.js";
import { editTree, type TreeEdit } from "../../git/trees/edit.js";
import type { FileContent, FileWrite, Move } from "../../worktree/write/file-plan.js";
import type { Event, FileImage, FilesWritten, Permissions } from "../log/events.js";
import type { Step } from "../log/records.js";

function imageOf(objects: ObjectStore, writes: readonly FileWrite[], side: "before" | "after"): FileImage {
  const tree: TreeEdit[] = [];
  const raw: (readonly [RepoPath, FileContent])[] = [];
  for (const { path, [side]: content } of writes) if (content) (content.isRaw ? raw : tree).push([path, content]);
  return {
    tree: editTree(objects, EMPTY_TREE, tree),
    raw: editTree(objects, EMPTY_TREE, raw),
    permissions: permissionsOf(raw),
  };
}

export function permissionsOf(files: readonly (readonly [RepoPath, FileContent])[]): Permissions {
  const found = files.flatMap(([path, { permissions }]) =>
    permissions === undefined ? [] : [[path, permissions] as const],
  );
  return found.length > 0 ? found : undefined;
}

/** The files that an image or a snapshot holds byte for byte. */
export function rawFiles(objects: ObjectStore, image: FileImage, filter?: PathFilter): Map<RepoPath, FileContent> {
  const bits = new Map(image.permissions);
  const files: Map<RepoPath, FileContent> = treeFiles(objects, image.raw, filter);
  for (const [path, { mode, oid }] of files) files.set(path, { mode, oid, isRaw: true, permissions: bits.get(path) });
  return files;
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
  for (const [path, content] of rawFiles(objects, image)) files.set(path, content);
  return files;
}

/**
 * The file events of some steps, for `netWrites`. An event with `covers` is listed both before and after the steps that
 * it covers, since its `from` is older than theirs and its `to` newer.
 */
export function fileEventsOf(steps: readonly Step[]): FilesWritten[] {
  const byStep = steps.map(({ events }) => events.filter((event) => event.type === "FilesWritten"));
  for (const [place, events] of byStep.entries()) {
    for (const event of events) if (event.covers) byStep[place - event.covers]?.unshift(event);
  }
  return byStep.flat();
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
