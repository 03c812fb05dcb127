// Keeps the versions within reel.keepFor and reel.maxSpace. All of it runs under reel's lock, except `isThinningDue`.

import { EMPTY_TREE, type Oid } from "../../git/objects/object.js";
import type { RepoPath } from "../../git/paths.js";
import type { GitRepo } from "../../git/repository.js";
import type { PathFilter } from "../../git/trees/changes.js";
import { listDirectory, lstat, readBytes, writeFile } from "../../system/disk.js";
import { rewriteKeepList, savedTreesOf } from "../keep/from-log.js";
import type { History } from "../locked-history.js";
import type { Event } from "../log/events.js";
import { operationHeader } from "../log/header.js";
import { readSeen, type Seen, watchDirectory } from "../watched/seen.js";
import { diskUse, holdingsOf, sweep } from "./store-space.js";
import { type FileVersion, keepFor, maxSpace, type Span, spansOf, type Versions } from "./versions.js";

const ROUTINE_MS = 3_600_000;
const RETRY_MS = 60_000;
/** Thinning goes this far below the budget, so that the next save does not call for it again. */
const TARGET_SHARE = 0.8;
/** The most of the budget that entries without content may take. */
const MARKER_SHARE = 1 / 8;
const BLOCK_SIZE = 4096;

/** The store, the journal, and what was copied from them into Git's object store. */
export function spaceUsed(versions: Versions): number {
  return versions.destroyed().reduce((sum, { bytes }) => sum + bytes, diskUse(versions.directory));
}

/** `isAtWork` says that an operation is still being recorded. */
export function isThinningDue(versions: Versions, isAtWork: boolean): boolean {
  const path = `${versions.directory}/thinned`;
  const [settings, left, wasAtWork] = (readBytes(path) ?? "").split("\n");
  const age = Math.abs(Date.now() - (lstat(path)?.mtimeMs ?? 0));
  if (settings !== settingsOf(versions.repo) || age > ROUTINE_MS) return true;
  const [used, budget] = [spaceUsed(versions), maxSpace(versions.repo)];
  // If the last attempt could free no more, the next waits for something to change.
  const isStuck = Number(left) > budget && used - Number(left) < budget / 10 && wasAtWork === `${isAtWork}`;
  return used > budget && !(isStuck && age < RETRY_MS);
}

function settingsOf(repo: GitRepo): string {
  return `${maxSpace(repo)} ${keepFor(repo)}`;
}

function seenByAll(repo: GitRepo): Seen[] {
  return listDirectory(watchDirectory(repo)).flatMap(({ name }) =>
    name.startsWith("seen-")
      ? (readSeen({ commonDir: repo.commonDir, worktreeName: name.slice("seen-".length) }) ?? [])
      : [],
  );
}

/** The files' present content. It must stay, for the next operation may destroy it, and then needs the copy. */
function presentFiles(all: readonly Seen[]): { path: RepoPath; oid: Oid }[] {
  return all
    .flatMap(({ latest, held }) => [...latest.files, ...(held?.files ?? [])])
    .flatMap(([path, file]) => (file ? [{ path, oid: file.oid }] : []));
}

export function isRecordingOperation(seen: Seen | undefined): boolean {
  return seen?.command !== undefined || seen?.unfinished !== undefined;
}

function oidOf({ content }: FileVersion): Oid | undefined {
  return typeof content === "string" ? undefined : content.oid;
}

/** The versions that are not a file's present content. A path's last version, if not `pinned`, counts as lasting no time. */
function pastVersions(spans: readonly Span[], pinned: ReadonlySet<Oid>): Map<Span, { oid: Oid; end: number }> {
  const past = new Map<Span, { oid: Oid; end: number }>();
  for (const span of spans) {
    const [oid, isLast] = [oidOf(span), span.end === Infinity];
    if (oid && !(isLast && pinned.has(oid))) past.set(span, { oid, end: isLast ? span.time : span.end });
  }
  return past;
}

/**
 * A version is worth more if it was current at a round moment, and less with age and size. So those that stay are
 * spread ever wider with age, and neither a file that is rewritten all the time nor a large one pushes out the others.
 */
function worthOf(time: number, end: number, now: number, bytes: number): number {
  let step = 1;
  while (step < end && Math.floor(time / step) !== Math.floor(end / step)) step *= 2;
  return step / Math.max(now - end, 1) / Math.max(bytes, BLOCK_SIZE);
}

/** The journal without `dropped`. Of entries before `start`, it keeps only those with content, and those that end one. */
function journalWithout(spans: readonly Span[], dropped: ReadonlySet<Span>, start: number): FileVersion[] {
  const entries: FileVersion[] = [];
  for (const span of spans) {
    const { time, worktree, path, end } = span;
    const content = dropped.has(span) ? "dropped" : span.content;
    const last = entries.at(-1);
    const previous = last?.path === path && last.worktree === worktree ? last.content : "unchanged";
    const isOld = (end === Infinity && content !== "missing" ? time : end) < start;
    const isNeeded = typeof content !== "string" || typeof previous !== "string" || (content !== previous && !isOld);
    if (isNeeded) entries.push({ time, worktree, path, content });
  }
  return entries;
}

function bytesOf(entries: readonly FileVersion[]): number {
  return entries.reduce((sum, entry) => sum + JSON.stringify(entry).length + 1, 0);
}

function liveObjects(journal: readonly FileVersion[], pinned: ReadonlySet<Oid>): Set<Oid> {
  return new Set([...pinned, ...journal.flatMap((entry) => oidOf(entry) ?? [])]);
}

export async function thin(history: History, versions: Versions, now = Date.now()): Promise<void> {
  const { repo } = history;
  const [budget, oldest, seen] = [maxSpace(repo), now - keepFor(repo), seenByAll(repo)];
  const pinned = new Set(presentFiles(seen).map(({ oid }) => oid));
  const [spans, holdings] = [spansOf(versions.list()), holdingsOf(versions)];
  const past = pastVersions(spans, pinned);
  const dropped = new Set([...past].flatMap(([span, { end }]) => (end < oldest ? [span] : [])));
  let start = Math.max(versions.start ?? now, oldest);

  const used = spaceUsed(versions);
  if (used > budget) {
    const sizes = new Map(holdings.flatMap((holding) => [...holding.sizes]));
    const users = new Map<Oid | undefined, number>([...pinned].map((oid) => [oid, 1]));
    for (const span of spans) if (!dropped.has(span)) users.set(oidOf(span), (users.get(oidOf(span)) ?? 0) + 1);
    let excess = used - budget * TARGET_SHARE;
    for (const [oid, bytes] of sizes) if (!users.has(oid)) excess -= bytes;
    const candidates = [...past]
      .filter(([span]) => !dropped.has(span))
      .map(([span, { oid, end }]) => ({ span, oid, worth: worthOf(span.time, end, now, sizes.get(oid) ?? 0) }))
      .sort((a, b) => a.worth - b.worth);
    for (const { span, oid } of candidates) {
      if (excess <= 0) break;
      dropped.add(span);
      users.set(oid, (users.get(oid) ?? 0) - 1);
      excess -= JSON.stringify(span.content).length + (users.get(oid) === 0 ? (sizes.get(oid) ?? 0) : 0);
    }
    const markersAfter = (time: number): FileVersion[] =>
      journalWithout(spans, dropped, time).filter((entry) => !oidOf(entry));
    const allowance = budget * MARKER_SHARE + bytesOf(markersAfter(Infinity));
    while (start < now && bytesOf(markersAfter(start)) > allowance) start = Math.ceil((start + now) / 2);
  }

  // The journal goes first, so that after a crash it names nothing that is gone.
  const journal = journalWithout(spans, dropped, start);
  if (dropped.size > 0 || journal.length < spans.length) await versions.replace(journal, start);
  await sweep(versions, holdings, liveObjects(journal, pinned), used > budget);
  // A release in the middle of an operation would cut it in two.
  const isAtWork = seen.some(isRecordingOperation);
  if (used > budget && !isAtWork) await releaseDestroyed(history, versions, spaceUsed(versions) - budget);
  writeFile(`${versions.directory}/thinned`, [settingsOf(repo), spaceUsed(versions), isAtWork].join("\n"));
}

/** Lets Git's garbage collection have what the oldest operations destroyed. The newest keeps its files at any size. */
async function releaseDestroyed(history: History, versions: Versions, excess: number): Promise<void> {
  const entries = versions.destroyed();
  let [left, upTo] = [excess, 0];
  for (const { operation, bytes } of entries) {
    if (left <= 0 || operation === entries.at(-1)?.operation) break;
    left -= bytes;
    if (bytes > 0) upTo = operation;
  }
  if (upTo === 0) return;
  // An entry names the last of the operations that were recorded together.
  const released = entries[0]?.bytes === 0 ? entries[0].operation : 0;
  const operations: number[] = [];
  for await (const { id, origin, steps } of history.log.operations(Math.min(upTo, history.tip.operation))) {
    if (id <= released) break;
    const trees = steps.flatMap(({ events }) => events.flatMap(savedTreesOf));
    if (origin === "observed" && trees.some((tree) => tree !== EMPTY_TREE)) operations.unshift(id);
  }
  if (operations.length > 0) {
    const events: Event[] = [{ type: "ContentExpired", upTo: 0, paths: [], substitutes: null, operations }];
    const label = "reel.maxSpace: the files that the oldest operations destroyed were released";
    await history.commit(
      [{ header: operationHeader(history.repo, "observed", "expire", []), steps: [{ label, events }] }],
      history.state,
    );
    history.markApplied();
    await rewriteKeepList(history);
  }
  await versions.forgetDestroyed(upTo);
}

export interface Purge {
  readonly count: number;
  /** The matching files whose present content stays saved. */
  readonly onDisk: readonly RepoPath[];
}

/** Deletes the matching versions that were replaced before a time, in every worktree. */
export async function purgeVersions(
  versions: Versions,
  { filter, before, dryRun }: { filter: PathFilter | undefined; before: number; dryRun: boolean | undefined },
): Promise<Purge> {
  const present = presentFiles(seenByAll(versions.repo));
  const pinned = new Set(present.map(({ oid }) => oid));
  const spans = spansOf(versions.list());
  const dropped = new Set(
    [...pastVersions(spans, pinned)].flatMap(([span, { end }]) =>
      end < before && (filter?.matches(span.path) ?? true) ? [span] : [],
    ),
  );
  if (!dryRun && lstat(versions.directory)) {
    const start = versions.start ?? Date.now();
    const journal = journalWithout(spans, dropped, start);
    await versions.replace(journal, start);
    await sweep(versions, holdingsOf(versions), liveObjects(journal, pinned), true);
  }
  const onDisk = present.flatMap(({ path }) => (filter?.matches(path) ? [path] : []));
  return { count: dropped.size, onDisk: [...new Set(onDisk)].sort() };
}
