// Abbreviated ids: what a prefix could mean, and how long one must be to mean a single object.
import type { DiskPath } from "../../system/disk.js";
import type { PackSet } from "../packs/read/pack-set.js";
import type { Oid } from "./object.js";
import { listLoose } from "./storage/loose.js";

const OID_LENGTH = 40;
const USUAL_LENGTH = 7;
const MIN_LENGTH = 4;

/** The ids in a store, as they were when first asked for, plus those that it is told of. */
export class ObjectNames {
  /** Loose and pending ids, by their first four digits. */
  private readonly unpacked = new Map<string, Set<Oid>>();
  private readonly listed = new Set<string>();

  constructor(
    private readonly directories: readonly DiskPath[],
    private readonly packs: PackSet,
  ) {}

  add(oid: Oid): void {
    const key = oid.slice(0, MIN_LENGTH);
    this.unpacked.set(key, (this.unpacked.get(key) ?? new Set<Oid>()).add(oid));
  }

  /** `prefix` is lower-case hex. */
  startingWith(prefix: string): Oid[] {
    for (let byte = 0; byte < 256; byte++) {
      const digits = byte.toString(16).padStart(2, "0");
      if (digits.startsWith(prefix.slice(0, 2))) this.list(digits);
    }
    const groups = prefix.length < MIN_LENGTH ? [...this.unpacked.values()] : [this.near(prefix)];
    const found = new Set(groups.flatMap((group) => [...group]).filter((oid) => oid.startsWith(prefix)));
    const lowest = Buffer.from(prefix.padEnd(OID_LENGTH, "0"), "hex");
    for (const { index } of this.packs.packs) {
      let rank = index.rankOf(lowest);
      for (let oid = index.oidAt(rank); oid?.startsWith(prefix); oid = index.oidAt(++rank)) found.add(oid);
    }
    return [...found].sort();
  }

  abbreviate(oid: Oid, minLength = this.automaticLength()): string {
    let length = Math.max(minLength, MIN_LENGTH);
    const outgrow = (other: Oid | undefined): void => {
      if (other === undefined || other === oid) return;
      while (length < OID_LENGTH && other.startsWith(oid.slice(0, length))) length++;
    };
    this.list(oid.slice(0, 2));
    for (const other of this.near(oid)) outgrow(other);
    const id = Buffer.from(oid, "hex");
    for (const { index } of this.packs.packs) {
      const rank = index.rankOf(id);
      const next = index.oidAt(rank);
      outgrow(index.oidAt(rank - 1));
      outgrow(next === oid ? index.oidAt(rank + 1) : next);
    }
    return oid.slice(0, length);
  }

  /** Git's core.abbrev=auto: twice the bits that it takes to count the packed objects. */
  private automaticLength(): number {
    const count = this.packs.packs.reduce((sum, pack) => sum + pack.index.count, 0);
    return Math.max(Math.ceil((32 - Math.clz32(count)) / 2), USUAL_LENGTH);
  }

  private near(prefix: string): Iterable<Oid> {
    return this.unpacked.get(prefix.slice(0, MIN_LENGTH)) ?? [];
  }

  private list(firstByte: string): void {
    if (this.listed.has(firstByte)) return;
    this.listed.add(firstByte);
    for (const directory of this.directories) for (const oid of listLoose(directory, firstByte)) this.add(oid);
  }
}
