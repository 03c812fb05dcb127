// What differs from HEAD in the index and the tracked files, as they stand after the steps planned so far.

import { displacing } from "../../git/index/clashes.js";
import { EntryFlag } from "../../git/index/entry.js";
import type { Oid } from "../../git/objects/object.js";
import type { RepoPath } from "../../git/paths.js";
import { EVERY_PATH, onlyPaths, type PathFilter, treeChanges, treeFiles } from "../../git/trees/changes.js";
import { editTree } from "../../git/trees/edit.js";
import { Mode } from "../../git/trees/tree.js";
import type { Transaction } from "../../history/transaction.js";
import { scanWorkTree } from "../../worktree/scan.js";
import { entriesFor, type Versions } from "../checkout/checkout-tree.js";
import { stageFiles } from "../checkout/staging.js";

export interface LocalChanges {
  /** The paths at which the index or the file may differ from HEAD. */
  readonly paths: ReadonlySet<RepoPath>;
  /** The index's tree, with those paths as the files have them. */
  readonly tree: Oid;
  /** Submodules alone are no reason to stash. */
  readonly isEmpty: boolean;
}

/** What earlier steps of this transaction will write, and so is not on the disk yet. */
export function plannedFiles(tx: Transaction): Versions {
  return new Map(tx.files.writes.map(({ path, after }) => [path, after]));
}

/** Stores the content of the changed files. */
export function localChanges(tx: Transaction, filter: PathFilter = EVERY_PATH): LocalChanges {
  const { workTree, index } = tx;
  const { objects } = tx.repo;
  const indexTree = tx.state.index.tree;
  const planned = plannedFiles(tx);
  const staged = treeChanges(objects, tx.headTree, indexTree, filter);
  const suspects = [
    ...scanWorkTree(workTree, { filter }).changed.map(({ entry }) => entry.path),
    ...treeChanges(objects, tx.history.state.index.tree, indexTree, filter).map(({ path }) => path),
    ...[...planned.keys()].filter((path) => filter.matches(path)),
  ];
  const paths = new Set([...staged.map(({ path }) => path), ...suspects.filter((path) => index.find(path) >= 0)]);

  const versions: Versions = new Map();
  for (const path of paths) {
    const entry = index.get(path);
    if (entry && entry.flags & EntryFlag.skipWorktree) continue;
    if (planned.has(path)) versions.set(path, planned.get(path) ?? null);
    else if (entry?.mode !== Mode.gitlink && workTree.isRealDirectory(path)) versions.set(path, null);
    else for (const [file] of stageFiles(workTree, [path]).values()) versions.set(path, file ?? null);
  }
  const tree = editTree(objects, indexTree, versions);
  const isEmpty = [...staged, ...treeChanges(objects, indexTree, tree)].every(({ before, after }) =>
    [before, after].every((version) => !version || version.mode === Mode.gitlink),
  );
  return { paths, tree, isEmpty };
}

/** What `tree` holds at each of `paths`. */
export function versionsIn(tx: Transaction, tree: Oid, paths: ReadonlySet<RepoPath>): Versions {
  const files = treeFiles(tx.repo.objects, tree, onlyPaths(paths));
  return new Map([...paths].map((path) => [path, files.get(path) ?? null]));
}

/** Makes the changed paths match `tree`, in the index and the work tree, and removes `untracked`. */
export function discardChanges(
  tx: Transaction,
  { paths }: LocalChanges,
  tree: Oid,
  untracked: readonly RepoPath[] = [],
): void {
  const versions = versionsIn(tx, tree, paths);
  tx.editIndex(displacing(tx.index, entriesFor(tx.index, versions)));
  tx.writeFiles(new Map([...untracked.map((path) => [path, null] as const), ...versions]));
}
