import { type DiskPath, makeDirectory, removeFile, rename, syncAll } from "../../../system/disk.js";
import type { PackCaches } from "../../packs/read/pack-file.js";
import { PackWriter } from "../../packs/write/writer.js";
import { type ChunkReader, hashChunks } from "../hash.js";
import type { GitObject, ObjectType, Oid } from "../object.js";
import { encodeLoose, loosePath } from "./loose.js";
import { heldObject, type StoredObject } from "./stored.js";
import { createTemporary } from "./temporary.js";

/** Past either, objects go into a pack: it takes two syncs however many they are, and holds them out of memory. */
const MAX_LOOSE_COUNT = 100;
const MAX_HELD_BYTES = 32 << 20;

/** New objects that become durable together. Whoever makes a batch closes it. */
export class PendingObjects {
  private readonly held = new Map<Oid, GitObject>();
  private heldBytes = 0;
  private pack: PackWriter | undefined;

  constructor(
    private readonly directory: DiskPath,
    private readonly level: number,
    private readonly caches: PackCaches,
  ) {}

  oids(): Oid[] {
    return [...this.held.keys(), ...(this.pack?.oids() ?? [])];
  }

  has(oid: Oid): boolean {
    return this.held.has(oid) || this.pack?.offsetOf(oid) !== undefined;
  }

  find(oid: Oid): StoredObject | undefined {
    const object = this.held.get(oid);
    return object ? heldObject(object) : this.pack?.find(oid);
  }

  add(oid: Oid, type: ObjectType, data: Uint8Array): void {
    if (this.pack || this.held.size >= MAX_LOOSE_COUNT || this.heldBytes + data.length > MAX_HELD_BYTES) {
      this.spill().add(oid, { type }, data);
    } else {
      this.held.set(oid, { type, data: Buffer.from(data) });
      this.heldBytes += data.length;
    }
  }

  /** Hashes and compresses in one pass, so that the id fits the stored bytes even if their source is changing. */
  addChunks(size: number, readChunk: ChunkReader, isStored: (oid: Oid) => boolean): Oid {
    let oid = "";
    this.spill().addStream({ type: "blob" }, size, (deflater) => {
      oid = hashChunks(size, readChunk, (chunk, isLast) => deflater.add(chunk, isLast));
      return isStored(oid) ? undefined : oid;
    });
    return oid;
  }

  async publish(): Promise<void> {
    if (this.pack) await this.spill().publish();
    else await this.publishLoose();
  }

  close(): void {
    this.pack?.close();
  }

  private spill(): PackWriter {
    this.pack ??= new PackWriter(this.directory, this.level, this.caches);
    for (const [oid, { type, data }] of this.held) {
      this.pack.add(oid, { type }, data);
      this.held.delete(oid);
    }
    return this.pack;
  }

  private async publishLoose(): Promise<void> {
    const temporaries = new Map<Oid, DiskPath>();
    const directories = new Set([this.directory]);
    try {
      for (const [oid, object] of this.held) {
        createTemporary(this.directory, "obj").use((file) => {
          temporaries.set(oid, file.path);
          file.write(encodeLoose(object, this.level));
        });
      }
      await syncAll(temporaries.values());
      for (const [oid, temporary] of temporaries) {
        const directory = `${this.directory}/${oid.slice(0, 2)}`;
        makeDirectory(directory);
        rename(temporary, loosePath(this.directory, oid));
        temporaries.delete(oid);
        directories.add(directory);
      }
      await syncAll(directories);
    } finally {
      for (const temporary of temporaries.values()) removeFile(temporary);
    }
  }
}
