// Decides which files another program wrote, from what the work tree holds now.

import { hasCode } from "../../errors.js";
import { readCommit } from "../../git/objects/commit.js";
import { EMPTY_TREE, type Oid } from "../../git/objects/object.js";
import type { ObjectStore } from "../../git/objects/store.js";
import type { RepoPath } from "../../git/paths.js";
import type { ReflogEntry } from "../../git/refs/reflog.js";
import { onlyPaths, type PathChange, treeChanges, treeFiles } from "../../git/trees/changes.js";
import { isSameVersion, type Version } from "../../git/trees/tree.js";
import { failedWith } from "../../system/disk.js";
import type { WorkTree } from "../../worktree/work-tree.js";
import { filesWritten } from "../files/images.js";
import { snapshotFiles } from "../files/snapshot.js";
import type { FilesSeen } from "../log/events.js";
import { filesTakenBy, stashListOf, treesOfStash } from "../state/stashes.js";
import type { State } from "../state/state.js";
import type { ObservedStep } from "./step-builder.js";

/** What a merge or pick leaves behind while its result waits to be committed. */
const PENDING = ["MERGE_HEAD", "MERGE_MSG", "SQUASH_MSG", "CHERRY_PICK_HEAD", "REVERT_HEAD"];

/** Walks back from the disk: a step wrote a file if the file held that step's result when the next step began. */
export function recordWrittenFiles(workTree: WorkTree, steps: readonly ObservedStep[]): void {
  const earlier = new Map<RepoPath, Version | null>();
  const leadsToDisk = ({ path, before, after }: PathChange, isCertain = false): boolean => {
    if (!isCertain && !(earlier.has(path) ? isSameVersion(earlier.get(path), after) : isOnDisk(workTree, path, after)))
      return false;
    earlier.set(path, before);
    return true;
  };
  for (const step of steps.toReversed()) {
    for (const change of step.committed) leadsToDisk(change);
    const written = step.mayHaveWritten.filter((change) => leadsToDisk(change, step.certain?.has(change.path)));
    step.events.push(...filesWritten(workTree.repo.objects, written));
  }
}

/** Adds the edits in a snapshot to what the first reset or checkout after it may have overwritten. */
export function addSnapshotEdits(
  { repo: { objects } }: WorkTree,
  steps: readonly ObservedStep[],
  snapshot: FilesSeen,
): void {
  const [step] = steps;
  if (step?.description.kind !== "reflog-entry" || !(step.entry?.kind === "reset" || step.entry?.kind === "checkout"))
    return;
  const edits = snapshotFiles(objects, snapshot);
  const target = treeFiles(objects, readCommit(objects, step.entry.to).tree, onlyPaths(new Set(edits.keys())));
  const changes = new Map(step.mayHaveWritten.map((change) => [change.path, change]));
  for (const [path, before] of edits) {
    const after = target.get(path) ?? null;
    if ((after || changes.has(path)) && !isSameVersion(before, after)) changes.set(path, { path, before, after });
  }
  step.mayHaveWritten = [...changes.values()];
}

function isOnDisk(workTree: WorkTree, path: RepoPath, version: Version | null): boolean {
  try {
    return isSameVersion(workTree.versionAt(path), version);
  } catch (error) {
    // A file that may not be read, or cannot be converted, is left alone: that will not pass, and must not stop the log.
    // A failing disk may recover, and nothing is recorded until it has.
    if (failedWith(error, "EACCES", "EPERM", "ELOOP")) return false;
    if (hasCode(error, "filter-failed", "bad-config", "unsupported", "limit-exceeded")) return false;
    throw error;
  }
}

/** What stashes of some paths took out of the files. Where several took the same file, the first had it earliest. */
export function writesOfPartialStashes(objects: ObjectStore, stashes: readonly ReflogEntry[]): PathChange[] {
  const taken = stashes.toReversed().flatMap(({ to }) => filesTakenBy(objects, treesOfStash(objects, to)));
  return [...new Map(taken.map((change) => [change.path, change])).values()];
}

/** The files that a merge or pick wrote before it stopped. It moved no ref, so no reflog shows it. */
export function writesOfStoppedMerge(workTree: WorkTree, before: State, after: State): PathChange[] {
  const { objects } = workTree.repo;
  const result = after.files.get("AUTO_MERGE");
  const hasStopped =
    result !== undefined && result !== before.files.get("AUTO_MERGE") && objects.has(result.slice(0, 40));
  // After a conflict that was skipped, the files went from one merge's result to the next.
  const start = before.index.special.some(({ stage }) => stage > 0)
    ? before.files.get("AUTO_MERGE")
    : before.index.tree;
  if (!hasStopped || start === undefined || !objects.has(start.slice(0, 40))) return [];
  const changes = treeChanges(objects, start.slice(0, 40), result.slice(0, 40));
  const isPending = after.index.special.some(({ stage }) => stage > 0) || PENDING.some((name) => after.files.has(name));
  if (isPending) return changes;
  return writesOfStashes(objects, before, after, changes);
}

/**
 * The part of a clean merge that known stashes account for. A stash that was never seen, such as an autostash, only
 * put the user's edits back where they were: no earlier step holds them, so an undo must not take them away.
 */
function writesOfStashes(objects: ObjectStore, before: State, after: State, merged: PathChange[]): PathChange[] {
  const stashesIn = (state: State): Oid[] => stashListOf(state).map(({ to }) => to);
  const remaining = new Set(stashesIn(after));
  const results = new Map(merged.map((change) => [change.path, change]));
  const writes = new Map<RepoPath, PathChange>();
  for (const stash of stashesIn(before).filter((oid) => objects.has(oid))) {
    const { base, files, untracked } = treesOfStash(objects, stash);
    const [isPopped, count] = [!remaining.has(stash), writes.size];
    for (const { path, after: stashed } of treeChanges(objects, base, files)) {
      const result = results.get(path);
      if (result && (isPopped || isSameVersion(result.after, stashed))) writes.set(path, result);
    }
    if (isPopped || writes.size > count)
      for (const change of treeChanges(objects, EMPTY_TREE, untracked)) writes.set(change.path, change);
  }
  return [...writes.values()];
}
