// Lays out the bytes of a new pack.
import { createHash } from "node:crypto";
import { crc32 } from "../../../kernels/zlib/checksums.js";
import { Deflater } from "../../../kernels/zlib/deflate.js";
import type { Oid } from "../../objects/object.js";
import type { ObjectStore } from "../../objects/store.js";
import { type EntryKind, encodeEntry, packHeader } from "../read/entry.js";
import type { IndexedEntry } from "../read/pack-index.js";
import type { Item } from "./plan.js";
import { MAX_SEARCHED_SIZE } from "./search.js";

export interface OutputOptions {
  readonly level: number;
  readonly offsetDeltas: boolean;
  /** Receives what an index of the pack needs. */
  readonly entries?: Map<Oid, IndexedEntry> | undefined;
}

/** A delta or content that has just been compressed. */
export interface Encoded {
  readonly base: Item | undefined;
  readonly size: number;
  readonly data: Uint8Array;
}

const CHUNK_SIZE = 1 << 18;

export class PackOutput {
  written = 0;
  private readonly hash = createHash("sha1");
  private readonly full: Buffer[] = [];
  private chunk = Buffer.allocUnsafe(CHUNK_SIZE);
  private filled = 0;
  private position = 0;
  private crc = 0;

  constructor(
    private readonly store: ObjectStore,
    count: number,
    private readonly options: OutputOptions,
  ) {
    this.append(packHeader(count));
  }

  /** Writes an object and the reused deltas that rest on it, and yields the chunks that this fills. */
  *writeFamily(root: Item, encoded: Encoded | undefined): Generator<Buffer> {
    const stack = [root];
    for (let item = stack.pop(); item; item = stack.pop()) {
      for (const delta of item.deltas ?? []) stack.push(delta);
      if (item.isBaseOnly) continue;
      const { stored, base } = item;
      item.offset = this.position;
      this.crc = 0;
      if (encoded && item === root) {
        this.appendHeader(item, encoded.base, encoded.size);
        this.append(encoded.data);
      } else if (stored && (base || stored.entry.type) && stored.layout.isIntact(stored)) {
        this.appendHeader(item, base, stored.entry.size);
        for (let at = stored.entry.dataOffset; at < stored.end; ) {
          at += this.append(stored.layout.bytes(at, stored.end));
          if (this.full.length > 0) yield* this.full.splice(0);
        }
      } else {
        this.compress(item);
      }
      this.options.entries?.set(item.oid, { offset: item.offset, crc: this.crc });
      this.written++;
      if (this.full.length > 0) yield* this.full.splice(0);
    }
  }

  /** The last chunk, and the checksum. */
  finish(): Buffer[] {
    const rest = this.chunk.subarray(0, this.filled);
    return [rest, this.hash.update(rest).digest()];
  }

  /** For an object too large to search, or whose stored bytes are damaged: the store may have a sound copy. */
  private compress(item: Item): void {
    const { store } = this;
    const size = store.header(item.oid)?.size ?? 0;
    this.appendHeader(item, undefined, size);
    const deflater = new Deflater(this.options.level, (bytes) => this.append(bytes));
    const isStreamed = item.type === "blob" && size > MAX_SEARCHED_SIZE;
    if (isStreamed) store.readChunks(item.oid, (chunk) => deflater.add(chunk, false));
    deflater.add(isStreamed ? Buffer.alloc(0) : store.readAs(item.oid, item.type), true);
  }

  private appendHeader({ type, offset }: Item, base: Item | undefined, size: number): void {
    const kind: EntryKind = base ? { base: (this.options.offsetDeltas && base.offset) || base.oid } : { type };
    this.append(encodeEntry(kind, size, offset));
  }

  /** `bytes` may be a view of kernel memory, so it is copied before the kernels are used. Returns its length. */
  private append(bytes: Uint8Array): number {
    const { length } = bytes;
    const pieces: Buffer[] = [];
    for (let at = 0; at < length; ) {
      const taken = Math.min(length - at, CHUNK_SIZE - this.filled);
      this.chunk.set(taken === length ? bytes : bytes.subarray(at, at + taken), this.filled);
      if (this.options.entries) pieces.push(this.chunk.subarray(this.filled, this.filled + taken));
      at += taken;
      this.filled += taken;
      if (this.filled < CHUNK_SIZE) continue;
      this.hash.update(this.chunk);
      this.full.push(this.chunk);
      this.chunk = Buffer.allocUnsafe(CHUNK_SIZE);
      this.filled = 0;
    }
    for (const piece of pieces) this.crc = crc32(piece, this.crc);
    this.position += length;
    return length;
  }
}
