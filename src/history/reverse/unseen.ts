// Finds work that git both stored and threw away before reel could record it. Only loose objects are searched.

import { readCommit } from "../../git/objects/commit.js";
import type { Oid } from "../../git/objects/object.js";
import { listLoose, loosePath } from "../../git/objects/storage/loose.js";
import { treeChanges } from "../../git/trees/changes.js";
import { readTree } from "../../git/trees/tree.js";
import { listDirectory, stat } from "../../system/disk.js";
import { holds } from "../../worktree/write/file-plan.js";
import type { Operation } from "../log/records.js";
import { filesTakenBy, stashListOf, treesOfStash } from "../state/stashes.js";
import type { Transaction } from "../transaction.js";

export interface Unseen {
  /** Dropped stashes whose changes are not all in the files. */
  readonly stashes: Oid[];
  /** Content that was staged, and that no tree names. Newest first. */
  readonly blobs: Oid[];
}

/** Newest first. */
function looseSince(directory: string, sinceMs: number): Oid[] {
  const timeOf = (path: string): number => stat(path)?.mtimeMs ?? 0;
  return listDirectory(directory)
    .filter(({ name }) => name.length === 2 && timeOf(`${directory}/${name}`) >= sinceMs)
    .flatMap(({ name }) => listLoose(directory, name))
    .map((oid) => ({ oid, time: timeOf(loosePath(directory, oid)) }))
    .filter(({ time }) => time >= sinceMs)
    .sort((a, b) => b.time - a.time)
    .map(({ oid }) => oid);
}

/** What git's `operation` may have thrown away, among the objects that were stored since `sinceMs`. */
export function findUnseen(tx: Transaction, operation: Operation, sinceMs: number): Unseen {
  const { objects, commonDir } = tx.repo;
  const loose = looseSince(`${commonDir}/objects`, sinceMs);
  const headers = objects.headers(loose);
  const ofType = (type: string): Oid[] => loose.filter((_, at) => headers[at]?.type === type);

  const listed = new Set([tx.state, tx.history.state].flatMap(stashListOf).map(({ to }) => to));
  const stashes = ofType("commit").filter((oid) => {
    const { parents, message, committer } = readCommit(objects, oid);
    // Making a stash ends with a reset, which is all that a reflog keeps of it.
    const isThisOne = parents[0] === tx.head && Math.abs(committer.when.seconds * 1000 - operation.time) <= 2000;
    if (!isThisOne || parents.length < 2 || !/^(?:WIP on|On) /.test(message) || listed.has(oid)) return false;
    const trees = treesOfStash(objects, oid);
    return [...filesTakenBy(objects, trees), ...treeChanges(objects, trees.index, trees.base)].some(
      ({ path, before }) => !holds(tx.workTree, path, before),
    );
  });

  const blobs = new Set(ofType("blob"));
  for (const tree of blobs.size > 0 ? ofType("tree") : [])
    for (const { oid } of readTree(objects, tree)) blobs.delete(oid);
  for (const index of blobs.size > 0 ? [tx.index, tx.history.index] : [])
    for (let at = 0; at < index.size; at++) blobs.delete(index.entryAt(at).oid);
  return { stashes, blobs: [...blobs] };
}
