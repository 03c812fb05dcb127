// The bytes of records and checkpoints; docs/log-format.md describes them.

import { createRequire } from "node:module";
import { Packr } from "msgpackr/pack";
import { type ByteString, fromBuffer, isAscii, toBuffer } from "../../bytes.js";
import type { WholeState } from "../state/worktree-states.js";
import type { StepRecord } from "./records.js";
import { isStepRecord, isStoredState, type StoredState } from "./schema.js";

const HASH_SIZE = 32;
/** The bytes with which MessagePack starts a binary value. */
const BINARY_MARKERS = [0xc4, 0xc5, 0xc6];

/** A SHA-256, in hex. */
export type Hash = string;

/** What the first record is chained to. */
export const NO_HASH: Hash = "0".repeat(2 * HASH_SIZE);

export interface Hashed<Content> {
  readonly content: Content;
  /** For a record, the hash of the one before; for a checkpoint, that of the record whose state it holds. */
  readonly previous: Hash;
  readonly hash: Hash;
}

const packr = new Packr({ useRecords: false, variableMapSize: true });

/** MessagePack strings must be UTF-8, which a path need not be, so anything beyond ASCII is stored as binary. */
function toStored(value: unknown): unknown {
  if (typeof value === "string") return isAscii(value) ? value : toBuffer(value);
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.map(toStored);
  const fields = Object.entries(value).filter(([, field]) => field !== undefined);
  return Object.fromEntries(fields.map(([name, field]) => [name, toStored(field)]));
}

function fromStored(value: unknown): unknown {
  if (typeof value !== "object" || value === null) return value;
  if (value instanceof Uint8Array) return fromBuffer(value) satisfies ByteString;
  if (Array.isArray(value)) return value.map(fromStored);
  const container = value as Record<string, unknown>;
  for (const key in container) {
    const field = container[key];
    if (typeof field === "object") container[key] = fromStored(field);
  }
  return value;
}

let loadedCrypto: typeof import("node:crypto") | undefined;

/** It takes some milliseconds, which a caller can spend while it waits anyway. */
export function loadCrypto(): typeof import("node:crypto") {
  loadedCrypto ??= createRequire(import.meta.url)("node:crypto") as typeof import("node:crypto");
  return loadedCrypto;
}

function sha256(data: Buffer): Hash {
  const crypto = loadCrypto();
  // The quicker call came with Node 20.12.
  return crypto.hash?.("sha256", data) ?? crypto.createHash("sha256").update(data).digest("hex");
}

function chain(previous: Hash, content: unknown): { value: Buffer; hash: Hash } {
  const value = Buffer.concat([Buffer.from(previous, "hex"), packr.pack(toStored(content)), Buffer.alloc(HASH_SIZE)]);
  const hash = sha256(value.subarray(0, -HASH_SIZE));
  value.write(hash, value.length - HASH_SIZE, "hex");
  return { value, hash };
}

/** Returns what is wrong instead, if anything is. */
function unchain<Content>(value: Buffer, isValid: (content: unknown) => content is Content): Hashed<Content> | string {
  if (value.length <= 2 * HASH_SIZE) return "it is cut short";
  const hash = sha256(value.subarray(0, -HASH_SIZE));
  if (hash !== value.toString("hex", value.length - HASH_SIZE)) return "its content does not match its hash";
  let content: unknown;
  try {
    const packed = value.subarray(HASH_SIZE, -HASH_SIZE);
    content = packr.unpack(packed);
    // Most records are all ASCII, and need no second walk.
    if (BINARY_MARKERS.some((marker) => packed.includes(marker))) content = fromStored(content);
  } catch {
    return "it is not MessagePack";
  }
  return isValid(content)
    ? { content, previous: value.toString("hex", 0, HASH_SIZE), hash }
    : "its fields are malformed";
}

export function encodeRecord(previous: Hash, record: StepRecord): { value: Buffer; hash: Hash } {
  return chain(previous, record);
}

export function decodeRecord(value: Buffer): Hashed<StepRecord> | string {
  return unchain(value, isStepRecord);
}

function storedState({ head, refs, index, files, others }: WholeState): StoredState {
  const worktrees = others?.size ? [...others].map(([name, state]) => [name, storedState(state)] as const) : undefined;
  return { head, refs: [...refs], index, files: [...files], worktrees };
}

function loadedState({ head, refs, index, files, worktrees = [] }: StoredState): WholeState {
  const others = new Map(worktrees.map(([name, state]) => [name, loadedState({ ...state, worktrees: [] })]));
  return { head, refs: new Map(refs), index, files: new Map(files), others };
}

/** `state` is as the main worktree sees it. */
export function encodeCheckpoint(recordHash: Hash, state: WholeState): Buffer {
  return chain(recordHash, storedState(state)).value;
}

export function decodeCheckpoint(value: Buffer): Hashed<WholeState> | string {
  const hashed = unchain(value, isStoredState);
  return typeof hashed === "string" ? hashed : { ...hashed, content: loadedState(hashed.content) };
}
