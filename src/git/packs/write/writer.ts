import { Sha1 } from "../../../kernels/sha1.js";
import { crc32 } from "../../../kernels/zlib/checksums.js";
import { Deflater } from "../../../kernels/zlib/deflate.js";
import { type DiskPath, type OpenFile, removeFile } from "../../../system/disk.js";
import { readFully } from "../../objects/hash.js";
import type { Oid } from "../../objects/object.js";
import type { StoredObject } from "../../objects/storage/stored.js";
import { createTemporary } from "../../objects/storage/temporary.js";
import { type EntryKind, encodeEntry, PACK_HEADER_SIZE, packHeader } from "../read/entry.js";
import { type PackCaches, PackFile } from "../read/pack-file.js";
import { encodePackIndex, type IndexedEntry } from "../read/pack-index.js";
import { installPack } from "./install.js";

const BUFFER_SIZE = 1 << 20;

/** Builds a pack in a temporary file, whose objects can be read meanwhile. Whoever makes one closes it. */
export class PackWriter {
  private readonly entries = new Map<Oid, IndexedEntry>();
  private readonly file: OpenFile;
  private isPublished = false;
  private readonly buffer = Buffer.allocUnsafe(BUFFER_SIZE);
  /** The offset in the pack of the buffer's first byte. */
  private bufferStart = PACK_HEADER_SIZE;
  private end = PACK_HEADER_SIZE;
  private isAdding = false;
  private view: { readonly reader: PackFile; readonly end: number } | undefined;

  constructor(
    private readonly objectDirectory: DiskPath,
    private readonly level: number,
    private readonly caches: PackCaches,
  ) {
    this.file = createTemporary(`${objectDirectory}/pack`, "pack");
  }

  oids(): Iterable<Oid> {
    return this.entries.keys();
  }

  offsetOf(oid: Oid): number | undefined {
    return this.entries.get(oid)?.offset;
  }

  /** Adds an object that is not yet in the pack: its content, or a delta. */
  add(oid: Oid, kind: EntryKind, data: Uint8Array): void {
    this.addStream(kind, data.length, (deflater) => {
      deflater.add(data, true);
      return oid;
    });
  }

  /** Adds what `produce` gives the deflater, under the id that it returns; nothing if it throws or returns none. */
  addStream(kind: EntryKind, size: number, produce: (deflater: Deflater) => Oid | undefined): void {
    if (this.isAdding) throw new Error("an object was added to a pack in the middle of another");
    this.isAdding = true;
    const offset = this.end;
    let crc = 0;
    let oid: Oid | undefined;
    const emit = (bytes: Uint8Array): void => {
      this.append(bytes);
      crc = crc32(bytes, crc);
    };
    try {
      emit(encodeEntry(kind, size, offset));
      oid = produce(new Deflater(this.level, emit));
    } finally {
      this.isAdding = false;
      if (oid === undefined) {
        this.view?.reader.forget();
        this.view = undefined;
        this.end = offset;
        this.bufferStart = Math.min(this.bufferStart, offset);
      } else {
        this.entries.set(oid, { offset, crc });
      }
    }
  }

  find(oid: Oid): StoredObject | undefined {
    const offset = this.offsetOf(oid);
    if (offset === undefined) return undefined;
    if (!this.view || offset >= this.view.end) {
      this.drain();
      this.view?.reader.forget();
      const reader = new PackFile(this.file, this.end, this.caches, (base) => this.offsetOf(base));
      this.view = { reader, end: this.end };
    }
    return this.view.reader.objectAt(offset);
  }

  /** Completes the pack and its index, and moves them into place durably. Returns its path, unless it is empty. */
  async publish(): Promise<DiskPath | undefined> {
    if (this.entries.size === 0) return undefined;
    this.drain();
    const checksum = sealPack(this.file, this.entries.size, this.end);
    const idx = encodePackIndex(this.entries, checksum);
    const path = await installPack(this.objectDirectory, this.file.path, checksum, { idx });
    this.isPublished = true;
    return path;
  }

  /** Removes whatever has not been published. */
  close(): void {
    this.view?.reader.forget();
    try {
      this.file.close();
    } finally {
      if (!this.isPublished) removeFile(this.file.path);
    }
  }

  private append(bytes: Uint8Array): void {
    if (this.end - this.bufferStart + bytes.length > BUFFER_SIZE) this.drain();
    if (bytes.length > BUFFER_SIZE) {
      this.file.write(bytes, this.end);
      this.bufferStart += bytes.length;
    } else {
      this.buffer.set(bytes, this.end - this.bufferStart);
    }
    this.end += bytes.length;
  }

  private drain(): void {
    if (this.end === this.bufferStart) return;
    this.file.write(this.buffer.subarray(0, this.end - this.bufferStart), this.bufferStart);
    this.bufferStart = this.end;
  }
}

/** Ends a pack whose count is known only now, so that its checksum takes a second pass over the file. */
export function sealPack(file: OpenFile, count: number, end: number): Buffer {
  file.write(packHeader(count), 0);
  file.truncate(end);
  const hash = new Sha1();
  const buffer = Buffer.allocUnsafe(Math.min(BUFFER_SIZE, end));
  for (let position = 0; position < end; position += BUFFER_SIZE) {
    const chunk = buffer.subarray(0, Math.min(BUFFER_SIZE, end - position));
    readFully(chunk, position, (target, at) => file.read(target, at));
    hash.update(chunk);
  }
  const checksum = hash.digest();
  file.write(checksum, end);
  return checksum;
}
