// Keeps the objects that the log names from Git's garbage collection, by listing them in a reflog that has no ref.
//
// Reflogs are neither shown by `git log --all` nor pushed, and snapshots may hold secrets. Each detail of the list
// defeats one kind of routine upkeep:
//   - It has no ref, so `git fetch --prune` cannot take it along.
//   - Its name is outside refs/, so that settings for "refs/*" pass it by.
//   - Its entries are dated far ahead, so that no age expires them. Only the word "now" does.
//   - Its entries are commits, as `--stale-fix` demands. Trees and blobs are wrapped in one.
import { posix } from "node:path";
import { splitLines, toBuffer } from "../../bytes.js";
import { ReelError } from "../../errors.js";
import { setValues } from "../../git/config/edit.js";
import type { LockSet } from "../../git/locks.js";
import { readCommit } from "../../git/objects/commit.js";
import { EMPTY_TREE, isOid, type Oid, ZERO_OID } from "../../git/objects/object.js";
import type { ObjectStore } from "../../git/objects/store.js";
import { OWN_REFS } from "../../git/refs/names.js";
import { withoutPackedRefs } from "../../git/refs/packed.js";
import type { GitRepo } from "../../git/repository.js";
import { readTree } from "../../git/trees/tree.js";
import * as disk from "../../system/disk.js";
import { KEEP_LIST, keepListPath } from "./location.js";

/** Release 0.1 kept the list in this ref's reflog. Other clones may still have the ref. */
export const KEEP_REF = `${OWN_REFS}keep`;
const EXPIRY_KEYS = ["reflogExpire", "reflogExpireUnreachable"];
/** The start of the year 2100. */
const FAR_AHEAD = 4102444800;
const WRAPPER = "kept by reel";

/** Whether the list is there, and is the only one. If not, everything in the log must be listed again. */
export function hasKeepList(repo: GitRepo): boolean {
  return disk.exists(keepListPath(repo)) && !disk.exists(repo.refs.reflogPathOf(KEEP_REF));
}

/** The objects in the list, unwrapped; undefined if there is no list. */
export function listedObjects(repo: GitRepo): Oid[] | undefined {
  const { objects, refs } = repo;
  const lists = [keepListPath(repo), refs.reflogPathOf(KEEP_REF)].flatMap((path) => disk.readBytes(path) ?? []);
  if (lists.length === 0) return undefined;
  return lists.flatMap(splitLines).flatMap((line) => {
    const oid = line.slice(41, 81);
    if (!isOid(oid) || !objects.has(oid)) return [];
    return line.endsWith(WRAPPER) ? readTree(objects, readCommit(objects, oid).tree).map((entry) => entry.oid) : [oid];
  });
}

/**
 * Makes pending objects durable, and keeps those of `oids` that exist; with `only`, no others any more. It also syncs
 * reel's directory, so that after a power cut the anchor is at most one append behind.
 */
export async function keepObjects(
  repo: GitRepo,
  locks: LockSet,
  oids: Iterable<Oid>,
  { only = false } = {},
): Promise<void> {
  const [list, lock] = [keepListPath(repo), `${repo.commonDir}/${KEEP_LIST}`];
  const isSetUp = hasKeepList(repo);
  if (only && repo.objects.packDamage) {
    throw new ReelError("corrupt-object", `cannot tell which objects to keep: ${repo.objects.packDamage}`, {
      hint: "Run 'git fsck' to see the extent.",
    });
  }
  const inherited = isSetUp || only ? [] : (listedObjects(repo) ?? []);
  // An empty list is the sign of a purge.
  const lines = entriesFor(repo.objects, new Set([...inherited, ...oids]), !isSetUp || only);
  await repo.objects.flush();
  await protectFromExpiry(repo, locks);

  // Git rewrites a reflog under its ref's lock.
  await locks.acquire([lock]);
  if (only || !isSetUp) locks.replaceInPlace(list, lines);
  else if (lines !== "") disk.appendLines(list, lines);
  locks.release(lock);
  const renamed = only || !isSetUp ? [posix.dirname(list), repo.commonDir] : [];
  await disk.syncAll([list, `${repo.commonDir}/reel`, ...renamed]);
  if (!isSetUp) await removeKeepRef(repo, locks);
}

function entriesFor(objects: ObjectStore, oids: ReadonlySet<Oid>, atLeastOne: boolean): string {
  const entry = (oid: Oid, note = ""): string => `${ZERO_OID} ${oid} reel <reel> ${FAR_AHEAD} +0000${note}\n`;
  const lines: string[] = [];
  const wrapped: Buffer[] = [];
  for (const oid of [...oids].sort()) {
    const type = oid !== EMPTY_TREE && objects.has(oid) ? objects.header(oid)?.type : undefined;
    if (type === "commit" || type === "tag") lines.push(entry(oid));
    else if (type) wrapped.push(toBuffer(`${type === "tree" ? 40000 : 100644} ${oid}\0`), Buffer.from(oid, "hex"));
  }
  if (wrapped.length === 0 && !atLeastOne) return lines.join("");
  const tree = objects.write("tree", Buffer.concat(wrapped));
  const who = "reel <reel> 0 +0000";
  const wrapper = objects.write("commit", toBuffer(`tree ${tree}\nauthor ${who}\ncommitter ${who}\n\n${WRAPPER}\n`));
  return [...lines, entry(wrapper, `\t${WRAPPER}`)].join("");
}

/** Without these, `gc.reflogExpire=now` would apply. */
async function protectFromExpiry(repo: GitRepo, locks: LockSet): Promise<void> {
  if (EXPIRY_KEYS.every((key) => repo.config.get(`gc.${KEEP_LIST}.${key}`) === "never")) return;
  await setExpiry(repo, locks, KEEP_LIST, ["never"]);
}

async function setExpiry(repo: GitRepo, locks: LockSet, pattern: string, values: string[]): Promise<void> {
  const edit = (text: string, key: string): string => setValues(text, `gc.${pattern}.${key}`, values);
  await locks.edit(`${repo.commonDir}/config`, (text) => EXPIRY_KEYS.reduce(edit, text));
  repo.reloadConfig();
}

/** The reflog goes last: while it is there, the move counts as unfinished. */
async function removeKeepRef(repo: GitRepo, locks: LockSet): Promise<void> {
  const { refs } = repo;
  if (!disk.exists(refs.reflogPathOf(KEEP_REF))) return;
  await setExpiry(repo, locks, `${OWN_REFS}*`, []);
  const packed = `${repo.commonDir}/packed-refs`;
  await locks.acquire([refs.pathOf(KEEP_REF), packed]);
  if (refs.isPacked(KEEP_REF))
    locks.replaceInPlace(packed, withoutPackedRefs(disk.readBytes(packed) ?? "", new Set([KEEP_REF])));
  for (const path of [refs.pathOf(KEEP_REF), refs.reflogPathOf(KEEP_REF)]) disk.removeFile(path);
  for (const target of [refs.pathOf(KEEP_REF), packed]) locks.release(target);
}
