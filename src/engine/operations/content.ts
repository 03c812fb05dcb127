// The content that recorded steps staged, committed, wrote and saw.
import { type ByteString, compareBytes } from "../../bytes.js";
import { unlessFailing } from "../../errors.js";
import { readCommit, treeOfCommit } from "../../git/objects/commit.js";
import { isOid } from "../../git/objects/object.js";
import type { ObjectStore } from "../../git/objects/store.js";
import type { RepoPath } from "../../git/paths.js";
import type { GitRepo } from "../../git/repository.js";
import { onlyPaths, type PathChange, type PathFilter, treeChanges, treeFiles } from "../../git/trees/changes.js";
import { isSameVersion } from "../../git/trees/tree.js";
import { netWrites } from "../../history/files/images.js";
import { snapshotFiles } from "../../history/files/snapshot.js";
import type { Event, FilesSeen, HeadSwitched, RefMoved } from "../../history/log/events.js";
import type { Step, StepRecord } from "../../history/log/records.js";
import type { FileContent, FileWrite } from "../../worktree/write/file-plan.js";
import { blobSource, type Diff, pairRenames, type RenameSettings } from "../reading/diff.js";

export function inPathOrder<Change extends PathChange>(changes: Change[]): Change[] {
  return changes.sort((a, b) => compareBytes(a.path, b.path));
}

/** Undefined if `read` needs content that has been purged. */
export function unlessPurged<T>(read: () => T): T | undefined {
  return unlessFailing(["missing-object"], read);
}

export function writesIn(objects: ObjectStore, events: readonly Event[], filter: PathFilter): FileWrite[] {
  return inPathOrder(netWrites(objects, events).filter(({ path }) => filter.matches(path)));
}

/** A file's content before and after some steps, as their writes show it. An end is unknown if staging came in between. */
interface WriteEnds {
  /** What the first write found. */
  readonly first: { readonly content: FileContent | null; readonly operation: number } | undefined;
  /** What the last write left. */
  last: FileContent | null | undefined;
}

export function writeEnds(
  objects: ObjectStore,
  steps: readonly StepRecord[],
  filter: PathFilter,
): Map<RepoPath, WriteEnds> {
  const ends = new Map<RepoPath, WriteEnds>();
  const firstStagedAt = new Map<RepoPath, number>();
  for (const [at, { events, operation }] of steps.entries()) {
    for (const event of events.filter((each) => each.type === "IndexChanged")) {
      for (const { path, after } of treeChanges(objects, event.from, event.to, filter)) {
        if (!firstStagedAt.has(path)) firstStagedAt.set(path, at);
        const known = ends.get(path);
        if (known && after) known.last = undefined;
      }
    }
    for (const event of events.filter((each) => each.type === "FilesWritten")) {
      for (const { path, before, after } of writesIn(objects, [event], filter)) {
        const isFresh = (firstStagedAt.get(path) ?? at) >= at - (event.covers ?? 0);
        const { first } = ends.get(path) ?? { first: isFresh ? { content: before, operation } : undefined };
        ends.set(path, { first, last: after });
      }
    }
  }
  return ends;
}

function snapshotChanges(objects: ObjectStore, event: FilesSeen, filter: PathFilter): PathChange[] {
  const files = snapshotFiles(objects, event, filter);
  const indexed = treeFiles(objects, event.tree, onlyPaths(new Set(files.keys())));
  return inPathOrder([...files].map(([path, after]) => ({ path, before: indexed.get(path) ?? null, after })));
}

/** Making, deleting or fetching a branch commits nothing. */
function committedChanges(
  objects: ObjectStore,
  step: Step,
  event: RefMoved | HeadSwitched,
  filter: PathFilter,
): PathChange[] {
  const { from, to } = event;
  if (to === null || !isOid(to) || (event.type === "RefMoved" && !event.ref.startsWith("refs/heads/"))) return [];
  const isFirst = step.events.some(
    (other) => other.type === "ReflogAppended" && other.line.includes("\tcommit (initial)"),
  );
  if (from === null ? !isFirst : !isOid(from)) return [];
  return treeChanges(objects, treeOfCommit(objects, from), readCommit(objects, to).tree, filter);
}

/** The files that one of a step's events changed: in the index, in the work tree or on a branch. */
export function contentChanges({ objects }: GitRepo, step: Step, event: Event, filter: PathFilter): PathChange[] {
  if (event.type === "IndexChanged") return treeChanges(objects, event.from, event.to, filter);
  if (event.type === "FilesWritten") return writesIn(objects, [event], filter);
  if (event.type === "FilesSeen") return snapshotChanges(objects, event, filter);
  return event.type === "RefMoved" || event.type === "HeadSwitched"
    ? committedChanges(objects, step, event, filter)
    : [];
}

/** The paths that an event names outside its trees: conflicts, flagged entries and untracked files that moved. */
export function otherPaths(event: Event): ByteString[] {
  if (event.type === "IndexChanged") return [...event.removed, ...event.added].map(({ path }) => path);
  return event.type === "FilesWritten" ? event.carried.flat() : [];
}

export function isSameChanges(a: readonly PathChange[], b: readonly PathChange[]): boolean {
  const isSame = ({ path, before, after }: PathChange, other: PathChange | undefined): boolean =>
    path === other?.path && isSameVersion(before, other.before) && isSameVersion(after, other.after);
  return a.length === b.length && a.every((change, at) => isSame(change, b[at]));
}

export async function asDiff(
  repo: GitRepo,
  changes: readonly PathChange[],
  renames: RenameSettings | undefined,
  blobs = blobSource(repo, undefined),
): Promise<Diff> {
  return { ...(await pairRenames(changes, blobs, renames)), unmerged: [], unstored: new Set(), blobs };
}
