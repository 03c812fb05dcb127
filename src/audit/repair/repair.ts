// Replaces a damaged log with its longest sound prefix and a record of the gap.
//
// A mark shuts other commands out. The log is not touched until a whole copy of it is durable, and all that follows is
// derived from that copy, so an interrupted repair simply runs again.

import { posix } from "node:path";
import type { ByteString } from "../../bytes.js";
import { hasCode, unlessFailing } from "../../errors.js";
import { LockSet } from "../../git/locks.js";
import { EMPTY_TREE } from "../../git/objects/object.js";
import type { GitRepo } from "../../git/repository.js";
import { withHistory } from "../../history/history.js";
import { hasKeepList, keepObjects, listedObjects } from "../../history/keep/keep-list.js";
import { loadHistory } from "../../history/load.js";
import { History, lockTimeout } from "../../history/locked-history.js";
import { type Anchor, readAnchor, refuseNewerFormat, repairMarkPath, writeAnchor } from "../../history/log/anchor.js";
import { openDatabase } from "../../history/log/database.js";
import { type LogRepaired, objectsNamedBy } from "../../history/log/events.js";
import { operationHeader } from "../../history/log/header.js";
import { EventLog } from "../../history/log/log.js";
import type { StepRecord } from "../../history/log/records.js";
import { readDiskState } from "../../history/observe/disk-state.js";
import { swapHeadMarks } from "../../history/state/other-worktrees.js";
import { markAll } from "../../history/state/reflog-marks.js";
import { eventsBetween } from "../../history/state/state.js";
import type { Monitor } from "../../progress.js";
import type { DiskPath } from "../../system/disk.js";
import * as disk from "../../system/disk.js";
import { problemIn } from "../checks/chain.js";
import { foldFromStart } from "../replay.js";
import { type Salvage, salvage } from "./salvage.js";

interface Repair {
  /** How many records were saved. */
  readonly saved: number;
  readonly gap: LogRepaired;
}

type Damage = Pick<LogRepaired, "copy" | "problem">;

/** Returns undefined if the log is sound. */
export async function repair(repo: GitRepo, monitor?: Monitor): Promise<Repair | undefined> {
  const directory = `${repo.commonDir}/reel`;
  anchorIfSound(directory);
  if (!disk.exists(directory)) return undefined;
  // The log's own lock is of no use where it cannot be opened, so repairs take that of an empty database.
  const lock = await openDatabase(`${directory}/repair`, lockTimeout(repo));
  let result: Repair;
  try {
    // Opening the database discards whatever is damaged in these.
    const writeAheadLogs = fileNamesIn(`${directory}/log`)
      .filter((name) => name.endsWith(".log"))
      .map((name) => [name, disk.readFile(`${directory}/log/${name}`)] as const);
    const damage = readMark(directory) ?? (await findDamage(repo, directory, monitor));
    if (!damage) return undefined;
    const copy = `${repo.commonDir}/${damage.copy}`;
    if (!disk.exists(copy)) await keepCopy(directory, copy, writeAheadLogs);
    result = await replaceLog(repo, directory, damage);
  } finally {
    await lock.close();
  }
  try {
    await withHistory(repo, () => {});
  } catch (error) {
    // Those are for `reel rebuild`, which can run now.
    if (!hasCode(error, "corrupt-ref", "corrupt-index")) throw error;
    repo.environment.warn(error.rawMessage);
  }
  return result;
}

/** A newer format is still refused. */
function anchorIfSound(directory: DiskPath): Anchor | undefined {
  return unlessFailing(["damaged-log"], () => readAnchor(directory));
}

function readMark(directory: DiskPath): Damage | undefined {
  const text = disk.readBytes(repairMarkPath(directory));
  if (text === undefined) return undefined;
  const [, copy = nextCopyName(directory), problem = "unknown"] = /^(reel\/damaged\/\d+)\n(.*)$/s.exec(text) ?? [];
  return { copy, problem };
}

function nextCopyName(directory: DiskPath): ByteString {
  let number = 1;
  while (disk.exists(`${directory}/damaged/${number}`)) number++;
  return `reel/damaged/${number}`;
}

/** Checks the whole log. If it is damaged, sets the mark before giving up the lock. */
async function findDamage(repo: GitRepo, directory: DiskPath, monitor?: Monitor): Promise<Damage | undefined> {
  let log: EventLog | undefined;
  try {
    log = await EventLog.open(directory, lockTimeout(repo), repo.worktreeName);
    if (!anchorIfSound(directory)) refuseNewerFormat(await log.format());
    const history = new History(repo, log, directory);
    await foldFromStart(history, undefined, monitor);
    await loadHistory(history);
    return undefined;
  } catch (error) {
    if (!hasCode(error, "damaged-log")) throw error;
    const problem = problemIn(error).replaceAll(`${repo.commonDir}/`, "");
    const copy = nextCopyName(directory);
    disk.writeFile(`${directory}/repair/mark`, `${copy}\n${problem}`, { sync: true });
    disk.rename(`${directory}/repair/mark`, repairMarkPath(directory));
    await disk.syncAll([directory]);
    return { copy, problem };
  } finally {
    await log?.close();
  }
}

/** Not LOCK: a process that reads it loses its lock. */
function fileNamesIn(database: DiskPath): ByteString[] {
  return disk.listDirectory(database).flatMap((entry) => (entry.isFile() && entry.name !== "LOCK" ? entry.name : []));
}

function copyDatabase(from: DiskPath, to: DiskPath): void {
  disk.removeTree(to);
  disk.makeDirectory(`${to}/log`);
  for (const name of fileNamesIn(`${from}/log`)) disk.copyFile(`${from}/log/${name}`, `${to}/log/${name}`);
}

async function keepCopy(
  directory: DiskPath,
  copy: DiskPath,
  writeAheadLogs: readonly (readonly [name: ByteString, data: Buffer | undefined])[],
): Promise<void> {
  const draft = `${directory}/repair/old`;
  copyDatabase(directory, draft);
  for (const [name, data] of writeAheadLogs) {
    if (data && !disk.exists(`${draft}/log/${name}`)) disk.writeFile(`${draft}/log/${name}`, data);
  }
  if (disk.stat(`${directory}/anchor`)?.isFile()) disk.copyFile(`${directory}/anchor`, `${draft}/anchor`);
  const files = fileNamesIn(`${draft}/log`).map((name) => `${draft}/log/${name}`);
  await disk.syncAll([...files, `${draft}/anchor`, `${draft}/log`, draft]);
  disk.makeDirectory(posix.dirname(copy));
  disk.rename(draft, copy);
  await disk.syncAll([posix.dirname(copy), directory]);
}

async function replaceLog(repo: GitRepo, directory: DiskPath, damage: Damage): Promise<Repair> {
  const [copy, old, draft] = [`${repo.commonDir}/${damage.copy}`, `${directory}/repair/old`, `${directory}/repair/new`];
  const oldAnchor = anchorIfSound(copy);
  copyDatabase(copy, old);
  disk.removeTree(draft);
  const log = await EventLog.open(draft, 0, repo.worktreeName);
  let anchor: Anchor;
  let result: Repair;
  try {
    const found = await salvage(old, log, oldAnchor);
    ({ anchor, ...result } = await recordGap(repo, log, found, damage, oldAnchor));
    // Where the old anchor still holds, it knows of any step that was interrupted, and how far the reflogs were read.
    if (oldAnchor && found.reachesAnchor && result.saved > 0) anchor = oldAnchor;
  } finally {
    await log.close();
  }
  await disk.syncAll([`${draft}/log`]);
  disk.removeTree(`${directory}/log`);
  disk.rename(`${draft}/log`, `${directory}/log`);
  writeAnchor(directory, anchor);
  for (const scratch of [old, draft]) disk.removeTree(scratch);
  await disk.syncAll([directory]);
  disk.removeFile(repairMarkPath(directory));
  await disk.syncAll([directory]);
  return result;
}

async function recordGap(
  repo: GitRepo,
  log: EventLog,
  found: Salvage,
  damage: Damage,
  oldAnchor: Anchor | undefined,
): Promise<Repair & { anchor: Anchor }> {
  const { state: savedState, tip } = await log.stateAt();
  // With no record left, this one is the baseline too.
  const isFirst = tip.sequence === 0;
  const { state, salvaged } = isFirst ? readDiskState(repo, { salvage: true }) : { state: savedState, salvaged: [] };
  const known = Math.max(found.highest, oldAnchor?.sequence ?? 0) - tip.sequence;
  // The keep list knows the objects of records that can no longer be read.
  const keptBefore = listedObjects(repo) ?? found.namedBeyond;
  const gap: LogRepaired = {
    type: "LogRepaired",
    ...damage,
    lost: oldAnchor ? known : null,
    objects: [...new Set([...keptBefore, ...salvaged])].filter(
      (oid) => oid !== EMPTY_TREE && !found.named.has(oid) && repo.objects.has(oid),
    ),
  };
  const expiries = found.expiries.map((event) => ({ ...event, upTo: Math.min(event.upTo, tip.operation) }));
  const record: StepRecord = {
    sequence: tip.sequence + 1,
    operation: tip.operation + 1,
    step: 1,
    worktree: repo.worktreeName || undefined,
    header: operationHeader(repo, "baseline", "repair", []),
    label: "the damaged log was repaired",
    events: [gap, ...expiries, ...eventsBetween(savedState, state)],
  };
  const locks = new LockSet(repo.commonDir);
  locks.removeLocks();
  try {
    const unlisted = hasKeepList(repo) ? [] : found.named;
    await keepObjects(repo, locks, [...unlisted, ...record.events.flatMap(objectsNamedBy)]);
  } finally {
    locks.removeLocks();
  }
  const { sequence, hash } = await log.append(tip, [record], state);
  const marks = isFirst ? swapHeadMarks(markAll(repo.refs, state), repo.worktreeName) : new Map();
  return { saved: tip.sequence, gap, anchor: { sequence, hash, marks } };
}
