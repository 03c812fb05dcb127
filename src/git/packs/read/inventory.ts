// What lies in one object directory and since when, and the removal of what a repack has replaced.

import { DamagedData } from "../../../kernels/damage.js";
import { sha1 } from "../../../kernels/sha1.js";
import { type DiskPath, exists, listDirectory, readFile, removeFile, stat } from "../../../system/disk.js";
import type { Oid } from "../../objects/object.js";
import { listLoose } from "../../objects/storage/loose.js";
import { HASH_SIZE } from "./entry.js";
import { Pack } from "./pack.js";
import { PackCaches } from "./pack-file.js";
import { PackIndex } from "./pack-index.js";

export interface ListedPack {
  /** Its path without the extension. */
  readonly stem: DiskPath;
  readonly oids: readonly Oid[];
  readonly modifiedMs: number;
}

const TIMES_SIGNATURE = 0x4d544d45;
const TIMES_HEADER_SIZE = 12;
const EXTENSIONS = ["pack", "idx", "rev", "bitmap", "mtimes"];

export function looseObjectsIn(directory: DiskPath): Oid[] {
  return listDirectory(directory).flatMap(({ name }) => (/^[0-9a-f]{2}$/.test(name) ? listLoose(directory, name) : []));
}

export function packStemsIn(directory: DiskPath): DiskPath[] {
  return listDirectory(`${directory}/pack`)
    .filter(({ name }) => name.endsWith(".idx"))
    .map(({ name }) => `${directory}/pack/${name.slice(0, -".idx".length)}`);
}

/** Undefined if the pack is gone. Throws if it is damaged, since then nobody can tell what is safe to remove. */
export function listPack(stem: DiskPath): ListedPack | undefined {
  const modifiedMs = stat(`${stem}.pack`)?.mtimeMs;
  const index = modifiedMs === undefined ? undefined : PackIndex.open(`${stem}.idx`);
  if (!index || modifiedMs === undefined) return undefined;
  const pack = new Pack(`${stem}.pack`, index, new PackCaches());
  try {
    const oids = Array.from({ length: index.count }, (_, rank) => index.oidAt(rank) ?? "");
    return pack.open() && { stem, oids, modifiedMs };
  } finally {
    pack.close();
  }
}

export function isKept(stem: DiskPath): boolean {
  return exists(`${stem}.keep`) || exists(`${stem}.promisor`);
}

/** When each object of a pack was last written, in milliseconds. A cruft pack has a time for each. */
export function timesOf({ stem, oids, modifiedMs }: ListedPack): (rank: number) => number {
  const times = readFile(`${stem}.mtimes`);
  if (!times) return () => modifiedMs;
  if (
    times.length !== TIMES_HEADER_SIZE + 4 * oids.length + 2 * HASH_SIZE ||
    times.readUInt32BE(0) !== TIMES_SIGNATURE
  ) {
    throw new DamagedData(`the file '${stem}.mtimes' is invalid`);
  }
  return (rank) => times.readUInt32BE(TIMES_HEADER_SIZE + 4 * rank) * 1000;
}

/** The .mtimes file of a cruft pack, from times in milliseconds. */
export function encodeTimes(times: ReadonlyMap<Oid, number>, packChecksum: Buffer): Buffer {
  const seconds = [...times.keys()].sort().map((oid) => Math.floor((times.get(oid) ?? 0) / 1000));
  const [version, hashKind] = [1, 1];
  const words = [TIMES_SIGNATURE, version, hashKind, ...seconds];
  const body = Buffer.alloc(4 * words.length + HASH_SIZE);
  for (const [place, word] of words.entries()) body.writeUInt32BE(Math.min(Math.max(word, 0), 2 ** 32 - 1), 4 * place);
  body.set(packChecksum, 4 * words.length);
  return Buffer.concat([body, sha1(body)]);
}

export function removePack(stem: DiskPath): void {
  for (const extension of EXTENSIONS) if (exists(`${stem}.${extension}`)) removeFile(`${stem}.${extension}`);
}

/** Removes the multi-pack index, which names packs. Git works without one, but not with one that is out of date. */
export function removeMultiPackIndex(directory: DiskPath): void {
  removeTree(`${directory}/pack`, (name) => name.startsWith("multi-pack-index"));
}

/** Removes the commit graph, which names commits. */
export function removeCommitGraph(directory: DiskPath): void {
  removeTree(`${directory}/info`, (name) => name === "commit-graph" || name === "commit-graphs");
}

/** A file that lists the others has the shortest name, and goes first. */
function removeTree(directory: DiskPath, isWanted: (name: string) => boolean): void {
  for (const entry of listDirectory(directory).sort((a, b) => a.name.length - b.name.length)) {
    if (!isWanted(entry.name) || entry.name.endsWith(".lock")) continue;
    if (entry.isDirectory()) removeTree(`${directory}/${entry.name}`, () => true);
    else removeFile(`${directory}/${entry.name}`);
  }
}
