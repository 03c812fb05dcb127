// Keeps the objects that the log names from Git's garbage collection, by listing them in the reflog of a ref of our own.
// Reflogs are neither shown by `git log --all` nor pushed, and snapshots may hold secrets.
import { posix } from "node:path";
import { setValues } from "../git/config/edit.js";
import { appendLines, exists, makeDirectory, readBytes, syncAll } from "../git/disk.js";
import type { LockSet } from "../git/locks.js";
import { EMPTY_TREE, type Oid } from "../git/objects/object.js";
import { OWN_REFS } from "../git/refs/names.js";
import type { Repository } from "../git/repository.js";

export const KEEP_REF = `${OWN_REFS}keep`;
const EXPIRY_SETTINGS = ["reflogExpire", "reflogExpireUnreachable"].map((key) => `gc.${OWN_REFS}*.${key}`);

/** Whether the list of kept objects is there. Without it, everything in the log must be listed again. */
export function hasKeepList(repo: Repository): boolean {
  return exists(repo.refs.reflogPathOf(KEEP_REF));
}

/** Makes pending objects durable, and keeps those of `oids` that exist; with `only`, no others any more. */
export async function keepObjects(
  repo: Repository,
  locks: LockSet,
  oids: Iterable<Oid>,
  { only = false } = {},
): Promise<void> {
  const { objects, refs } = repo;
  const isSetUp = refs.read(KEEP_REF) === EMPTY_TREE && hasKeepList(repo);
  const kept = [...new Set(oids)].filter((oid) => oid !== EMPTY_TREE && objects.has(oid));
  if (!isSetUp || only) {
    objects.write("tree", Buffer.alloc(0));
    kept.push(EMPTY_TREE);
  }
  await objects.flush();
  await protectFromExpiry(repo, locks);
  if (kept.length === 0) return;

  // Git rewrites a reflog under its ref's lock.
  const [ref, list] = [refs.pathOf(KEEP_REF), refs.reflogPathOf(KEEP_REF)];
  await locks.acquire([ref]);
  if (!isSetUp) makeDirectory(posix.dirname(list));
  const time = Math.floor(Date.now() / 1000);
  const lines = kept.map((oid) => `${EMPTY_TREE} ${oid} reel <reel> ${time} +0000\n`).join("");
  if (only) locks.replaceInPlace(list, lines);
  else appendLines(list, lines);
  await syncAll(isSetUp ? [list] : [list, posix.dirname(list)]);
  if (isSetUp) locks.release(ref);
  else await locks.replace(new Map([[ref, `${EMPTY_TREE}\n`]]));
}

async function protectFromExpiry(repo: Repository, locks: LockSet): Promise<void> {
  if (EXPIRY_SETTINGS.every((name) => repo.config.get(name) === "never")) return;
  const path = `${repo.commonDir}/config`;
  await locks.acquire([path]);
  const text = EXPIRY_SETTINGS.reduce((edited, name) => setValues(edited, name, ["never"]), readBytes(path) ?? "");
  await locks.replace(new Map([[path, text]]));
  repo.reloadConfig();
}
