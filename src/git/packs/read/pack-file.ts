// Reads a pack by position, through windows and delta bases that are cached in kernel memory.
import { checkFitsInMemory, DamagedData } from "../../../kernels/damage.js";
import { applyDelta, DELTA_HEADER_SIZE, deltaResultSize } from "../../../kernels/delta.js";
import { kernels } from "../../../kernels/load.js";
import type { Span } from "../../../kernels/memory.js";
import {
  type InflateSource,
  inflateBlock,
  inflateStart,
  MAX_EXPANSION,
  MIN_WINDOW,
  wrongSize,
} from "../../../kernels/zlib/inflate.js";
import type { OpenFile } from "../../../system/disk.js";
import type { GitObject, ObjectType, Oid } from "../../objects/object.js";
import {
  checkStructureSize,
  gather,
  LARGE_OBJECT,
  type ObjectHeader,
  type StoredObject,
  streamContent,
} from "../../objects/storage/stored.js";
import { BlockCache } from "./cache.js";
import { MAX_ENTRY_HEADER, PACK_HEADER_SIZE, type PackEntry, parseEntry } from "./entry.js";

/** Git writes no chain over 4,095 deep. A limit also ends a chain that loops. */
const MAX_DELTA_DEPTH = 10_000;
export const WINDOW_STRIDE = 1 << 15;

interface Resolved extends Span {
  readonly type: ObjectType;
}

/** What the packs of one store share. */
export class PackCaches {
  readonly windows = new BlockCache<Span>(4 << 20);
  readonly bases = new BlockCache<Resolved>(64 << 20);
}

export function checkDepth(depth: number): void {
  if (depth > MAX_DELTA_DEPTH) throw new DamagedData(`its delta chain loops or is over ${MAX_DELTA_DEPTH} deep`);
}

export class PackFile implements InflateSource {
  private readonly headerBytes = Buffer.allocUnsafe(MAX_ENTRY_HEADER);

  constructor(
    private readonly file: OpenFile,
    /** Where the entries end. */
    readonly end: number,
    private readonly caches: PackCaches,
    private readonly offsetOf: (oid: Oid) => number | undefined,
  ) {}

  /** Releases what is cached. The file stays open. */
  forget(): void {
    this.caches.windows.forget(this);
    this.caches.bases.forget(this);
  }

  window(position: number): Span {
    const number = Math.floor(position / WINDOW_STRIDE);
    const { pointer, length } = this.caches.windows.get(this, number) ?? this.loadWindow(number);
    const skipped = Math.min(position - number * WINDOW_STRIDE, length);
    return { pointer: pointer + skipped, length: length - skipped };
  }

  entryAt(offset: number): PackEntry {
    this.checkOffset(offset);
    const { pointer, length } = this.window(offset);
    return parseEntry(kernels().memory.bytes, pointer, pointer + length, offset);
  }

  /** Like `entryAt`, for when the entry's data is not wanted soon: it loads no window. */
  peekEntry(offset: number): PackEntry {
    if (this.hasWindow(offset)) return this.entryAt(offset);
    this.checkOffset(offset);
    return parseEntry(this.headerBytes, 0, this.file.read(this.headerBytes, offset), offset);
  }

  /** The offset of a delta's base. A stored pack is never thin. */
  baseOffset(base: number | Oid): number {
    const offset = typeof base === "number" ? base : this.offsetOf(base);
    if (offset === undefined) throw new DamagedData(`its delta base ${base} is not in the pack`);
    return offset;
  }

  /** An entry's object, in a new block that the caller releases. A delta needs its `base`. */
  unpack(entry: PackEntry, base?: Span & { readonly type?: ObjectType }): Span {
    this.checkSize(entry);
    checkFitsInMemory(entry.size);
    const inflated = { pointer: inflateBlock(this, entry.dataOffset, entry.size), length: entry.size };
    if (!base) return inflated;
    try {
      if (base.type) checkStructureSize(base.type, deltaResultSize(inflated));
      return applyDelta(base, inflated);
    } finally {
      kernels().memory.release(inflated.pointer);
    }
  }

  objectAt(offset: number): StoredObject {
    return {
      header: () => this.header(offset),
      read: () => this.read(this.entryAt(offset)),
      stream: (onChunk) => this.stream(this.entryAt(offset), onChunk),
    };
  }

  private header(offset: number): ObjectHeader {
    let entry = this.peekEntry(offset);
    const size = entry.type ? entry.size : this.resultSize(entry);
    for (let depth = 1; entry.type === undefined; depth++) {
      checkDepth(depth);
      entry = this.peekEntry(this.baseOffset(entry.base));
    }
    return { type: entry.type, size };
  }

  /** Sizes are asked for all over a pack, so this reads only the start of the delta, and loads no window. */
  private resultSize({ dataOffset }: PackEntry): number {
    if (this.hasWindow(dataOffset)) return inflateStart(this, dataOffset, DELTA_HEADER_SIZE, deltaResultSize);
    const { memory } = kernels();
    return memory.scoped((arena) => {
      const pointer = arena.allocate(MIN_WINDOW);
      const window = (position: number): Span => {
        const size = Math.max(Math.min(MIN_WINDOW, this.end - position), 0);
        return { pointer, length: this.file.read(memory.view(pointer, size), position) };
      };
      return inflateStart({ window }, dataOffset, DELTA_HEADER_SIZE, deltaResultSize);
    });
  }

  private read(entry: PackEntry): GitObject {
    const { memory } = kernels();
    if (entry.type && entry.size > LARGE_OBJECT) {
      this.checkSize(entry);
      return { type: entry.type, data: gather(entry.size, (onChunk) => this.stream(entry, onChunk)) };
    }
    const { type, pointer, length } = this.resolve(entry);
    const data = memory.copyOut(pointer, length);
    // An object that was not needed as a base would only push out those that were.
    if (!this.caches.bases.get(this, entry.offset)) memory.release(pointer);
    return { type, data };
  }

  private stream(entry: PackEntry, onChunk: (chunk: Span) => void): void {
    if (entry.type) {
      streamContent(this, { position: entry.dataOffset, skipped: 0, size: entry.size }, onChunk);
      return;
    }
    const { memory } = kernels();
    const { pointer, length } = this.resolve(entry);
    // A copy, since `onChunk` may read other objects and so push this one out of the cache.
    memory.scoped((arena) => {
      const copy = arena.allocate(length);
      memory.bytes.copyWithin(copy, pointer, pointer + length);
      onChunk({ pointer: copy, length });
    });
  }

  /** The cache owns the result, unless it is a whole entry that was not cached already. */
  private resolve(wanted: PackEntry): Resolved {
    const { bases } = this.caches;
    const deltas: PackEntry[] = [];
    let entry = wanted;
    let object = bases.get(this, entry.offset);
    while (!object) {
      if (entry.type !== undefined) {
        const { pointer, length } = this.unpack(entry);
        object = { type: entry.type, pointer, length };
        if (deltas.length > 0) bases.add(this, entry.offset, object);
      } else {
        checkDepth(deltas.push(entry));
        const offset = this.baseOffset(entry.base);
        object = bases.get(this, offset);
        if (!object) entry = this.entryAt(offset);
      }
    }
    for (const delta of deltas.reverse()) {
      const { pointer, length } = this.unpack(delta, object);
      object = bases.add(this, delta.offset, { type: object.type, pointer, length });
    }
    return object;
  }

  private checkOffset(offset: number): void {
    if (offset < PACK_HEADER_SIZE || offset >= this.end) throw new DamagedData("it lies outside its pack");
  }

  private checkSize(entry: PackEntry): void {
    if (entry.size > (this.end - entry.dataOffset) * MAX_EXPANSION) throw wrongSize();
    if (entry.type) checkStructureSize(entry.type, entry.size);
  }

  private hasWindow(position: number): boolean {
    return this.caches.windows.get(this, Math.floor(position / WINDOW_STRIDE)) !== undefined;
  }

  private loadWindow(number: number): Span {
    const { memory } = kernels();
    const start = number * WINDOW_STRIDE;
    const size = Math.max(Math.min(WINDOW_STRIDE + MIN_WINDOW, this.end - start), 0);
    const pointer = memory.allocate(size);
    try {
      return this.caches.windows.add(this, number, {
        pointer,
        length: this.file.read(memory.view(pointer, size), start),
      });
    } catch (error) {
      memory.release(pointer);
      throw error;
    }
  }
}
