// The disk space that the content of versions takes, and how it is freed.
import { hasCode } from "../../errors.js";
import { hashChunks } from "../../git/objects/hash.js";
import type { Oid } from "../../git/objects/object.js";
import { loosePath } from "../../git/objects/storage/loose.js";
import { looseObjectsIn, packStemsIn, removePack } from "../../git/packs/read/inventory.js";
import { PackCaches } from "../../git/packs/read/pack-file.js";
import { PackIndex } from "../../git/packs/read/pack-index.js";
import { PackWriter } from "../../git/packs/write/writer.js";
import { FAST_COMPRESSION } from "../../kernels/zlib/deflate.js";
import { type DiskPath, listDirectory, lstat, removeFile } from "../../system/disk.js";
import type { Versions } from "./versions.js";

/** What a pack's index holds for each object. */
const INDEX_ENTRY_BYTES = 28;
/** A directory's time can stay the same through changes that are this close together. */
const TIME_STEP_MS = 2100;
/** The watcher writes temporary files before it takes the lock, so only old ones are a crash's. */
const ABANDONED_MS = 3_600_000;

/** The directories of loose objects, as last measured. Objects never change, so the size holds while the time does. */
const measured = new Map<DiskPath, { readonly mtimeMs: number; readonly bytes: number }>();

/** The blocks that a file or directory takes, in bytes. */
export function diskUse(path: DiskPath): number {
  const stats = lstat(path);
  const own = (stats?.blocks ?? 0) * 512;
  if (!stats?.isDirectory()) return own;
  const { mtimeMs } = stats;
  const known = measured.get(path);
  if (known?.mtimeMs === mtimeMs) return known.bytes;
  const isSettled = /\/[0-9a-f]{2}$/.test(path) && Date.now() - mtimeMs > TIME_STEP_MS;
  const bytes = listDirectory(path).reduce((sum, { name }) => sum + diskUse(`${path}/${name}`), own);
  if (isSettled) measured.set(path, { mtimeMs, bytes });
  return bytes;
}

/** The objects in one pack, or the loose ones, with the bytes that each takes. */
export interface Holding {
  readonly pack: DiskPath | undefined;
  readonly sizes: ReadonlyMap<Oid, number>;
}

export function holdingsOf({ objects: { directory } }: Versions): Holding[] {
  const loose = looseObjectsIn(directory).map((oid) => [oid, diskUse(loosePath(directory, oid))] as const);
  const packed = packStemsIn(directory).map((pack) => ({ pack, sizes: sizesInPack(pack) }));
  return [{ pack: undefined, sizes: new Map(loose) }, ...packed];
}

function sizesInPack(stem: DiskPath): Map<Oid, number> {
  const end = lstat(`${stem}.pack`)?.size;
  const index = end === undefined ? undefined : PackIndex.open(`${stem}.idx`);
  if (!index || end === undefined) return new Map();
  try {
    const places = Array.from({ length: index.count }, (_, rank) => ({
      oid: index.oidAt(rank) ?? "",
      at: index.offsetAt(rank),
    })).sort((a, b) => a.at - b.at);
    return new Map(places.map(({ oid, at }, n) => [oid, (places[n + 1]?.at ?? end) - at + INDEX_ENTRY_BYTES]));
  } finally {
    index.close();
  }
}

/**
 * Removes all but the `live` objects. A pack goes only once its live objects are durable in a new one. Unless
 * `isThorough`, one that would shrink by less than a quarter is not worth the copying.
 */
export async function sweep(
  versions: Versions,
  holdings: readonly Holding[],
  live: ReadonlySet<Oid>,
  isThorough: boolean,
): Promise<void> {
  const { directory } = versions.objects;
  for (const { pack, sizes } of holdings) {
    const [all, dead] = [[...sizes.keys()], [...sizes.keys()].filter((oid) => !live.has(oid))];
    const bytesOf = (oids: readonly Oid[]): number => oids.reduce((sum, oid) => sum + (sizes.get(oid) ?? 0), 0);
    if (pack === undefined) for (const oid of dead) removeFile(loosePath(directory, oid));
    else if (isThorough ? dead.length > 0 : 4 * bytesOf(dead) >= bytesOf(all)) {
      await writePack(
        versions,
        all.filter((oid) => live.has(oid)),
      );
      removePack(pack);
    }
  }
  for (const parent of [directory, `${directory}/pack`]) {
    for (const { name } of listDirectory(parent)) {
      const path = `${parent}/${name}`;
      const isLeftOver = name.startsWith("tmp_")
        ? Date.now() - (lstat(path)?.mtimeMs ?? 0) > ABANDONED_MS
        : name.startsWith("pack-") && ["pack", "idx"].some((kind) => !lstat(path.replace(/\w+$/, kind)));
      if (isLeftOver) removeFile(path);
    }
  }
  versions.objects.refresh();
}

async function writePack(versions: Versions, oids: readonly Oid[]): Promise<void> {
  if (oids.length === 0) return;
  const writer = new PackWriter(versions.objects.directory, FAST_COMPRESSION, new PackCaches());
  try {
    for (const oid of oids) {
      try {
        versions.withContent(oid, (size, read) =>
          writer.addStream({ type: "blob" }, size, (deflater) =>
            hashChunks(size, read, (chunk, isLast) => deflater.add(chunk, isLast)),
          ),
        );
      } catch (error) {
        // Nothing can bring it back, and it must not stop all thinning.
        if (!hasCode(error, "corrupt-object")) throw error;
        versions.repo.environment.warn(`a saved version is lost: ${error.rawMessage}`);
      }
    }
    await writer.publish();
  } finally {
    writer.close();
  }
}
