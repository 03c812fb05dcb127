// Everything that keeps an object alive, in every worktree.
import { posix } from "node:path";
import { ReelError } from "../../errors.js";
import { readIndexFile } from "../../git/index/read.js";
import { isOid, type Oid, ZERO_OID } from "../../git/objects/object.js";
import { RefStore } from "../../git/refs/store.js";
import type { GitRepo } from "../../git/repository.js";
import { Mode } from "../../git/trees/tree.js";
import { neededObjects } from "../../history/keep/from-log.js";
import { lockTimeout } from "../../history/locked-history.js";
import { EventLog } from "../../history/log/log.js";
import { isStateFileName, STATE_DIRECTORIES } from "../../history/state/state-files.js";
import { type DiskPath, exists, filesBelow, listDirectory, readBytes } from "../../system/disk.js";

interface Roots {
  /** Named by refs and HEADs: if anything below these is missing, the repository is damaged. */
  readonly required: Set<Oid>;
  /** Named by reflogs, the log's keep list among them, by indexes and by unfinished operations. */
  readonly optional: Set<Oid>;
}

export function findRoots(repo: GitRepo): Roots {
  const { commonDir } = repo;
  const roots: Roots = { required: new Set(), optional: new Set() };
  const linked = listDirectory(`${commonDir}/worktrees`).map(({ name }) => `${commonDir}/worktrees/${name}`);
  const gitDirs = new Set([commonDir, repo.gitDir, ...linked]);
  for (const gitDir of gitDirs) {
    const refs = new RefStore(gitDir, commonDir);
    for (const value of [refs.read("HEAD"), ...refs.list("refs/", refuseBroken).values()]) {
      if (value !== undefined && isOid(value)) roots.required.add(value);
    }
    for (const path of filesBelow(`${gitDir}/logs`)) {
      for (const [, from, to] of (readBytes(path) ?? "").matchAll(/^([0-9a-f]{40}) ([0-9a-f]{40}) /gm)) {
        roots.optional.add(from ?? ZERO_OID).add(to ?? ZERO_OID);
      }
    }
    addInProgress(repo, gitDir, roots.optional);
  }
  for (const path of new Set([repo.indexPath, ...[...gitDirs].map((gitDir) => `${gitDir}/index`)])) {
    addIndex(repo, path, roots.optional);
  }
  roots.optional.delete(ZERO_OID);
  return roots;
}

/** What the log's own records name, whatever the list that keeps them from Git says. Records nothing. */
export async function objectsOfLog(repo: GitRepo): Promise<Set<Oid>> {
  const directory = `${repo.commonDir}/reel`;
  if (!exists(directory)) return new Set();
  const log = await EventLog.open(directory, lockTimeout(repo), repo.worktreeName);
  try {
    const { state } = await log.stateAt();
    return (await neededObjects({ repo, log, state, loaded: state })).oids;
  } finally {
    await log.close();
  }
}

function refuseBroken(name: string): void {
  if (name.endsWith(".lock")) return;
  throw new ReelError("corrupt-ref", `the ref ${name} is broken, so what it needs is unknown`, {
    hint: "Repair or delete it first. Nothing was removed.",
  });
}

/** Any word that could be an id counts, since todo lists abbreviate theirs. */
function addInProgress({ objects }: GitRepo, gitDir: DiskPath, oids: Set<Oid>): void {
  const paths = listDirectory(gitDir).flatMap(({ name }) => {
    if (STATE_DIRECTORIES.includes(name)) return filesBelow(`${gitDir}/${name}`);
    return isStateFileName(name) || name === "ORIG_HEAD" ? [`${gitDir}/${name}`] : [];
  });
  for (const word of new Set(paths.flatMap((path) => readBytes(path)?.match(/\b[0-9a-f]{4,40}\b/g) ?? []))) {
    for (const oid of isOid(word) ? [word] : objects.findByPrefix(word)) oids.add(oid);
  }
}

function addIndex({ objects }: GitRepo, path: DiskPath, oids: Set<Oid>): void {
  const index = readIndexFile(path, { gitDir: posix.dirname(path), objects });
  for (let position = 0; position < index.size; position++) {
    if (index.modeAt(position) !== Mode.gitlink) oids.add(index.oidAt(position));
  }
  const trees = [index.trees];
  for (const { known, children } of trees) {
    if (known) oids.add(known.oid);
    for (const child of children.values()) trees.push(child);
  }
  for (const oid of resolvedConflicts(readBytes(path) ?? "")) oids.add(oid);
}

/**
 * The sides of resolved conflicts, which Git keeps in the index's REUC extension. Looking for the signature anywhere
 * can only keep too much.
 */
function* resolvedConflicts(file: string): Generator<Oid> {
  const entry = /[^\0]+\0([0-7]+)\0([0-7]+)\0([0-7]+)\0/y;
  for (let start = file.indexOf("REUC"); start >= 0; start = file.indexOf("REUC", start + 1)) {
    entry.lastIndex = start + 8;
    for (let match = entry.exec(file); match; match = entry.exec(file)) {
      for (const mode of match.slice(1)) {
        if (mode === "0") continue;
        const oid = Buffer.from(file.slice(entry.lastIndex, entry.lastIndex + 20), "latin1").toString("hex");
        entry.lastIndex += 20;
        if (isOid(oid)) yield oid;
      }
    }
  }
}
