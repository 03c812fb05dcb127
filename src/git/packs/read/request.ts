// Orders and divides a request for many objects.
import type { Oid } from "../../objects/object.js";
import { type Family, FamilyPlan } from "./families.js";
import { type PackFile, WINDOW_STRIDE } from "./pack-file.js";
import type { PackSet } from "./pack-set.js";

/** The work that an object costs, in packed bytes: a fixed part, a cap on the rest, and a guess outside the packs. */
const OBJECT_WEIGHT = 1000;
const MAX_WEIGHT = 1 << 20;
const UNPACKED_WEIGHT = 6000;

/** Where the objects of a request lie. They are known by their indexes in it. */
export class BulkRequest {
  private readonly offsets: Float64Array;
  /** Each in pack order. */
  private readonly byPack = new Map<PackFile, number[]>();
  private readonly unpacked: number[] = [];

  constructor(packs: PackSet, oids: readonly Oid[]) {
    this.offsets = new Float64Array(oids.length);
    oids.forEach((oid, index) => {
      const found = packs.find(oid);
      if (found && !this.byPack.has(found.reader)) this.byPack.set(found.reader, []);
      ((found && this.byPack.get(found.reader)) ?? this.unpacked).push(index);
      this.offsets[index] = found?.offset ?? 0;
    });
    for (const indexes of this.byPack.values()) indexes.sort((a, b) => this.offsetOf(a) - this.offsetOf(b));
  }

  /** The delta families to read, and the other objects, which must be read one by one. */
  plan(): { families: Family[]; others: number[] } {
    const others = [...this.unpacked];
    const families = [...this.byPack].flatMap(([reader, indexes]) => {
      const plan = new FamilyPlan(reader);
      this.walk(reader, indexes, (index) => {
        if (!plan.add(index, this.offsetOf(index))) others.push(index);
      });
      return plan.families();
    });
    return { families, others };
  }

  /** Visits every index in the order in which entry headers are cheapest to read. */
  forEachHeader(visit: (index: number) => void): void {
    for (const [reader, indexes] of this.byPack) this.walk(reader, indexes, visit);
    for (const index of this.unpacked) visit(index);
  }

  /**
   * Cuts the request, in pack order, into at most `count` shares. Git writes each family of blobs in one stretch, so
   * moving a cut past the family that it falls in keeps families whole, and only the entries at the cuts are read.
   */
  split(count: number): number[][] {
    let total = this.unpacked.length * UNPACKED_WEIGHT;
    for (const indexes of this.byPack.values()) {
      for (let rank = 0; rank < indexes.length; rank++) total += this.weightAt(indexes, rank);
    }
    const shares: number[][] = [];
    let taken = 0;
    const isFull = (): boolean => taken >= (total * shares.length) / count;
    for (const [reader, indexes] of this.byPack) {
      const plan = new FamilyPlan(reader);
      const familyAt = (rank: number): Family | undefined => plan.familyAt(this.offsetOf(indexes[rank]));
      indexes.forEach((index, rank) => {
        if (isFull() && (rank === 0 || familyAt(rank) !== familyAt(rank - 1))) shares.push([]);
        shares.at(-1)?.push(index);
        taken += this.weightAt(indexes, rank);
      });
    }
    for (const index of this.unpacked) {
      if (isFull()) shares.push([]);
      shares.at(-1)?.push(index);
      taken += UNPACKED_WEIGHT;
    }
    return shares;
  }

  private walk(reader: PackFile, indexes: readonly number[], visit: (index: number) => void): void {
    indexes.forEach((index, rank) => {
      const offset = this.offsetOf(index);
      // One window is cheaper than three headers read apart.
      if (this.offsetOf(indexes[rank + 2]) - offset < WINDOW_STRIDE) reader.window(offset);
      visit(index);
    });
  }

  /** The distance to the next wanted entry stands in for an entry's size. */
  private weightAt(indexes: readonly number[], rank: number): number {
    const distance = rank + 1 < indexes.length ? this.offsetOf(indexes[rank + 1]) - this.offsetOf(indexes[rank]) : 0;
    return OBJECT_WEIGHT + Math.min(distance, MAX_WEIGHT);
  }

  private offsetOf(index: number | undefined): number {
    return (index === undefined ? undefined : this.offsets[index]) ?? Number.POSITIVE_INFINITY;
  }
}
