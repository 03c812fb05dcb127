// The first pass over an incoming pack, made while it arrives: where each entry lies, and the ids of the whole ones.
import { createHash } from "node:crypto";
import { DamagedData } from "../../../kernels/damage.js";
import { kernels } from "../../../kernels/load.js";
import type { Span } from "../../../kernels/memory.js";
import { crc32InPlace } from "../../../kernels/zlib/checksums.js";
import { type InflateSource, MIN_WINDOW } from "../../../kernels/zlib/inflate.js";
import type { OpenFile } from "../../../system/disk.js";
import { objectPrefix } from "../../objects/hash.js";
import type { ObjectType, Oid } from "../../objects/object.js";
import { checkStructureSize, streamContent } from "../../objects/storage/stored.js";
import { PACK_HEADER_SIZE, PACK_SIGNATURE, type PackEntry, parseEntry } from "../read/entry.js";
import { identify } from "../write/digest.js";
import type { LinkCollector } from "./links.js";

export interface ScannedEntry {
  readonly offset: number;
  readonly crc: number;
  readonly base: number | Oid | undefined;
  /** Both are unknown for a delta until it is resolved. */
  oid: Oid | undefined;
  type: ObjectType | undefined;
}

const WINDOW_SIZE = 1 << 20;
/** An object up to this size is inflated in one piece. */
const ONE_CHUNK = 1 << 19;

/** Whoever makes a scanner closes it. */
export class PackScanner implements InflateSource {
  readonly entries: ScannedEntry[] = [];
  /** How many entries the pack declares. */
  count: number | undefined;
  /** Where the next entry starts. */
  position = PACK_HEADER_SIZE;
  private readonly block = kernels().memory.allocate(WINDOW_SIZE);
  private start = 0;
  private end = 0;
  private available = 0;
  /** How much must have arrived before another try is worth it. */
  private awaited = PACK_HEADER_SIZE;
  private hasRunDry = false;

  constructor(
    private readonly file: OpenFile,
    private readonly links: LinkCollector,
  ) {}

  close(): void {
    kernels().memory.release(this.block);
  }

  window(position: number): Span {
    if (position < this.start || Math.min(position + MIN_WINDOW, this.available) > this.end) {
      const target = kernels().memory.view(this.block, Math.min(WINDOW_SIZE, this.available - position));
      this.end = position + this.file.read(target, position);
      this.start = position;
    }
    this.hasRunDry ||= position + MIN_WINDOW > this.available;
    return { pointer: this.block + position - this.start, length: this.end - position };
  }

  /** Scans the entries that lie within the first `available` bytes. With `isAll`, every one must. */
  advance(available: number, isAll: boolean): void {
    this.available = available;
    if (available < this.awaited && !isAll) return;
    this.count ??= this.readCount();
    while (this.entries.length < this.count) {
      this.hasRunDry = false;
      try {
        this.scanEntry();
      } catch (error) {
        if (!(error instanceof DamagedData)) throw error;
        if (isAll || !this.hasRunDry) throw new DamagedData(`at offset ${this.position}, ${error.rawMessage}`);
        // Doubling keeps the tries at one long entry within twice its cost.
        this.awaited = 2 * available - this.position;
        return;
      }
    }
  }

  private readCount(): number {
    const header = Buffer.alloc(PACK_HEADER_SIZE);
    this.file.read(header, 0);
    if (header.readUInt32BE(0) !== PACK_SIGNATURE) throw new DamagedData("it does not start as a pack does");
    const version = header.readUInt32BE(4);
    if (version !== 2 && version !== 3) throw new DamagedData(`its version, ${version}, is unknown`);
    return header.readUInt32BE(8);
  }

  private scanEntry(): void {
    const { memory } = kernels();
    const offset = this.position;
    const header = this.window(offset);
    const entry = parseEntry(memory.bytes, header.pointer, header.pointer + header.length, offset);
    const { oid, end } = entry.type ? this.scanWhole(entry, entry.type) : { oid: undefined, end: this.stream(entry) };
    let crc = 0;
    for (let at = offset; at < end; ) {
      const { pointer, length } = this.window(at);
      const taken = Math.min(length, end - at);
      crc = crc32InPlace({ pointer, length: taken }, crc);
      at += taken;
    }
    this.entries.push({ offset, crc, base: entry.base, oid, type: entry.type });
    this.position = end;
  }

  private scanWhole(entry: PackEntry, type: ObjectType): { oid: Oid; end: number } {
    const { memory } = kernels();
    checkStructureSize(type, entry.size);
    if (type === "blob" && entry.size > 0) {
      let oid: Oid | undefined;
      const hash = entry.size > ONE_CHUNK ? createHash("sha1").update(objectPrefix(type, entry.size)) : undefined;
      const end = this.stream(entry, ({ pointer, length }) => {
        if (hash) hash.update(memory.view(pointer, length));
        else oid = identify(type, memory.view(pointer, length));
      });
      return { oid: oid ?? hash?.digest("hex") ?? "", end };
    }
    const chunks: Buffer[] = [];
    const end = this.stream(entry, ({ pointer, length }) => chunks.push(memory.copyOut(pointer, length)));
    const data = Buffer.concat(chunks);
    const oid = identify(type, data);
    this.links.inspect(oid, type, data);
    return { oid, end };
  }

  private stream({ dataOffset, size }: PackEntry, onChunk: (chunk: Span) => void = () => {}): number {
    return streamContent(this, { position: dataOffset, skipped: 0, size }, onChunk);
  }
}
