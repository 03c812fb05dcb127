import type { ByteString } from "../../bytes.js";
import { ReelError } from "../../errors.js";
import { DamagedData } from "../../kernels/damage.js";
import { kernels } from "../../kernels/load.js";
import { FAST_COMPRESSION } from "../../kernels/zlib/deflate.js";
import { type DiskPath, touch } from "../../system/disk.js";
import type { ObjectVisitor } from "../packs/read/families.js";
import type { Pack } from "../packs/read/pack.js";
import { PackCaches } from "../packs/read/pack-file.js";
import { type PackedObject, PackSet } from "../packs/read/pack-set.js";
import { BulkRequest } from "../packs/read/request.js";
import { type ChunkReader, hashObject, readFully } from "./hash.js";
import { ObjectNames } from "./names.js";
import {
  corruptObject,
  EMPTY_TREE,
  type GitObject,
  type ObjectReader,
  type ObjectType,
  type ObjectWriter,
  type Oid,
} from "./object.js";
import { objectDirectories } from "./storage/alternates.js";
import { isSoundLoose, LooseObject, loosePath } from "./storage/loose.js";
import { PendingObjects } from "./storage/pending.js";
import { heldObject, LARGE_OBJECT, type ObjectHeader, type StoredObject } from "./storage/stored.js";

export interface StoreOptions {
  readonly extraAlternates?: readonly DiskPath[];
  readonly isPartialClone?: boolean;
  /** zlib's level, from -1 to 9. */
  readonly compression?: number;
}

/** A repository's objects: loose, packed, borrowed from alternates, and new ones that await `flush`. */
export class ObjectStore implements ObjectReader, ObjectWriter {
  private readonly caches = new PackCaches();
  private readonly packs = new PackSet(this.caches);
  private directories: readonly DiskPath[] | undefined;
  private names: ObjectNames | undefined;
  /** The batch that takes new objects, and all that are not yet durable, that one included. */
  private writing: PendingObjects | undefined;
  private readonly batches = new Set<PendingObjects>();
  private flushed: Promise<void> = Promise.resolve();

  constructor(
    readonly directory: DiskPath,
    readonly options: StoreOptions = {},
  ) {}

  /** A loose file that is empty or damaged does not count. */
  has(oid: Oid): boolean {
    if (oid === EMPTY_TREE || this.isPending(oid)) return true;
    const directories = this.open();
    return (
      this.packs.find(oid) !== undefined ||
      directories.some((directory) => isSoundLoose(loosePath(directory, oid))) ||
      (this.refresh() && this.has(oid))
    );
  }

  header(oid: Oid): ObjectHeader | undefined {
    return this.withCopy(oid, (copy) => copy.header());
  }

  get hasPending(): boolean {
    return this.batches.size > 0;
  }

  /** Where an object lies, if it is in a pack. */
  findPacked(oid: Oid): PackedObject | undefined {
    this.open();
    return this.packs.find(oid);
  }

  /** Like `header`, with fewer reads for many objects. */
  headers(oids: readonly Oid[]): (ObjectHeader | undefined)[] {
    const headers = oids.map((): ObjectHeader | undefined => undefined);
    this.locate(oids).forEachHeader((index) => {
      headers[index] = this.header(oids[index] ?? "");
    });
    return headers;
  }

  read(oid: Oid): GitObject {
    return this.withCopy(oid, (copy) => copy.read()) ?? this.missing(oid);
  }

  readAs(oid: Oid, type: ObjectType): Buffer {
    const object = this.read(oid);
    checkType(oid, object.type, type);
    return object.data;
  }

  /** A blob in pieces that the caller may keep. Damage may show only after the last, so use none until this returns. */
  readChunks(oid: Oid, onChunk: (chunk: Buffer) => void): void {
    let hasBegun = false;
    const isFound = this.withCopy(oid, (copy) => {
      checkType(oid, copy.header().type, "blob");
      try {
        copy.stream(({ pointer, length }) => {
          hasBegun = true;
          for (let at = 0; at < length; at += LARGE_OBJECT) {
            onChunk(kernels().memory.copyOut(pointer + at, Math.min(length - at, LARGE_OBJECT)));
          }
        });
      } catch (error) {
        // Another copy cannot take over from the middle.
        throw hasBegun && error instanceof DamagedData ? corruptObject(oid, error.rawMessage) : error;
      }
      return true;
    });
    if (!isFound) this.missing(oid);
  }

  /** Visits every object of a request in kernel memory, in the order that is cheapest to read. */
  readMany(oids: readonly Oid[], visit: ObjectVisitor): void {
    const { memory } = kernels();
    const { families, others } = this.locate(oids).plan();
    for (const family of families) family.read(visit, (index) => others.push(index));
    for (const index of others) {
      const { type, data } = this.read(oids[index] ?? "");
      memory.scoped((arena) => visit(index, arena.copyIn(data), data.length, type));
    }
  }

  /** Divides a request's indexes into at most `count` shares of similar work that seldom need the same delta base. */
  splitIntoShares(oids: readonly Oid[], count: number): number[][] {
    return this.locate(oids).split(Math.max(count, 1));
  }

  /** The object can be read at once, but is durable only after `flush`. */
  write(type: ObjectType, data: Uint8Array): Oid {
    const oid = hashObject(type, data);
    if (this.freshen(oid)) return oid;
    this.batch().add(oid, type, data);
    this.names?.add(oid);
    return oid;
  }

  /** Like `write`, for a blob of any size. */
  writeChunks(size: number, readChunk: ChunkReader): Oid {
    if (size <= LARGE_OBJECT) {
      const data = Buffer.allocUnsafe(size);
      readFully(data, 0, readChunk);
      return this.write("blob", data);
    }
    const oid = this.batch().addChunks(size, readChunk, (found) => this.freshen(found));
    this.names?.add(oid);
    return oid;
  }

  /** Makes all that was written durable. A failure loses the pending objects, so it repeats until `discard`. */
  flush(): Promise<void> {
    const batch = this.writing;
    this.writing = undefined;
    for (const pack of this.packs.packs) pack.age();
    if (!batch) return this.flushed;
    this.flushed = this.flushed
      .then(async () => {
        await batch.publish();
        this.refresh();
      })
      .finally(() => this.drop(batch));
    return this.flushed;
  }

  /** Drops what was written since the last `flush`, which must have ended. */
  discard(): void {
    const batch = this.writing;
    this.writing = undefined;
    this.flushed = Promise.resolve();
    for (const pack of this.packs.packs) pack.age();
    if (batch) this.drop(batch);
  }

  /** The ids that start with some hex digits, in order. */
  findByPrefix(hexPrefix: string): Oid[] {
    if (!/^[0-9a-f]{0,40}$/i.test(hexPrefix)) return [];
    const prefix = hexPrefix.toLowerCase();
    const found = this.knownNames().startingWith(prefix);
    if (found.length > 0) return found;
    this.refresh();
    return this.knownNames().startingWith(prefix);
  }

  /** The shortest prefix that no other object has. Without `minLength`, no shorter than Git's core.abbrev=auto. */
  abbreviate(oid: Oid, minLength?: number): string {
    return this.knownNames().abbreviate(oid, minLength);
  }

  /**
   * Looks at the disk again, and returns whether there is anywhere new to look. A miss does this by itself; call it
   * to stop finding objects in packs that a gc has since removed.
   */
  refresh(): boolean {
    const directories = objectDirectories(this.directory, this.options.extraAlternates ?? []);
    const hasNewDirectory = directories.some((directory) => !this.directories?.includes(directory));
    const hasNewPack = this.packs.refresh(directories);
    this.directories = directories;
    this.names = undefined;
    return hasNewPack || hasNewDirectory;
  }

  /** Drops what is pending, and releases files and memory. The store opens again if it is used. */
  close(): void {
    this.packs.close();
    this.directories = undefined;
    this.names = undefined;
    this.discard();
  }

  private open(): readonly DiskPath[] {
    if (!this.directories) this.refresh();
    return this.directories ?? [];
  }

  /** Runs `action` on each copy of an object until one proves sound. Undefined if there is none. */
  private withCopy<T>(oid: Oid, action: (copy: StoredObject) => T): T | undefined {
    if (oid === EMPTY_TREE) return action(heldObject({ type: "tree", data: Buffer.alloc(0) }));
    let damage: DamagedData | undefined;
    const attempt = (copy: StoredObject | undefined): T | undefined => {
      try {
        return copy && action(copy);
      } catch (error) {
        if (!(error instanceof DamagedData)) throw error;
        damage ??= error;
        return undefined;
      }
    };
    for (const batch of this.batches) {
      const result = attempt(batch.find(oid));
      if (result !== undefined) return result;
    }
    const tried: Pack[] = [];
    const isUntried = (pack: Pack): boolean => !tried.includes(pack);
    do {
      const directories = this.open();
      for (let found = this.packs.find(oid, isUntried); found; found = this.packs.find(oid, isUntried)) {
        const result = attempt(found.reader.objectAt(found.offset));
        if (result !== undefined) return result;
        tried.push(found.pack);
      }
      for (const directory of directories) {
        const loose = LooseObject.open(loosePath(directory, oid));
        try {
          const result = attempt(loose);
          if (result !== undefined) return result;
        } finally {
          loose?.close();
        }
      }
    } while (this.refresh());
    if (damage) throw corruptObject(oid, damage.rawMessage);
    return undefined;
  }

  /** Why a pack was passed over, if one was. `has` knows nothing of its objects. */
  get packDamage(): ByteString | undefined {
    this.open();
    return this.packs.damage?.rawMessage;
  }

  private missing(oid: Oid): never {
    if (this.packs.damage) throw corruptObject(oid, `it cannot be found, and ${this.packs.damage.rawMessage}`);
    if (this.options.isPartialClone) {
      throw new ReelError("missing-object", `object ${oid} is not in this partial clone`, {
        hint: `reel does not fetch missing objects; 'git cat-file -e ${oid}' does.`,
      });
    }
    throw new ReelError("missing-object", `object ${oid} is missing`, { hint: "Run 'git fsck' to see the extent." });
  }

  private locate(oids: readonly Oid[]): BulkRequest {
    this.open();
    return new BulkRequest(this.packs, oids);
  }

  /** Whether an object need not be written: it is pending, or it exists and now looks new to a gc that is running. */
  private freshen(oid: Oid): boolean {
    if (this.isPending(oid)) return true;
    const directories = this.open();
    return (
      this.packs.find(oid, (pack) => pack.freshen()) !== undefined ||
      directories.some((directory) => isSoundLoose(loosePath(directory, oid)) && touch(loosePath(directory, oid)))
    );
  }

  private isPending(oid: Oid): boolean {
    for (const batch of this.batches) if (batch.has(oid)) return true;
    return false;
  }

  private batch(): PendingObjects {
    this.writing ??= new PendingObjects(this.directory, this.options.compression ?? FAST_COMPRESSION, this.caches);
    this.batches.add(this.writing);
    return this.writing;
  }

  private drop(batch: PendingObjects): void {
    this.batches.delete(batch);
    this.names = undefined;
    batch.close();
  }

  private knownNames(): ObjectNames {
    const directories = this.open();
    if (this.names) return this.names;
    const names = new ObjectNames(directories, this.packs);
    for (const batch of this.batches) for (const oid of batch.oids()) names.add(oid);
    this.names = names;
    return names;
  }
}

function checkType(oid: Oid, actual: ObjectType, expected: ObjectType): void {
  if (actual !== expected) throw new ReelError("corrupt-object", `object ${oid} is a ${actual}, not a ${expected}`);
}
