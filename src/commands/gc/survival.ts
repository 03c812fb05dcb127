// The last check before anything is deleted. It lists, parses and walks by itself, on purpose: a fault in the code that
// chose what to delete must not also blind the check.
import { createRequire } from "node:module";
import { posix } from "node:path";
import { toBuffer } from "../../bytes.js";
import { ReelError, systemCode } from "../../errors.js";
import { readIndexFile } from "../../git/index/read.js";
import { hashObject } from "../../git/objects/hash.js";
import { IdSet } from "../../git/objects/id-set.js";
import { EMPTY_TREE, type GitObject, type Oid } from "../../git/objects/object.js";
import { objectDirectories } from "../../git/objects/storage/alternates.js";
import { isSoundLoose, loosePath } from "../../git/objects/storage/loose.js";
import { PackCaches } from "../../git/packs/read/pack-file.js";
import { PackSet } from "../../git/packs/read/pack-set.js";
import type { GitRepo } from "../../git/repository.js";
import { Mode } from "../../git/trees/tree.js";
import { type DiskPath, isDirectory, readBytes } from "../../system/disk.js";
import { objectsOfLog } from "./roots.js";

// As in disk.ts: importing node:fs as a module would slow every start.
const fs: typeof import("node:fs") = createRequire(import.meta.url)("node:fs");

/** What is about to be deleted from the repository's own object directory. */
interface Doomed {
  /** The paths of .pack files. */
  readonly packs: ReadonlySet<DiskPath>;
  readonly isLoose: (oid: Oid) => boolean;
}

interface Need {
  readonly by: string;
  readonly oids: Iterable<Oid>;
  /** Whether an object that is gone already is tolerated. */
  readonly mayDangle: boolean;
}

/** Throws unless all that HEADs, refs, reflogs, indexes and the log lead to will be there without `doomed`. */
export async function confirmSurvival(repo: GitRepo, doomed: Doomed): Promise<void> {
  const { objects, shallow } = repo;
  const logged = { by: "the log", oids: await objectsOfLog(repo), mayDangle: true };
  // Those that may not dangle come first, since each object is looked at once.
  const needs = [logged, ...needsOnDisk(repo)].sort((a, b) => Number(a.mayDangle) - Number(b.mayDangle));
  const directories = objectDirectories(objects.directory, objects.options.extraAlternates ?? []);
  const staysLoose = (oid: Oid): boolean =>
    directories.some((at) => !(at === directories[0] && doomed.isLoose(oid)) && isSoundLoose(loosePath(at, oid)));
  const seen = new IdSet();
  seen.add(EMPTY_TREE);
  const packs = new PackSet(new PackCaches());
  try {
    packs.refresh(directories);
    const doomedNames = new Set([...doomed.packs].map((path) => posix.basename(path)));
    const isDoomed = (path: DiskPath): boolean =>
      path.startsWith(`${directories[0]}/pack/`) && doomedNames.has(posix.basename(path));
    for (const { by, oids, mayDangle } of needs) {
      const pending: [oid: Oid, isBlob: boolean][] = [];
      const meet = (oid: Oid, isBlob = false): void => void (seen.add(oid) && pending.push([oid, isBlob]));
      for (const oid of oids) meet(oid);
      for (let next = pending.pop(); next; next = pending.pop()) {
        const [oid, isBlob] = next;
        const packed = packs.find(oid, ({ path }) => !isDoomed(path));
        if (!packed && !staysLoose(oid)) {
          const isLeaving = packs.find(oid) || isSoundLoose(loosePath(objects.directory, oid));
          if (isLeaving) throw refusal(`object ${oid}, which ${by} needs, would be lost`);
          // It may be in a pack that has only just arrived.
          if (!objects.has(oid)) {
            if (mayDangle || objects.options.isPartialClone) continue;
            throw refusal(`object ${oid}, which ${by} needs, is missing`);
          }
        }
        if (isBlob) continue;
        const copy = packed?.reader.objectAt(packed.offset);
        if ((copy?.header() ?? objects.header(oid))?.type === "blob") continue;
        const object = copy?.read() ?? objects.read(oid);
        if (hashObject(object.type, object.data) !== oid) throw refusal(`object ${oid}, which ${by} needs, is damaged`);
        followLinks(object, shallow.has(oid), meet);
      }
    }
  } finally {
    packs.close();
  }
}

function refusal(problem: string): ReelError {
  return new ReelError("missing-object", `refusing to delete anything: ${problem}`, {
    hint: "Nothing was removed. Run 'git fsck', and try again when no other program is at work here.",
  });
}

function followLinks({ type, data }: GitObject, isShallow: boolean, meet: (oid: Oid, isBlob?: boolean) => void): void {
  if (type === "tree") {
    for (let at = 0; at < data.length; ) {
      const id = data.indexOf(0, at) + 1;
      if (id === 0) throw refusal("a tree is cut short");
      const kind = Number.parseInt(data.toString("latin1", at, data.indexOf(" ", at)), 8) & 0o170000;
      at = id + 20;
      if (kind !== Mode.gitlink) meet(data.toString("hex", id, at), kind !== Mode.directory);
    }
    return;
  }
  for (let at = 0; ; ) {
    const [line, field, oid] = /^(tree|parent|object) (\w{40})\n/.exec(data.toString("latin1", at, at + 48)) ?? [];
    if (!line || !oid) return;
    if (field !== "parent" || !isShallow) meet(oid.toLowerCase());
    at += line.length;
  }
}

function needsOnDisk({ commonDir, gitDir, indexPath, objects }: GitRepo): Need[] {
  const gitDirs = new Set([commonDir, gitDir, ...pathsIn(`${commonDir}/worktrees`)]);
  const refs = new Map<DiskPath, string>();
  const others: Need[] = [];
  for (const directory of gitDirs) {
    for (const path of [`${directory}/HEAD`, ...filesIn(`${directory}/refs`)]) {
      const value = readBytes(path);
      if (value !== undefined) refs.set(path, value);
    }
    for (const path of filesIn(`${directory}/logs`)) {
      const oids = (readBytes(path) ?? "").match(/(?<=^|^[0-9a-f]{40} )[0-9a-f]{40}(?= )/gm) ?? [];
      others.push({ by: `'${path}'`, oids, mayDangle: true });
    }
  }
  // After the loose refs, which `git pack-refs` moves here.
  for (const line of (readBytes(`${commonDir}/packed-refs`) ?? "").split("\n")) {
    const path = `${commonDir}/${line.slice(41)}`;
    if (line[40] === " " && !refs.has(path)) refs.set(path, line);
  }
  for (const path of new Set([indexPath, ...[...gitDirs].map((directory) => `${directory}/index`)])) {
    const index = readIndexFile(path, { gitDir: posix.dirname(path), objects }, { verify: true });
    const positions = Array.from({ length: index.size }, (_, position) => position);
    const oids = positions.filter((at) => index.modeAt(at) !== Mode.gitlink).map((at) => index.oidAt(at));
    others.push({ by: `'${path}'`, oids, mayDangle: true });
  }
  const named = [...refs].map(([path, value]) => ({
    by: `'${path}'`,
    oids: /^[0-9a-f]{40}/.exec(value.toLowerCase()) ?? [],
    mayDangle: false,
  }));
  return [...named, ...others];
}

function filesIn(directory: DiskPath): DiskPath[] {
  return pathsIn(directory)
    .filter((path) => !/\/\.[^/]*$|\.lock$/.test(path))
    .flatMap((path) => (isDirectory(path) ? filesIn(path) : path));
}

/** By another system call than `listDirectory`, and with no trust in the types of entries. */
function pathsIn(directory: DiskPath): DiskPath[] {
  if (!isDirectory(directory)) return [];
  const paths: DiskPath[] = [];
  try {
    // Node takes "buffer" here too, though its types do not say so.
    const listing = fs.opendirSync(toBuffer(directory), { encoding: "buffer" as BufferEncoding });
    try {
      for (let entry = listing.readSync(); entry; entry = listing.readSync())
        paths.push(`${directory}/${Buffer.from(entry.name).toString("latin1")}`);
    } finally {
      listing.closeSync();
    }
  } catch (cause) {
    throw new ReelError("io", `cannot list '${directory}': ${systemCode(cause)}`, { cause });
  }
  return paths;
}
