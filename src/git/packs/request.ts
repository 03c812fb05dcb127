// Orders and divides a request for many objects.
import type { Oid } from "../objects/object.js";
import { type Family, FamilyPlan } from "./families.js";
import { type PackFile, WINDOW_STRIDE } from "./pack-file.js";
import type { PackSet } from "./pack-set.js";

export interface RequestPlan {
  readonly families: readonly Family[];
  /** The indexes of the objects that must be read one by one. */
  readonly others: number[];
}

/** What reading an object costs beyond its bytes, and the size assumed for one outside any family. */
const OBJECT_WEIGHT = 1000;
const OTHER_WEIGHT = 20_000;

export function planRequest(packs: PackSet, oids: readonly Oid[]): RequestPlan {
  const offsets = new Float64Array(oids.length);
  const indexesByPack = new Map<PackFile, number[]>();
  const others: number[] = [];
  oids.forEach((oid, index) => {
    const found = packs.find(oid);
    if (found && !indexesByPack.has(found.reader)) indexesByPack.set(found.reader, []);
    ((found && indexesByPack.get(found.reader)) ?? others).push(index);
    offsets[index] = found?.offset ?? 0;
  });
  const offsetOf = (index: number | undefined): number =>
    (index === undefined ? undefined : offsets[index]) ?? Number.POSITIVE_INFINITY;
  const families = [...indexesByPack].flatMap(([reader, indexes]) => {
    const plan = new FamilyPlan(reader);
    indexes.sort((a, b) => offsetOf(a) - offsetOf(b));
    indexes.forEach((index, rank) => {
      // One window is cheaper than reading three headers apart.
      if (offsetOf(indexes[rank + 2]) - offsetOf(index) < WINDOW_STRIDE) reader.window(offsetOf(index));
      if (!plan.add(index, offsetOf(index))) others.push(index);
    });
    return plan.families();
  });
  return { families, others };
}

/** Each share is a run of neighbouring families, so that whoever takes it reads one stretch of the pack. */
export function splitRequest({ families, others }: RequestPlan, count: number): number[][] {
  const weightOf = (family: Family): number => family.bytes + OBJECT_WEIGHT * family.size;
  const total = families.reduce((sum, family) => sum + weightOf(family), others.length * OTHER_WEIGHT);
  const shares = Array.from({ length: Math.max(count, 1) }, (): number[] => []);
  let before = 0;
  const shareFor = (weight: number): number[] => {
    const middle = (before + weight / 2) / total;
    before += weight;
    return shares[Math.min(Math.floor(middle * shares.length), shares.length - 1)] ?? [];
  };
  for (const family of families) family.appendIndexesTo(shareFor(weightOf(family)));
  for (const index of others) shareFor(OTHER_WEIGHT).push(index);
  return shares.filter((share) => share.length > 0);
}
