import { DamagedData } from "../../../kernels/damage.js";
import { type DiskPath, exists } from "../../../system/disk.js";
import type { Oid } from "../../objects/object.js";
import { HASH_SIZE } from "./entry.js";
import { packStemsIn } from "./inventory.js";
import { Pack } from "./pack.js";
import type { PackCaches, PackFile } from "./pack-file.js";
import { PackIndex } from "./pack-index.js";

export interface PackedObject {
  readonly pack: Pack;
  readonly reader: PackFile;
  readonly offset: number;
}

/** The packs of some object directories. One that is damaged is passed over, as in Git, and its damage noted. */
export class PackSet {
  /** Why some pack could not be used, for when an object is then missed. */
  damage: DamagedData | undefined;
  private listed: Pack[] = [];
  /** Packs that a repack removed. A read may still be under way in them, so they stay open. */
  private readonly removed: Pack[] = [];
  private readonly id = Buffer.alloc(HASH_SIZE);

  constructor(private readonly caches: PackCaches) {}

  /** The one that last held a wanted object comes first. */
  get packs(): readonly Pack[] {
    return this.listed;
  }

  /** Lists the packs again, and returns whether any is new. */
  refresh(directories: readonly DiskPath[]): boolean {
    const paths = new Set(
      directories
        .flatMap(packStemsIn)
        .map((stem) => `${stem}.pack`)
        .filter(exists),
    );
    this.removed.push(...this.listed.filter((pack) => !paths.has(pack.path)));
    this.listed = this.listed.filter((pack) => paths.delete(pack.path));
    const known = this.listed.length;
    for (const path of paths) {
      try {
        const index = PackIndex.open(`${path.slice(0, -"pack".length)}idx`);
        if (index) this.listed.push(new Pack(path, index, this.caches));
      } catch (error) {
        this.note(error);
      }
    }
    return this.listed.length > known;
  }

  /** The first copy of an object in a pack that `accepts` allows. */
  find(oid: Oid, accepts?: (pack: Pack) => boolean): PackedObject | undefined {
    if (this.listed.length === 0 || oid.length !== 2 * HASH_SIZE || this.id.write(oid, "hex") !== HASH_SIZE) {
      return undefined;
    }
    for (const pack of this.listed) {
      try {
        const offset = pack.index.find(this.id);
        const reader = offset === undefined ? undefined : pack.open();
        if (offset === undefined || !reader || accepts?.(pack) === false) continue;
        if (pack !== this.listed[0]) this.listed.unshift(...this.listed.splice(this.listed.indexOf(pack), 1));
        return { pack, reader, offset };
      } catch (error) {
        this.note(error);
      }
    }
    return undefined;
  }

  close(): void {
    for (const pack of [...this.listed.splice(0), ...this.removed.splice(0)]) pack.close();
  }

  private note(error: unknown): void {
    if (!(error instanceof DamagedData)) throw error;
    this.damage = error;
  }
}
