import type { ByteString } from "../../bytes.js";
import { beforeChange, type DiskPath } from "../../system/disk.js";
import type { State } from "../state/state.js";
import { WholeProjection, type WholeState } from "../state/worktree-states.js";
import { DamagedLog, LOG_FORMAT } from "./anchor.js";
import {
  decodeCheckpoint,
  decodeRecord,
  encodeCheckpoint,
  encodeRecord,
  type Hash,
  type Hashed,
  NO_HASH,
} from "./codec.js";
import { type Database, databaseFailure, openDatabase } from "./database.js";
import { comparePositions, formatPosition, type Operation, type Position, type StepRecord } from "./records.js";

// Records and checkpoints share one ascending range of keys, and every batch also rewrites one key beyond that range.
// In any other layout, LevelDB leaves a file behind for each command that opens it.
const STEP_PREFIX = 1;
const FORMAT_KEY = Buffer.from([2]);
const KEY_SIZE = 12;

const CHECKPOINT_STEPS = 32;
const CHECKPOINT_BYTES = 1 << 17;

export const LOG_START: Position = { operation: 0, step: 0 };
const LAST_STEP = 0xffffffff;
const LOG_END: Position = { operation: 2 ** 48 - 1, step: LAST_STEP };

/** A record, or the checkpoint that follows one, not yet decoded. */
export interface RawEntry extends Position {
  readonly isCheckpoint: boolean;
  readonly value: Buffer;
}

/** The newest record. */
export interface Tip extends Position {
  readonly sequence: number;
  readonly hash: Hash;
}

export const NO_TIP: Tip = { ...LOG_START, sequence: 0, hash: NO_HASH };

export function keyOf({ operation, step }: Position, isCheckpoint: boolean): Buffer {
  const key = Buffer.allocUnsafe(KEY_SIZE);
  key[0] = STEP_PREFIX;
  key.writeUIntBE(operation, 1, 6);
  key.writeUInt32BE(step, 7);
  key[11] = isCheckpoint ? 1 : 0;
  return key;
}

function entryOf([key, value]: [Buffer, Buffer]): RawEntry {
  if (key.length !== KEY_SIZE || key.readUInt8(11) > 1)
    throw new DamagedLog(`it holds a stray key, ${key.toString("hex")}`);
  return { operation: key.readUIntBE(1, 6), step: key.readUInt32BE(7), isCheckpoint: key[11] === 1, value };
}

/** Decodes a record, which must be sound and stored under its own position. */
export function recordIn(entry: RawEntry): Hashed<StepRecord> {
  const decoded = decodeRecord(entry.value);
  if (typeof decoded === "string") throw new DamagedLog(`record ${formatPosition(entry)}: ${decoded}`);
  if (comparePositions(decoded.content, entry) !== 0) {
    throw new DamagedLog(
      `record ${formatPosition(entry)}: record ${formatPosition(decoded.content)} stands in its place`,
    );
  }
  return decoded;
}

export function checkpointIn(entry: RawEntry): Hashed<WholeState> {
  const decoded = decodeCheckpoint(entry.value);
  if (typeof decoded === "string") throw new DamagedLog(`the checkpoint at ${formatPosition(entry)}: ${decoded}`);
  return decoded;
}

export function tipAt({ content: { operation, step, sequence }, hash }: Hashed<StepRecord>): Tip {
  return { operation, step, sequence, hash };
}

/** Throws unless `record` comes directly after `tip`. */
export function requireLink(tip: Tip, record: Hashed<StepRecord>): void {
  const { content } = record;
  const name = (): string => `record ${formatPosition(content)}`;
  if (content.sequence > tip.sequence + 1) {
    const after = tip.sequence === 0 ? "the start" : `record ${formatPosition(tip)}`;
    throw new DamagedLog(`number ${tip.sequence + 1} is missing, between ${after} and ${name()}`);
  }
  const isNext = content.header
    ? content.operation === tip.operation + 1 && content.step === 1
    : content.operation === tip.operation && content.step === tip.step + 1;
  if (!isNext || content.sequence !== tip.sequence + 1 || record.previous !== tip.hash) {
    throw new DamagedLog(`${name()}: it is not chained to the record before it`);
  }
}

/** The append-only, hash-chained list of steps. Whatever is read from it is checked. */
export class EventLog {
  #stepsSinceCheckpoint = 0;
  #bytesSinceCheckpoint = 0;
  #checkpointBytes = 0;
  /** The other worktrees, at the end of the log. */
  #others: WholeState["others"];

  private constructor(
    private readonly directory: DiskPath,
    private readonly database: Database,
    /** States that are passed in or returned are as this worktree sees them. */
    private readonly worktree: ByteString,
  ) {}

  static async open(directory: DiskPath, waitMs: number, worktree: ByteString): Promise<EventLog> {
    return new EventLog(directory, await openDatabase(directory, waitMs), worktree);
  }

  close(): Promise<void> {
    return this.database.close();
  }

  /** The format that the database itself states, for when the anchor cannot. */
  async format(): Promise<number> {
    try {
      return (await this.database.get(FORMAT_KEY))?.[0] ?? LOG_FORMAT;
    } catch (error) {
      throw databaseFailure(error);
    }
  }

  /** The entries after `after`, up to and including `upTo` and its checkpoint, a batch at a time. */
  async *entries(
    after: Position,
    upTo: Position = LOG_END,
    { reverse = false, batch = 64, readsAhead = false } = {},
  ): AsyncGenerator<RawEntry[]> {
    const range = { gt: keyOf(after, true), lte: keyOf(upTo, true), reverse, highWaterMarkBytes: batch << 10 };
    const iterator = this.database.iterator(range);
    let next: Promise<[Buffer, Buffer][]> | undefined;
    try {
      for (let found = await iterator.nextv(batch); found.length > 0; found = await (next ?? iterator.nextv(batch))) {
        if (readsAhead) {
          next = iterator.nextv(batch);
          // A failure is reported when that batch's turn comes, if it does.
          next.catch(() => {});
        }
        yield found.map(entryOf);
      }
    } catch (error) {
      throw databaseFailure(error);
    } finally {
      await iterator.close();
    }
  }

  /** The records from `upTo` back to the first. */
  async *backward(upTo?: Position): AsyncGenerator<Hashed<StepRecord>> {
    let later: Hashed<StepRecord> | undefined;
    for await (const entries of this.entries(LOG_START, upTo, { reverse: true })) {
      for (const entry of entries) {
        if (entry.isCheckpoint) continue;
        const record = recordIn(entry);
        if (later) requireLink(tipAt(record), later);
        later = record;
        yield record;
      }
    }
    if (later) requireLink(NO_TIP, later);
  }

  /** The steps after `after`, up to and including `upTo`, oldest first. */
  async steps(after: Position, upTo?: Position): Promise<StepRecord[]> {
    const steps: StepRecord[] = [];
    for await (const { content } of this.backward(upTo)) {
      if (comparePositions(content, after) <= 0) break;
      steps.push(content);
    }
    return steps.reverse();
  }

  /** The operations from `newest` back to the first. */
  async *operations(newest = LOG_END.operation): AsyncGenerator<Operation> {
    let steps: StepRecord[] = [];
    for await (const { content } of this.backward({ operation: newest, step: LAST_STEP })) {
      steps.push(content);
      if (!content.header) continue;
      yield { ...content.header, id: content.operation, steps: steps.reverse() };
      steps = [];
    }
  }

  async operation(id: number): Promise<Operation | undefined> {
    for await (const operation of this.operations(id)) return operation.id === id ? operation : undefined;
    return undefined;
  }

  /** The state just after `position`, or at the end: the checkpoint before it, and the few steps since. */
  async stateAt(position?: Position, worktree = this.worktree): Promise<{ state: WholeState; tip: Tip }> {
    const records: Hashed<StepRecord>[] = [];
    let checkpoint: Hashed<WholeState> | undefined;
    let base = NO_TIP;
    let [bytes, checkpointBytes] = [0, 0];
    search: for await (const entries of this.entries(LOG_START, position, { reverse: true, batch: 40 })) {
      for (const entry of entries) {
        if (entry.isCheckpoint) {
          checkpoint = checkpointIn(entry);
          checkpointBytes = entry.value.length;
        } else if (checkpoint) {
          base = tipAt(recordIn(entry));
          break search;
        } else {
          records.push(recordIn(entry));
          bytes += entry.value.length;
        }
      }
    }
    if (checkpoint && checkpoint.previous !== base.hash) throw new DamagedLog("a checkpoint has lost its record");

    let tip = base;
    for (const record of records.reverse()) {
      requireLink(tip, record);
      tip = tipAt(record);
    }
    const state = new WholeProjection(checkpoint?.content);
    for (const { content } of records) {
      state.enter(content.worktree);
      for (const event of content.events) state.apply(event);
    }
    state.enter(worktree);
    if (!position && worktree === this.worktree) {
      this.#others = state.others;
      this.#stepsSinceCheckpoint = records.length;
      this.#bytesSinceCheckpoint = bytes;
      this.#checkpointBytes = checkpointBytes;
    }
    return { state, tip };
  }

  /** Durably appends all of `records` or none. `state` is the state after them. Returns the new tip. */
  async append(tip: Tip, records: readonly StepRecord[], state: State): Promise<Tip> {
    const puts: [key: Buffer, value: Buffer][] = [];
    let last = tip;
    for (const record of records) {
      const { value, hash } = encodeRecord(last.hash, record);
      puts.push([keyOf(record, false), value]);
      last = tipAt({ content: record, previous: last.hash, hash });
      this.#stepsSinceCheckpoint++;
      this.#bytesSinceCheckpoint += value.length;
    }
    if (this.#isCheckpointDue) {
      const checkpoint = encodeCheckpoint(
        last.hash,
        new WholeProjection({ ...state, others: this.#others }, this.worktree).enter(),
      );
      puts.push([keyOf(last, true), checkpoint]);
      [this.#stepsSinceCheckpoint, this.#bytesSinceCheckpoint, this.#checkpointBytes] = [0, 0, checkpoint.length];
    }
    await this.store(puts);
    return last;
  }

  /** Durably stores all of these encoded entries, or none. */
  async store(entries: readonly (readonly [key: Buffer, value: Buffer])[]): Promise<void> {
    const puts = [[FORMAT_KEY, Buffer.from([LOG_FORMAT])] as const, ...entries];
    try {
      beforeChange("append-log", `${this.directory}/log`);
      await this.database.batch(
        puts.map(([key, value]) => ({ type: "put", key, value })),
        { sync: true },
      );
    } catch (error) {
      throw databaseFailure(error);
    }
  }

  /** Checkpoints keep the steps to fold few; where there are many refs they come less often, so as not to swell the log. */
  get #isCheckpointDue(): boolean {
    const isFarBehind =
      this.#stepsSinceCheckpoint >= CHECKPOINT_STEPS || this.#bytesSinceCheckpoint >= CHECKPOINT_BYTES;
    return isFarBehind && this.#bytesSinceCheckpoint >= this.#checkpointBytes / 4;
  }
}
