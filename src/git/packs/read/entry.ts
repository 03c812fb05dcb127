// The header that precedes each zlib stream in a pack.
import { DamagedData } from "../../../kernels/damage.js";
import type { ObjectType, Oid } from "../../objects/object.js";

export const PACK_SIGNATURE = 0x5041434b;
export const PACK_HEADER_SIZE = 12;
export const HASH_SIZE = 20;
export const MAX_ENTRY_HEADER = 32;

const TYPES = [undefined, "commit", "tree", "blob", "tag"] as const;
const DELTA_BY_OFFSET = 6;
const DELTA_BY_ID = 7;

/** An object's type, or for a delta the offset or id of its base. */
export type EntryKind =
  { readonly type: ObjectType; readonly base?: undefined } | { readonly type?: undefined; readonly base: number | Oid };

export type PackEntry = EntryKind & {
  readonly offset: number;
  /** Of the stream once inflated: for a delta, not the size of the object. */
  readonly size: number;
  readonly dataOffset: number;
};

/** Reads the header in `bytes` from `start`, short of `end`, of the entry that lies at `offset` in its pack. */
export function parseEntry(bytes: Buffer, start: number, end: number, offset: number): PackEntry {
  const limit = Math.min(end, start + MAX_ENTRY_HEADER);
  let at = start;
  let byte = bytes[at++] ?? 0;
  const code = (byte >> 4) & 7;
  let size = byte & 15;
  for (let scale = 16; byte & 0x80 && at <= limit; scale *= 128) {
    byte = bytes[at++] ?? 0;
    size += (byte & 0x7f) * scale;
  }
  let base: number | Oid | undefined;
  if (code === DELTA_BY_ID) {
    base = bytes.toString("hex", at, at + HASH_SIZE);
    at += HASH_SIZE;
  } else if (code === DELTA_BY_OFFSET) {
    let distance = -1;
    do {
      byte = bytes[at++] ?? 0;
      distance = (distance + 1) * 128 + (byte & 0x7f);
    } while (byte & 0x80 && at <= limit);
    base = offset - distance;
    if (distance === 0 || base < PACK_HEADER_SIZE) throw new DamagedData("its delta base lies outside the pack");
  }
  const type = TYPES[code];
  const dataOffset = offset + at - start;
  if (at <= limit && Number.isSafeInteger(size)) {
    if (type !== undefined) return { type, base: undefined, offset, size, dataOffset };
    if (base !== undefined) return { type: undefined, base, offset, size, dataOffset };
  }
  throw new DamagedData("its header in the pack is invalid");
}

export function packHeader(count: number): Buffer {
  const header = Buffer.alloc(PACK_HEADER_SIZE);
  header.writeUInt32BE(PACK_SIGNATURE, 0);
  header.writeUInt32BE(2, 4);
  header.writeUInt32BE(count, 8);
  return header;
}

/** The header of an entry that will lie at `offset`. */
export function encodeEntry({ type, base }: EntryKind, size: number, offset: number): Uint8Array {
  const code = type ? TYPES.indexOf(type) : typeof base === "number" ? DELTA_BY_OFFSET : DELTA_BY_ID;
  const bytes = [(size > 15 ? 0x80 : 0) | (code << 4) | (size % 16)];
  for (let rest = Math.floor(size / 16); rest > 0; rest = Math.floor(rest / 128)) {
    bytes.push((rest > 127 ? 0x80 : 0) | (rest % 128));
  }
  if (typeof base === "string") bytes.push(...Buffer.from(base, "hex"));
  if (typeof base === "number") {
    const distance = [(offset - base) % 128];
    for (let rest = Math.floor((offset - base) / 128); rest > 0; rest = Math.floor(rest / 128)) {
      distance.unshift(0x80 | (--rest % 128));
    }
    bytes.push(...distance);
  }
  return Buffer.from(bytes);
}
