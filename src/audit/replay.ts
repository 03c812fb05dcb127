// Checks the whole log: the chain, the fold from its start, the checkpoints, the objects, and at last the disk.

import { hasCode } from "../errors.js";
import type { GitRepo } from "../git/repository.js";
import { loadHistory } from "../history/load.js";
import { History } from "../history/locked-history.js";
import { DamagedLog, readAnchor } from "../history/log/anchor.js";
import type { Hash, Hashed } from "../history/log/codec.js";
import type { Event } from "../history/log/events.js";
import { checkpointIn, LOG_START, type RawEntry, recordIn } from "../history/log/log.js";
import { comparePositions, formatPosition, type StepRecord } from "../history/log/records.js";
import { readDiskState } from "../history/observe/disk-state.js";
import { EMPTY_STATE, eventsBetween } from "../history/state/state.js";
import { isBlank } from "../history/state/worktree-states.js";
import { type Monitor, report } from "../progress.js";
import { BackgroundCheck } from "./checks/background.js";
import { Chain, type Gap } from "./checks/chain.js";
import { ObjectAudit, type RecordCheck } from "./checks/needs.js";
import type { FoundSeal } from "./seals/seals.js";

export interface ReplayReport {
  readonly operations: number;
  readonly steps: number;
  readonly events: number;
  readonly checkpoints: number;
  /** The newest record's hash, which vouches for all before it. */
  readonly hash: Hash;
  /** How many objects are rightly absent; undefined if objects were not checked. */
  readonly absent: { readonly released: number; readonly promised: number } | undefined;
  /** Not yet checked: `checkSeals` does that, without the lock. */
  readonly seals: readonly FoundSeal[];
  readonly gaps: readonly Gap[];
  /** What would lead from the log's last state to the disk: changes that the log has not seen. */
  readonly unrecorded: readonly Event[];
}

export interface ReplayOptions {
  readonly checksObjects?: boolean;
  /** The number of records from which a second thread pays for its start. */
  readonly longFrom?: number;
  /** Sees each record once its place in the chain has been checked. */
  readonly onRecord?: (record: Hashed<StepRecord>) => void;
}

/**
 * Throws "damaged-log" at the first record that is wrong, and "missing-object" or "corrupt-object" at the first that
 * cannot be restored. Finishes an interrupted step, but records nothing.
 */
export async function replay(
  repo: GitRepo,
  monitor?: Monitor,
  { checksObjects = true, longFrom = 5000, onRecord }: ReplayOptions = {},
): Promise<ReplayReport> {
  const history = await History.lock(repo);
  try {
    const audit = checksObjects ? new ObjectAudit(repo, history.log) : undefined;
    const isLong = (readAnchor(`${repo.commonDir}/reel`)?.sequence ?? 0) >= longFrom;
    const quick = audit && isLong && !onRecord ? await foldBesideObjects(history, monitor) : undefined;
    const counts = quick ?? (await foldFromStart(history, audit, monitor, onRecord));
    await loadHistory(history);
    audit?.checkRefs(history.state);
    const unrecorded = isBlank(history.state)
      ? []
      : eventsBetween(history.state, readDiskState(repo, { salvage: true }).state);
    return { ...counts, absent: audit?.absent, unrecorded };
  } finally {
    await history.close();
  }
}

type Counts = Omit<ReplayReport, "unrecorded" | "absent">;

/** Undefined unless every object that it came to was there and sound. */
async function foldBesideObjects(history: History, monitor: Monitor | undefined): Promise<Counts | undefined> {
  const background = BackgroundCheck.start(history.repo);
  if (!background) return undefined;
  try {
    const counts = await foldFromStart(history, background, monitor);
    return (await background.isSound()) ? counts : undefined;
  } catch (error) {
    // An earlier record may lack an object, and the first fault is the one to name.
    if (hasCode(error, "damaged-log", "missing-object") && !(await background.isSound())) return undefined;
    throw error;
  } finally {
    await background.close();
  }
}

export async function foldFromStart(
  { repo, log }: History,
  audit: RecordCheck | undefined,
  monitor: Monitor | undefined,
  onRecord?: ReplayOptions["onRecord"],
): Promise<Counts> {
  const total = readAnchor(`${repo.commonDir}/reel`)?.sequence;
  const chain = new Chain();
  let checkpoints = 0;
  for await (const entries of log.entries(LOG_START, undefined, { batch: 400, readsAhead: true })) {
    for (const entry of entries) {
      if (entry.isCheckpoint) {
        requireAgreement(entry, chain);
        checkpoints++;
        continue;
      }
      const record = recordIn(entry);
      chain.add(record);
      onRecord?.(record);
      while (audit && !audit.check(record.content)) await audit.catchUp();
    }
    report(monitor, "Replaying steps", chain.tip.sequence, total);
  }
  const { tip, events, seals, gaps } = chain;
  return { operations: tip.operation, steps: tip.sequence, events, checkpoints, hash: tip.hash, seals, gaps };
}

export function requireAgreement(entry: RawEntry, { tip, state }: Chain): void {
  const name = formatPosition(entry);
  if (comparePositions(entry, tip) !== 0)
    throw new DamagedLog(`record ${name} is missing, though its checkpoint is there`);
  const checkpoint = checkpointIn(entry);
  const [folded, stored] = [state?.enter(), checkpoint.content];
  const names = [...(folded?.others.keys() ?? []), ...(stored.others?.keys() ?? [])];
  const pairs = [[folded, stored], ...names.map((other) => [folded?.others.get(other), stored.others?.get(other)])];
  if (
    checkpoint.previous !== tip.hash ||
    pairs.some(([a = EMPTY_STATE, b = EMPTY_STATE]) => eventsBetween(a, b).length > 0)
  ) {
    throw new DamagedLog(`the checkpoint at ${name} disagrees with the records before it`);
  }
}
