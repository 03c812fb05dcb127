import { type DiskPath, removeFile, rename, syncAll } from "../../../system/disk.js";
import { createTemporary } from "../../objects/storage/temporary.js";

/** What lies beside a pack: its index and, if it holds unreachable objects, their times. */
interface Companions {
  readonly idx: Buffer;
  readonly mtimes?: Buffer;
}

/** Moves a finished pack into place durably, and returns its path. If this fails, the caller removes `temporary`. */
export async function installPack(
  objectDirectory: DiskPath,
  temporary: DiskPath,
  checksum: Buffer,
  { idx, mtimes }: Companions,
): Promise<DiskPath> {
  const directory = `${objectDirectory}/pack`;
  const name = `${directory}/pack-${checksum.toString("hex")}`;
  const companions = new Map<DiskPath, DiskPath>();
  try {
    // Readers find a pack by its index, so that comes last.
    for (const [extension, content] of Object.entries({ mtimes, idx })) {
      if (!content) continue;
      createTemporary(directory, "idx").use((file) => {
        companions.set(file.path, `${name}.${extension}`);
        file.write(content);
      });
    }
    await syncAll([temporary, ...companions.keys()]);
    rename(temporary, `${name}.pack`);
    for (const [from, to] of companions) {
      rename(from, to);
      companions.delete(from);
    }
  } finally {
    for (const path of companions.keys()) removeFile(path);
  }
  await syncAll([directory, objectDirectory]);
  return `${name}.pack`;
}
