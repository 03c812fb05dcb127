// Working files as Gitlet sees them. The stage is the difference between head and the index, so a file is untracked
// exactly when the index lacks it.

import { differencesFromIndex, entriesFor, type Versions } from "../engine/checkout/checkout-tree.js";
import { readCommit, treeOfCommit } from "../git/objects/commit.js";
import { EMPTY_TREE, type Oid } from "../git/objects/object.js";
import { ancestorsOf, type RepoPath } from "../git/paths.js";
import type { GitRepo } from "../git/repository.js";
import { treeChanges } from "../git/trees/changes.js";
import type { Version } from "../git/trees/tree.js";
import type { Transaction } from "../history/transaction.js";
import type { WorkTree } from "../worktree/work-tree.js";
import type { FileContent } from "../worktree/write/file-plan.js";
import { Failure } from "./failure.js";

export function filesOf({ objects }: GitRepo, commit: Oid | undefined): Map<RepoPath, Version> {
  const tree = treeOfCommit(objects, commit);
  return new Map(treeChanges(objects, EMPTY_TREE, tree).flatMap(({ path, after }) => (after ? [[path, after]] : [])));
}

/** The id of the bytes in the regular file at `path`, if there is one. */
export function workingId(workTree: WorkTree, path: RepoPath): Oid | undefined {
  const stats = workTree.examine(path);
  if (!stats?.isFile()) return undefined;
  const position = workTree.index.find(path);
  if (position >= 0 && workTree.isUntouched(position, stats, true)) return workTree.index.oidAt(position);
  return workTree.read(path, { raw: true })?.oid;
}

/** Fails if `changes` would write or delete an untracked file, or replace a directory or link that Gitlet ignores. */
export function requireNothingInTheWay(tx: Transaction, changes: Versions): void {
  const isUntracked = (path: RepoPath): boolean => tx.index.find(path) < 0;
  for (const [path, version] of changes) {
    const stats = tx.files.examine(path);
    const isFile = tx.workTree.examine(path)?.isFile();
    const isBlocked = isFile ? isUntracked(path) : version && stats && (stats.isDirectory() || isUntracked(path));
    const above = ancestorsOf(path).find((ancestor) => tx.files.examine(ancestor)?.isDirectory() === false);
    if (isBlocked || (version && above !== undefined && isUntracked(above))) throw new Failure("inTheWay");
  }
}

/** Writes and deletes working files, byte for byte. One that is right already keeps its permissions. */
export function writeWorkingFiles(tx: Transaction, changes: Versions): void {
  const writes = new Map<RepoPath, FileContent | null>();
  for (const [path, version] of changes) {
    if (workingId(tx.workTree, path) === version?.oid) continue;
    writes.set(path, version && { mode: version.mode, oid: version.oid, isRaw: true });
  }
  tx.writeFiles(writes);
}

/** What restoring `files` does to the working files, provided that nothing is in the way. */
export function restoreChanges(tx: Transaction, files: ReadonlyMap<RepoPath, Version>): Versions {
  const changes: Versions = new Map(files);
  for (const path of filesOf(tx.repo, tx.head).keys()) if (!files.has(path)) changes.set(path, null);
  requireNothingInTheWay(tx, changes);
  return changes;
}

/** Makes the index that of `commit`. */
export function resetIndex(tx: Transaction, commit: Oid): void {
  tx.editIndex(entriesFor(tx.index, differencesFromIndex(tx, readCommit(tx.repo.objects, commit).tree)));
}

/** Brings the files and the index to `commit`. The caller then moves HEAD there. */
export function restore(tx: Transaction, commit: Oid): void {
  const changes = restoreChanges(tx, filesOf(tx.repo, commit));
  resetIndex(tx, commit);
  writeWorkingFiles(tx, changes);
}
