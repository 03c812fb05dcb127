import { DamagedData } from "../../../kernels/damage.js";
import { type DiskPath, exists, OpenFile, touch } from "../../../system/disk.js";
import { HASH_SIZE, PACK_HEADER_SIZE, PACK_SIGNATURE } from "./entry.js";
import { type PackCaches, PackFile } from "./pack-file.js";
import type { PackIndex } from "./pack-index.js";

/** A pack in the repository, with its index. The pack itself is opened when an object is first found in it. */
export class Pack {
  private opened: { readonly file: OpenFile; readonly reader: PackFile } | undefined;
  private isCruft: boolean | undefined;
  private isFresh = false;

  constructor(
    readonly path: DiskPath,
    readonly index: PackIndex,
    private readonly caches: PackCaches,
  ) {}

  /** Undefined if a repack has removed the pack. Once open, it stays readable whatever happens to its name. */
  open(): PackFile | undefined {
    if (this.opened) return this.opened.reader;
    const file = OpenFile.forReading(this.path);
    if (!file) return undefined;
    try {
      const end = Number(file.stat().size) - HASH_SIZE;
      if (!this.matchesIndex(file, end)) throw new DamagedData(`the pack '${this.path}' does not match its index`);
      const reader = new PackFile(file, end, this.caches, (oid) => this.index.find(Buffer.from(oid, "hex")));
      this.opened = { file, reader };
      return reader;
    } catch (error) {
      file.close();
      throw error;
    }
  }

  /** Marks the pack as recently used, so that a gc keeps even its unreachable objects. Returns whether it could. */
  freshen(): boolean {
    // In a cruft pack each object has a time of its own, which touching the pack would not change.
    this.isCruft ??= exists(this.path.replace(/pack$/, "mtimes"));
    this.isFresh ||= !this.isCruft && touch(this.path);
    return this.isFresh;
  }

  /** Makes the next `freshen` look at the disk again. */
  age(): void {
    this.isFresh = false;
  }

  close(): void {
    this.opened?.reader.forget();
    this.opened?.file.close();
    this.opened = undefined;
    this.index.close();
  }

  private matchesIndex(file: OpenFile, end: number): boolean {
    if (end < PACK_HEADER_SIZE) return false;
    const header = Buffer.alloc(PACK_HEADER_SIZE);
    const checksum = Buffer.alloc(HASH_SIZE);
    file.read(header, 0);
    file.read(checksum, end);
    return (
      header.readUInt32BE(0) === PACK_SIGNATURE &&
      [2, 3].includes(header.readUInt32BE(4)) &&
      header.readUInt32BE(8) === this.index.count &&
      checksum.equals(this.index.packChecksum())
    );
  }
}
