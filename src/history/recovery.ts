// Finishes steps that reached the log but not, or not wholly, the disk.
//
// Other programs may have run since the crash. So each ref, file and setting is written only if it still has the value
// that the steps found; anything else is left alone, and is then recorded as their work.

import type { ByteString } from "../bytes.js";
import { ReelError } from "../errors.js";
import { valuesIn } from "../git/config/edit.js";
import { findClashes } from "../git/index/clashes.js";
import type { Index } from "../git/index/index.js";
import type { LockSet } from "../git/locks.js";
import type { RepoPath } from "../git/paths.js";
import type { GitRepo } from "../git/repository.js";
import { failedWith, OpenFile, readBytes } from "../system/disk.js";
import { WorkTree } from "../worktree/work-tree.js";
import { type FileContent, FilePlan, type FileWrite, holds, includeRespelled } from "../worktree/write/file-plan.js";
import { FileWriter } from "../worktree/write/file-writer.js";
import { netWrites } from "./files/images.js";
import { keepObjects } from "./keep/keep-list.js";
import type { Event } from "./log/events.js";
import { withoutCredentials } from "./log/records.js";
import { readDiskState } from "./observe/disk-state.js";
import { Publisher } from "./project/publisher.js";
import { advanceIndex, indexEditsBetween, indexStateOf } from "./state/index-state.js";
import { type IndexState, indexChange, mapChanges, Projection, type State } from "./state/state.js";

export async function finishSteps(
  repo: GitRepo,
  locks: LockSet,
  before: State,
  after: State,
  events: readonly Event[],
): Promise<void> {
  const { state: from, index: oldIndex, salvaged } = readDiskState(repo, { salvage: true });
  const to = new Projection(from);
  if (from.head === before.head || from.head === null) to.head = after.head;
  advanceMap(to.refs, before.refs, after.refs);
  advanceMap(to.files, before.files, after.files);
  const isIndexOurs = [before, after].some((state) => indexChange(from.index, state.index).length === 0);
  to.index = isIndexOurs || salvaged.length > 0 ? after.index : advanceEntries(repo, oldIndex, from, before, after);

  const newIndex = to.index === from.index ? undefined : advanceIndex(repo.objects, oldIndex, from.index, to.index);
  const fileEvents = events.filter((event) => event.type === "FilesWritten");
  let files: FilePlan | undefined;
  if (fileEvents.length > 0) {
    files = new FilePlan(new WorkTree(repo, oldIndex));
    files.add(
      unfinishedWrites(files, new WorkTree(repo, newIndex ?? oldIndex, "index"), netWrites(repo.objects, fileEvents)),
    );
    files.carried.push(...fileEvents.flatMap((event) => event.carried));
  }

  const publisher = new Publisher(repo, {
    from,
    to,
    events: unfinishedEvents(repo, to, after, events),
    oldIndex,
    newIndex,
    files,
  });
  await keepObjects(repo, locks, [...salvaged, ...(files?.writes.flatMap(({ before }) => before?.oid ?? []) ?? [])]);
  await publisher.lock(locks);
  const failures = await publisher.write(locks);
  // Space can be freed, so the step stays unfinished, and the next command tries again.
  const fullDisk = failures.find((failure) => failedWith(failure, "ENOSPC", "EDQUOT"));
  if (fullDisk) throw fullDisk;
  // Any other file that fails a second time is given up, or no command could ever run again. It shows as changed.
  for (const failure of failures) repo.environment.warn(failure.rawMessage);
}

/** Where another program has staged something since, gives the entries that it left alone their new values. */
function advanceEntries({ objects }: GitRepo, index: Index, found: State, before: State, after: State): IndexState {
  const edits = indexEditsBetween(objects, before.index, after.index);
  for (const path of indexEditsBetween(objects, before.index, found.index).keys()) edits.delete(path);
  if (edits.size === 0 || findClashes(index, edits).length > 0) return found.index;
  return indexStateOf(objects, index.edit(edits));
}

function advanceMap(
  current: Map<ByteString, ByteString>,
  before: ReadonlyMap<ByteString, ByteString>,
  after: ReadonlyMap<ByteString, ByteString>,
): void {
  for (const { name, from, to } of mapChanges(before, after)) {
    if ((current.get(name) ?? null) !== from) continue;
    if (to === null) current.delete(name);
    else current.set(name, to);
  }
}

function unfinishedWrites(
  plan: FilePlan,
  target: WorkTree,
  writes: readonly FileWrite[],
): Map<RepoPath, FileContent | null> {
  const { workTree } = plan;
  const writer = new FileWriter(plan, target);
  const wanted = new Map<RepoPath, FileContent | null>();
  for (const { path, before, after } of writes) {
    try {
      // A removal that is done already may still have left an empty directory.
      if (after && holds(target, path, after)) continue;
      const isCutShort = (): boolean =>
        after !== null && isPrefixOf(workTree, path, (take) => writer.stream(path, after, take));
      if (holds(workTree, path, null) || holds(workTree, path, before) || isCutShort()) wanted.set(path, after);
    } catch (error) {
      if (!(error instanceof ReelError)) throw error;
      workTree.repo.environment.warn(error.rawMessage);
    }
  }
  includeRespelled(plan, wanted, writes);
  return wanted;
}

/** Whether the file is only the start of what `stream` gives, as one is that was being written. */
function isPrefixOf(workTree: WorkTree, path: RepoPath, stream: (take: (chunk: Buffer) => void) => void): boolean {
  const opened = workTree.examine(path)?.isFile() ? OpenFile.forReading(workTree.locate(path)) : undefined;
  const isPrefix = opened?.use((file) => {
    let [position, matches] = [0, true];
    stream((chunk) => {
      const actual = Buffer.allocUnsafe(chunk.length);
      const count = matches ? file.read(actual, position) : 0;
      matches &&= actual.subarray(0, count).equals(chunk.subarray(0, count));
      position += chunk.length;
    });
    return matches && Number(file.stat().size) <= position;
  });
  return isPrefix ?? false;
}

/** Leaves out reflog lines that are already there or whose ref went elsewhere, and settings that were changed since. */
function unfinishedEvents(repo: GitRepo, reached: State, after: State, events: readonly Event[]): Event[] {
  const config = readBytes(`${repo.commonDir}/config`) ?? "";
  const replaced = new Set(events.flatMap((event) => (event.type === "ReflogReplaced" ? [event.ref] : [])));
  const reflogs = new Map<ByteString, ByteString>();
  const reflogOf = (ref: ByteString): ByteString => {
    if (!reflogs.has(ref)) reflogs.set(ref, readBytes(repo.refs.reflogPathOf(ref)) ?? "");
    return reflogs.get(ref) ?? "";
  };
  return events.filter((event) => {
    if (event.type === "ConfigChanged") {
      const current = valuesIn(config, event.name).map(withoutCredentials).join("\0");
      return current === event.from.join("\0") && current !== event.to.join("\0");
    }
    if (event.type !== "ReflogAppended" && event.type !== "ReflogReplaced") return true;
    if (event.ref === "HEAD" ? reached.head !== after.head : reached.refs.get(event.ref) !== after.refs.get(event.ref))
      return false;
    return event.type === "ReflogReplaced" || replaced.has(event.ref) || !reflogOf(event.ref).includes(event.line);
  });
}
