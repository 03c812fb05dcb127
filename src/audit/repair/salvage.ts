// Reads what LevelDB can still find in a damaged database, and stores the longest sound prefix in a new log.
import { createRequire } from "node:module";
import { toText } from "../../bytes.js";
import { hasCode } from "../../errors.js";
import type { Oid } from "../../git/objects/object.js";
import type { Anchor } from "../../history/log/anchor.js";
import { decodeRecord } from "../../history/log/codec.js";
import { databaseFailure, openDatabase } from "../../history/log/database.js";
import { type ContentExpired, objectsNamedBy } from "../../history/log/events.js";
import { type EventLog, keyOf } from "../../history/log/log.js";
import type { StepRecord } from "../../history/log/records.js";
import type { DiskPath } from "../../system/disk.js";
import { Chain } from "../checks/chain.js";
import { requireAgreement } from "../replay.js";

const BATCH_SIZE = 1000;

export interface Salvage {
  /** The objects that the saved records name, and those that the sound records beyond them do. */
  readonly named: Set<Oid>;
  readonly namedBeyond: Set<Oid>;
  /** The expiries beyond the saved records. What they released may be gone, and must not be kept again. */
  readonly expiries: ContentExpired[];
  /** The highest number of any sound record. */
  highest: number;
  /** Whether the anchor's record was saved. */
  reachesAnchor: boolean;
}

/** `directory` holds a copy of the database, which this alters. Keys have no checksum, so only values are trusted. */
export async function salvage(directory: DiskPath, target: EventLog, anchor: Anchor | undefined): Promise<Salvage> {
  const found: Salvage = {
    named: new Set(),
    namedBeyond: new Set(),
    expiries: [],
    highest: 0,
    reachesAnchor: anchor?.sequence === 0,
  };
  const chain = new Chain();
  const batch: [Buffer, Buffer][] = [];
  for await (const value of readableValues(directory)) {
    const record = decodeRecord(value);
    if (typeof record === "string") {
      const isCheckpoint = isSound(() => requireAgreement({ ...chain.tip, isCheckpoint: true, value }, chain));
      if (isCheckpoint) batch.push([keyOf(chain.tip, true), value]);
      continue;
    }
    const isSaved = isSound(() => chain.add(record));
    note(found, record.content, isSaved);
    if (!isSaved) continue;
    found.reachesAnchor ||= record.hash === anchor?.hash && record.content.sequence === anchor.sequence;
    batch.push([keyOf(record.content, false), value]);
    if (batch.length >= BATCH_SIZE) await target.store(batch.splice(0));
  }
  await target.store(batch);
  return found;
}

function note(found: Salvage, { sequence, events }: StepRecord, isSaved: boolean): void {
  found.highest = Math.max(found.highest, sequence);
  for (const event of events) {
    for (const oid of objectsNamedBy(event)) (isSaved ? found.named : found.namedBeyond).add(oid);
    if (!isSaved && event.type === "ContentExpired") found.expiries.push(event);
  }
}

function isSound(check: () => void): boolean {
  try {
    check();
    return true;
  } catch (error) {
    if (hasCode(error, "damaged-log")) return false;
    throw error;
  }
}

async function* readableValues(directory: DiskPath): AsyncGenerator<Buffer> {
  const { Level } = createRequire(import.meta.url)("level") as { Level: { repair(path: string): Promise<void> } };
  try {
    // This lists every table and write-ahead log anew, so it needs neither CURRENT nor the manifest.
    await Level.repair(toText(`${directory}/log`));
    const database = await openDatabase(directory, 0);
    try {
      // One at a time: a read that fails gives up all that it had gathered.
      const values = database.values();
      for (let [value] = await values.nextv(1); value; [value] = await values.nextv(1)) yield value;
    } finally {
      await database.close();
    }
  } catch (error) {
    const failure = databaseFailure(error);
    if (!hasCode(failure, "damaged-log")) throw failure;
  }
}
