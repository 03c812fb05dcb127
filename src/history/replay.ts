// Checks the whole log: the chain, the fold from its start, the checkpoints, and at last the disk.
import { hasCode } from "../errors.js";
import type { Repository } from "../git/repository.js";
import { type Monitor, report } from "../progress.js";
import { damagedLog } from "./anchor.js";
import type { Hash } from "./codec.js";
import type { Event } from "./events.js";
import { History } from "./history.js";
import {
  checkpointIn,
  type EventLog,
  LOG_START,
  NO_TIP,
  type RawEntry,
  recordIn,
  requireLink,
  type Tip,
  tipAt,
} from "./log.js";
import { readDiskState } from "./observe/disk-state.js";
import { comparePositions, formatPosition, type StepRecord } from "./records.js";
import { EMPTY_STATE, eventsBetween, Projection } from "./state.js";

export interface ReplayReport {
  readonly operations: number;
  readonly steps: number;
  readonly events: number;
  readonly checkpoints: number;
  /** The newest record's hash, which vouches for all before it. */
  readonly hash: Hash;
  /** What would lead from the log's last state to the disk: changes that the log has not seen. */
  readonly unrecorded: readonly Event[];
}

/** Throws "damaged-log" at the first record that is wrong. Finishes an interrupted step, but records nothing. */
export async function replay(repo: Repository, monitor?: Monitor): Promise<ReplayReport> {
  const history = await History.lock(repo);
  try {
    const counts = await foldFromStart(history.log, monitor);
    await history.load();
    const unrecorded =
      history.tip.sequence === 0 ? [] : eventsBetween(history.state, readDiskState(repo, { salvage: true }).state);
    return { ...counts, unrecorded };
  } finally {
    await history.close();
  }
}

async function foldFromStart(log: EventLog, monitor: Monitor | undefined): Promise<Omit<ReplayReport, "unrecorded">> {
  const state = new Projection(EMPTY_STATE);
  let tip = NO_TIP;
  let [events, checkpoints] = [0, 0];
  for await (const entries of log.entries(LOG_START, undefined, { batch: 1000 })) {
    for (const entry of entries) {
      if (entry.isCheckpoint) {
        requireAgreement(entry, tip, state);
        checkpoints++;
        continue;
      }
      const record = recordIn(entry);
      requireLink(tip, record);
      advance(state, record.content);
      events += record.content.events.length;
      tip = tipAt(record);
    }
    report(monitor, "Replaying steps", tip.sequence);
  }
  return { operations: tip.operation, steps: tip.sequence, events, checkpoints, hash: tip.hash };
}

function advance(state: Projection, record: StepRecord): void {
  try {
    for (const event of record.events) state.apply(event);
  } catch (error) {
    throw hasCode(error, "damaged-log") ? damagedLog(`record ${formatPosition(record)}: ${error.rawMessage}`) : error;
  }
}

function requireAgreement(entry: RawEntry, tip: Tip, state: Projection): void {
  const name = formatPosition(entry);
  if (comparePositions(entry, tip) !== 0) throw damagedLog(`record ${name} is missing, though its checkpoint is there`);
  const checkpoint = checkpointIn(entry);
  if (checkpoint.previous !== tip.hash || eventsBetween(state, checkpoint.content).length > 0) {
    throw damagedLog(`the checkpoint at ${name} disagrees with the records before it`);
  }
}
