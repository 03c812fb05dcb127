// A pack on its way in: a temporary file that nothing else reads until it is installed.
import { createHash } from "node:crypto";
import { DamagedData } from "../../../kernels/damage.js";
import { WorkerPool } from "../../../kernels/workers.js";
import { crc32 } from "../../../kernels/zlib/checksums.js";
import { deflate, FAST_COMPRESSION } from "../../../kernels/zlib/deflate.js";
import { type Monitor, report } from "../../../progress.js";
import { type OpenFile, removeFile } from "../../../system/disk.js";
import type { ObjectType, Oid } from "../../objects/object.js";
import { LARGE_OBJECT, type StoredObject } from "../../objects/storage/stored.js";
import { createTemporary } from "../../objects/storage/temporary.js";
import type { ObjectStore } from "../../objects/store.js";
import { encodeEntry, HASH_SIZE, PACK_HEADER_SIZE } from "../read/entry.js";
import { PackCaches, PackFile } from "../read/pack-file.js";
import { encodePackIndex, type IndexedEntry } from "../read/pack-index.js";
import { installPack } from "../write/install.js";
import { sealPack } from "../write/writer.js";
import { LinkCollector, type Links } from "./links.js";
import { DeltaResolver, type Resolution, type ResolveInput, type Root, resolveJob } from "./resolve.js";
import { PackScanner, type ScannedEntry } from "./scan.js";

/** Fewer objects than this are stored loose, as in Git, so that small fetches do not pile up packs. */
const UNPACK_LIMIT = 100;
const DELTAS_PER_WORKER = 4000;
const DELTAS_PER_TASK = 300;
const SCAN_STEP = 1 << 18;

/** Whoever makes one closes it. */
export class IncomingPack {
  readonly objects = new Map<Oid, IndexedEntry & { readonly type: ObjectType }>();
  /** What the objects name. */
  readonly links: Links[] = [];
  private readonly file: OpenFile;
  private readonly pool = new WorkerPool("packs");
  /** Where the entries end. */
  private end = PACK_HEADER_SIZE;
  /** Undefined once bases have been added. */
  private checksum: Buffer | undefined;
  private reader: PackFile | undefined;

  constructor(
    private readonly store: ObjectStore,
    private readonly shallow: ReadonlySet<Oid>,
    private readonly monitor: Monitor | undefined,
  ) {
    this.file = createTemporary(`${store.directory}/pack`, "pack");
  }

  /** Takes in the whole stream, and learns the id of every object. */
  async read(chunks: AsyncIterable<Buffer> | Iterable<Buffer>): Promise<void> {
    const links = new LinkCollector(this.shallow);
    const scanner = new PackScanner(this.file, links);
    try {
      await this.download(chunks, scanner);
    } finally {
      scanner.close();
    }
    this.links.push(links.take());
    await this.resolve(scanner.entries);
  }

  find(oid: Oid): StoredObject | undefined {
    const offsetOf = (wanted: Oid): number | undefined => this.objects.get(wanted)?.offset;
    const offset = offsetOf(oid);
    if (offset === undefined) return undefined;
    this.reader ??= new PackFile(this.file, this.end, new PackCaches(), offsetOf);
    return this.reader.objectAt(offset);
  }

  async install(): Promise<void> {
    const { store, objects } = this;
    const few = objects.size < UNPACK_LIMIT ? [...objects.keys()].flatMap((oid) => this.find(oid) ?? []) : undefined;
    if (few && few.reduce((total, object) => total + object.header().size, 0) <= LARGE_OBJECT) {
      for (const { type, data } of few.map((object) => object.read())) store.write(type, data);
      await store.flush();
      return;
    }
    const checksum = this.checksum ?? sealPack(this.file, objects.size, this.end);
    await installPack(store.directory, this.file.path, checksum, { idx: encodePackIndex(objects, checksum) });
    store.refresh();
  }

  close(): void {
    this.pool.close();
    this.reader?.forget();
    try {
      this.file.close();
    } finally {
      removeFile(this.file.path);
    }
  }

  private async download(chunks: AsyncIterable<Buffer> | Iterable<Buffer>, scanner: PackScanner): Promise<void> {
    const hash = createHash("sha1");
    // The last bytes so far, which are not hashed until more follow, since they may be the checksum.
    let tail = Buffer.alloc(0);
    let size = 0;
    let scanned = 0;
    for await (const chunk of chunks) {
      this.file.write(chunk, size);
      size += chunk.length;
      const isLong = chunk.length >= HASH_SIZE;
      if (isLong) hash.update(tail);
      const unhashed = isLong ? chunk : Buffer.concat([tail, chunk]);
      hash.update(unhashed.subarray(0, -HASH_SIZE));
      tail = Buffer.from(unhashed.subarray(-HASH_SIZE));
      if (size - scanned >= SCAN_STEP) {
        scanner.advance(size, false);
        scanned = size;
        if ((scanner.count ?? 0) > 4 * DELTAS_PER_WORKER) await this.pool.warm(1);
      }
      report(this.monitor, "Receiving objects", scanner.entries.length, scanner.count);
    }
    if (size === 0) return;
    if (size < PACK_HEADER_SIZE + HASH_SIZE || !hash.digest().equals(tail)) {
      throw new DamagedData("it is cut short, or does not match its checksum");
    }
    this.checksum = tail;
    this.end = size - HASH_SIZE;
    scanner.advance(size, true);
    if (scanner.position !== this.end) throw new DamagedData("its objects do not end where its checksum starts");
  }

  private async resolve(entries: readonly ScannedEntry[]): Promise<void> {
    const deltas = new Map<number | Oid, number[]>();
    /** The checksums of the deltas that are not yet resolved, by offset. */
    const waiting = new Map<number, number>();
    for (const { offset, crc, base, oid, type } of entries) {
      if (oid && type) this.record({ offset, oid, type }, crc);
      if (base === undefined) continue;
      waiting.set(offset, crc);
      if (!deltas.get(base)?.push(offset)) deltas.set(base, [offset]);
    }
    const total = waiting.size;
    if (total === 0) return;
    const accept = ({ objects, links }: Resolution): void => {
      for (const object of objects) {
        this.record(object, waiting.get(object.offset) ?? 0);
        waiting.delete(object.offset);
      }
      this.links.push(links);
      report(this.monitor, "Resolving deltas", total - waiting.size, total);
    };
    const tasks = divide(entries, deltas);
    const input = { path: this.file.path, end: this.end, shallow: this.shallow, deltas, tasks };
    const workers = Math.floor(total / DELTAS_PER_WORKER);
    if (tasks.length > 0) await this.pool.run(resolveJob, { input, tasks: tasks.length, workers, onOutput: accept });
    if (waiting.size > 0) this.completeThin(input, accept);
    if (waiting.size > 0) throw new DamagedData(`${waiting.size} of its deltas have no base, in it or here`);
  }

  /** Resolves the deltas whose bases the sender knew to be here, and adds those bases, since a stored pack is never thin. */
  private completeThin(input: ResolveInput, accept: (resolution: Resolution) => void): void {
    const { store, objects } = this;
    const resolver = new DeltaResolver(input);
    const borrowed: Oid[] = [];
    try {
      for (const base of input.deltas.keys()) {
        if (typeof base === "number" || objects.has(base) || !store.has(base)) continue;
        const { type, data } = store.read(base);
        accept(resolver.resolveOutside(base, type, data));
        if (objects.has(base)) throw new DamagedData(`the object ${base} is a delta of itself`);
        borrowed.push(base);
      }
    } finally {
      resolver.close();
    }
    for (const oid of borrowed.filter((base) => !objects.has(base))) {
      const { type, data } = store.read(oid);
      const bytes = Buffer.concat([encodeEntry({ type }, data.length, this.end), deflate(data, FAST_COMPRESSION)]);
      this.file.write(bytes, this.end);
      this.record({ offset: this.end, oid, type }, crc32(bytes));
      this.end += bytes.length;
      this.checksum = undefined;
    }
  }

  private record({ offset, oid, type }: Root, crc: number): void {
    if (this.objects.has(oid)) throw new DamagedData(`it holds the object ${oid} twice`);
    this.objects.set(oid, { offset, crc, type });
  }
}

/** Groups the whole objects that have deltas. Senders keep a family together, so the deltas nearby measure the work. */
function divide(entries: readonly ScannedEntry[], deltas: ResolveInput["deltas"]): Root[][] {
  const tasks: Root[][] = [];
  let work = DELTAS_PER_TASK;
  for (const { offset, oid, type } of entries) {
    if (oid && type && (deltas.has(offset) || deltas.has(oid))) {
      if (work >= DELTAS_PER_TASK) {
        tasks.push([]);
        work = 0;
      }
      tasks.at(-1)?.push({ offset, oid, type });
    }
    work++;
  }
  return tasks;
}
