// Mends a `packed-refs` file that cannot be parsed. Nothing can be observed or recorded until it can.
import type { ByteString } from "../../bytes.js";
import { unlessFailing } from "../../errors.js";
import { isOid } from "../../git/objects/object.js";
import { isPerWorktree, isValidRefName } from "../../git/refs/names.js";
import { legiblePackedRefs, parsePackedRefs } from "../../git/refs/packed.js";
import type { RefValue } from "../../git/refs/store.js";
import type { GitRepo } from "../../git/repository.js";
import { History } from "../../history/locked-history.js";
import type { MapChange } from "../../history/state/state.js";
import { makeDirectory, readBytes, stat, syncAll, writeFile } from "../../system/disk.js";
import { shortDigest } from "../team/clone-id.js";

/**
 * Keeps the legible lines and adds the log's refs that are nowhere else, in one step, so that the damage never passes
 * for a deletion. Returns the refs that were added.
 */
export async function mendPackedRefs(repo: GitRepo, dryRun = false): Promise<MapChange<RefValue>[]> {
  const path = `${repo.commonDir}/packed-refs`;
  if (damagedText(path) === undefined) return [];
  const history = await History.lock(repo);
  const { locks } = history;
  try {
    const { state } = await history.log.stateAt();
    locks.removeLocks();
    await locks.acquire([path]);
    const damaged = damagedText(path);
    if (damaged === undefined) return [];
    const refs = new Map(
      [...legiblePackedRefs(damaged)].filter(([name, oid]) => isValidRefName(name) && repo.objects.has(oid)),
    );
    const added = [...state.refs].filter(
      ([name, value]) =>
        isOid(value) && !isPerWorktree(name) && !refs.has(name) && !stat(repo.refs.pathOf(name))?.isFile(),
    );
    // Without a header, Git sorts the lines and peels tags by itself.
    const text = [...refs, ...added].map(([name, oid]) => `${oid} ${name}\n`).join("");
    if (dryRun) repo.refs.assumePacked(text);
    else {
      await keepCopy(repo, damaged);
      await locks.replace(new Map([[path, text]]));
    }
    return added.map(([name, to]) => ({ name, from: null, to }));
  } finally {
    locks.releaseAll();
    await history.close();
  }
}

function damagedText(path: ByteString): ByteString | undefined {
  const text = readBytes(path) ?? "";
  return unlessFailing(["corrupt-ref"], () => parsePackedRefs(text, path)) ? undefined : text;
}

async function keepCopy({ commonDir, environment }: GitRepo, text: ByteString): Promise<void> {
  const directory = `${commonDir}/reel/damaged`;
  const copy = `${directory}/packed-refs-${shortDigest(text)}`;
  makeDirectory(directory);
  writeFile(copy, text);
  await syncAll([copy, directory]);
  environment.warn(`packed-refs was damaged; the file as it was found is kept in '${copy}'`);
}
