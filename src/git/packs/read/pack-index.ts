// A pack's .idx file, versions 1 and 2: the sorted ids of its objects, and where each lies.
import { DamagedData } from "../../../kernels/damage.js";
import { sha1 } from "../../../kernels/sha1.js";
import { type DiskPath, OpenFile } from "../../../system/disk.js";
import type { Oid } from "../../objects/object.js";
import { HASH_SIZE } from "./entry.js";

const SIGNATURE = 0xff744f63;
const FAN_OUT_SIZE = 256 * 4;
const LARGE_OFFSET = 2 ** 31;
const PAGE_SIZE = 1 << 14;
/** An index up to this size is read at once, which frees its descriptor. */
const SMALL_INDEX = 8 * PAGE_SIZE;

/** Reads only the pages that look-ups touch, so that opening a large index costs no more than a small one. */
export class PackIndex {
  readonly count: number;
  private readonly bytes: Buffer;
  private readonly isLoaded: Uint8Array;
  private readonly isVersion2: boolean;
  private readonly fanOut: number;
  private readonly ids: number;
  private readonly idStride: number;

  private constructor(
    private file: OpenFile | undefined,
    size: number,
    readonly path: DiskPath,
  ) {
    if (size < FAN_OUT_SIZE + 2 * HASH_SIZE || size >= 2 ** 32) throw this.damaged();
    this.bytes = Buffer.allocUnsafeSlow(size);
    this.isLoaded = new Uint8Array(Math.ceil(size / PAGE_SIZE));
    this.load(0, size <= SMALL_INDEX ? size : PAGE_SIZE);
    this.isVersion2 = this.word(0) === SIGNATURE;
    if (this.isVersion2 && this.word(4) !== 2) throw this.damaged();
    this.fanOut = this.isVersion2 ? 8 : 0;
    this.ids = this.fanOut + FAN_OUT_SIZE + (this.isVersion2 ? 0 : 4);
    this.idStride = this.isVersion2 ? HASH_SIZE : HASH_SIZE + 4;
    this.count = this.countBelow(256);
    for (let byte = 1; byte < 256; byte++) if (this.countBelow(byte) > this.countBelow(byte + 1)) throw this.damaged();
    const spare = size - this.fanOut - FAN_OUT_SIZE - this.count * (this.isVersion2 ? 28 : 24) - 2 * HASH_SIZE;
    if (spare < 0 || spare > (this.isVersion2 ? this.count * 8 : 0)) throw this.damaged();
    if (size <= SMALL_INDEX) this.close();
  }

  static open(path: DiskPath): PackIndex | undefined {
    const file = OpenFile.forReading(path);
    try {
      return file && new PackIndex(file, Number(file.stat().size), path);
    } catch (error) {
      file?.close();
      throw error;
    }
  }

  close(): void {
    this.file?.close();
    this.file = undefined;
  }

  /** The checksum that ends the pack which this index describes. */
  packChecksum(): Buffer {
    const start = this.bytes.length - 2 * HASH_SIZE;
    this.load(start, HASH_SIZE);
    return this.bytes.subarray(start, start + HASH_SIZE);
  }

  /** The offset in the pack of the object with this binary id. */
  find(id: Buffer): number | undefined {
    const rank = this.rankOf(id);
    return rank < this.count && this.compare(rank, id) === 0 ? this.offsetAt(rank) : undefined;
  }

  /** How many of the ids sort before this binary one. */
  rankOf(id: Buffer): number {
    let low = this.countBelow(id[0] ?? 0);
    let high = this.countBelow((id[0] ?? 0) + 1);
    // Ids are spread evenly, so the next two bytes tell nearly where it is. Widening steps then close in on it.
    let probe = low + Math.floor(((high - low) * (((id[1] ?? 0) << 8) | (id[2] ?? 0))) / 0x10000);
    for (let step = 4; probe >= low && probe < high; step *= 2) {
      if (this.compare(probe, id) < 0) {
        low = probe + 1;
        probe += step;
      } else {
        high = probe;
        probe -= step;
      }
    }
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.compare(middle, id) < 0) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  oidAt(rank: number): Oid | undefined {
    if (rank < 0 || rank >= this.count) return undefined;
    const start = this.ids + rank * this.idStride;
    this.load(start, HASH_SIZE);
    return this.bytes.toString("hex", start, start + HASH_SIZE);
  }

  /** Of the entry's bytes. Version 1 has none. */
  crcAt(rank: number): number | undefined {
    return this.isVersion2 ? this.word(this.ids + this.count * HASH_SIZE + rank * 4) : undefined;
  }

  offsetAt(rank: number): number {
    if (!this.isVersion2) return this.word(this.ids + rank * this.idStride - 4);
    const offset = this.word(this.ids + this.count * 24 + rank * 4);
    if (offset < LARGE_OFFSET) return offset;
    const at = this.ids + this.count * 28 + (offset - LARGE_OFFSET) * 8;
    if (at + 8 > this.bytes.length - 2 * HASH_SIZE) throw this.damaged();
    return this.word(at) * 2 ** 32 + this.word(at + 4);
  }

  private compare(rank: number, id: Buffer): number {
    const start = this.ids + rank * this.idStride;
    this.load(start, HASH_SIZE);
    for (let at = 0; at < HASH_SIZE; at++) {
      const difference = (this.bytes[start + at] ?? 0) - (id[at] ?? 0);
      if (difference !== 0) return difference;
    }
    return 0;
  }

  private countBelow(firstByte: number): number {
    return firstByte === 0 ? 0 : this.bytes.readUInt32BE(this.fanOut + (firstByte - 1) * 4);
  }

  private word(at: number): number {
    this.load(at, 4);
    return this.bytes.readUInt32BE(at);
  }

  private load(start: number, length: number): void {
    for (let page = (start / PAGE_SIZE) | 0; page * PAGE_SIZE < start + length; page++) {
      if (this.isLoaded[page]) continue;
      const target = this.bytes.subarray(page * PAGE_SIZE, (page + 1) * PAGE_SIZE);
      if (this.file?.read(target, page * PAGE_SIZE) !== target.length) throw this.damaged();
      this.isLoaded[page] = 1;
    }
  }

  private damaged(): DamagedData {
    return new DamagedData(`the pack index '${this.path}' is invalid`);
  }
}

export interface IndexedEntry {
  readonly offset: number;
  /** Of the entry's bytes as they lie in the pack. */
  readonly crc: number;
}

/** A version 2 index, byte for byte as Git writes it. */
export function encodePackIndex(entries: ReadonlyMap<Oid, IndexedEntry>, packChecksum: Buffer): Buffer {
  const sorted = [...entries.keys()].sort();
  let largeCount = 0;
  for (const { offset } of entries.values()) if (offset >= LARGE_OFFSET) largeCount++;
  const ids = 8 + FAN_OUT_SIZE;
  const crcs = ids + sorted.length * HASH_SIZE;
  const offsets = crcs + sorted.length * 4;
  const largeOffsets = offsets + sorted.length * 4;
  const trailer = largeOffsets + 8 * largeCount;
  const bytes = Buffer.alloc(trailer + 2 * HASH_SIZE);
  bytes.writeUInt32BE(SIGNATURE, 0);
  bytes.writeUInt32BE(2, 4);
  let largeRank = 0;
  sorted.forEach((oid, rank) => {
    const { offset, crc } = entries.get(oid) as IndexedEntry;
    bytes.write(oid, ids + rank * HASH_SIZE, "hex");
    bytes.writeUInt32BE(crc, crcs + rank * 4);
    bytes.writeUInt32BE(offset < LARGE_OFFSET ? offset : LARGE_OFFSET + largeRank, offsets + rank * 4);
    if (offset >= LARGE_OFFSET) bytes.writeBigUInt64BE(BigInt(offset), largeOffsets + 8 * largeRank++);
  });
  for (let byte = 0, rank = 0; byte < 256; byte++) {
    while (rank < sorted.length && bytes[ids + rank * HASH_SIZE] === byte) rank++;
    bytes.writeUInt32BE(rank, 8 + byte * 4);
  }
  bytes.set(packChecksum, trailer);
  bytes.set(sha1(bytes.subarray(0, trailer + HASH_SIZE)), trailer + HASH_SIZE);
  return bytes;
}
