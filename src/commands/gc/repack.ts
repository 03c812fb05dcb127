// Writes what is needed into a new pack, and only then removes what that replaces.
import type { Collected } from "../../engine/api/results.js";
import { ReelError } from "../../errors.js";
import { EMPTY_TREE, type Oid } from "../../git/objects/object.js";
import { loosePath } from "../../git/objects/storage/loose.js";
import { createTemporary } from "../../git/objects/storage/temporary.js";
import {
  encodeTimes,
  isKept,
  type ListedPack,
  listPack,
  looseObjectsIn,
  packStemsIn,
  removeCommitGraph,
  removeMultiPackIndex,
  removePack,
  timesOf,
} from "../../git/packs/read/inventory.js";
import { encodePackIndex, type IndexedEntry } from "../../git/packs/read/pack-index.js";
import { buildPack, type PackSettings } from "../../git/packs/write/build.js";
import { installPack } from "../../git/packs/write/install.js";
import { type Listed, ObjectWalk } from "../../git/packs/write/reachable.js";
import type { GitRepo } from "../../git/repository.js";
import type { Monitor } from "../../progress.js";
import { type DiskPath, removeFile, stat } from "../../system/disk.js";
import { findRoots, objectsOfLog } from "./roots.js";
import { confirmSurvival } from "./survival.js";

export interface RepackPlan {
  /** Whether objects that are packed already go into the new pack too. */
  readonly all: boolean;
  /** Whether to remove the packs and loose objects that the new pack replaces. */
  readonly removesRedundant: boolean;
  /** Whether old unreachable objects are removed where they lie loose too. */
  readonly prunesLoose: boolean;
  /** Unreachable objects that are newer than this stay, with all that they lead to. */
  readonly expiryMs: number;
  readonly settings: PackSettings;
  readonly monitor: Monitor | undefined;
}

/** One run. The caller holds gc.pid. */
export class Repack {
  private readonly directory: DiskPath;
  private readonly walk: ObjectWalk;
  /** The stems of the packs that this run has written. One may have the name of an old pack with the same bytes. */
  private readonly written = new Set<DiskPath>();

  constructor(
    private readonly repo: GitRepo,
    private readonly plan: RepackPlan,
  ) {
    this.directory = repo.objects.directory;
    this.walk = new ObjectWalk(repo.objects, { shallow: repo.shallow, monitor: plan.monitor });
  }

  async run(): Promise<Collected> {
    const { all, removesRedundant } = this.plan;
    const { objects } = this.repo;
    // Listed before the roots: a pack that arrives later may belong to a ref that this run has not seen.
    const packs = packStemsIn(this.directory).flatMap((stem) => listPack(stem) ?? []);
    const replaced = all ? packs.filter(({ stem }) => !isKept(stem)) : [];
    const staying = new Set(packs.filter((pack) => !replaced.includes(pack)).flatMap(({ oids }) => oids));
    objects.refresh();
    const logged = await objectsOfLog(this.repo);
    const reachable = this.listReachable().concat(this.walk.list(logged, { allowsMissing: true }));
    const local = new Set(looseObjectsIn(this.directory));
    for (const { oids } of replaced) for (const oid of oids) local.add(oid);
    const wanted = reachable.filter(({ oid }) => local.has(oid) && !staying.has(oid));
    await this.writePack(wanted);
    if (!removesRedundant) return { packed: wanted.length, pruned: 0 };

    for (const { oid } of wanted) staying.add(oid);
    if (!all) await confirmSurvival(this.repo, { packs: new Set(), isLoose: (oid) => staying.has(oid) });
    const pruned = all ? await this.retire(packs, replaced, staying) : 0;
    for (const oid of looseObjectsIn(this.directory)) if (staying.has(oid)) removeFile(loosePath(this.directory, oid));
    objects.refresh();
    return { packed: wanted.length, pruned };
  }

  /** What the roots lead to, and no earlier call has listed. */
  private listReachable(): Listed[] {
    const { objects } = this.repo;
    const { required, optional } = findRoots(this.repo);
    const isPartial = objects.options.isPartialClone ?? false;
    const listed = this.walk.list(required, { allowsMissing: isPartial });
    const missing = isPartial ? undefined : listed.find(({ oid, type }) => type === "blob" && !objects.has(oid));
    if (missing) {
      throw new ReelError("missing-object", `object ${missing.oid} is missing`, {
        hint: "Run 'git fsck' to see the extent. Nothing was removed.",
      });
    }
    return listed.concat(this.walk.list(optional, { allowsMissing: true }));
  }

  /** Removes the replaced packs and expired objects. `safe` are in packs that stay. Returns how many objects went. */
  private async retire(known: ListedPack[], replaced: ListedPack[], safe: ReadonlySet<Oid>): Promise<number> {
    const { directory, walk } = this;
    const { expiryMs, prunesLoose } = this.plan;
    // Others have worked on while the pack was written, so roots and times are read afresh.
    const old = replaced.map((pack) => ({ ...pack, modifiedMs: stat(`${pack.stem}.pack`)?.mtimeMs ?? 0 }));
    const times = new Map<Oid, number>();
    for (const pack of old) {
      const timeAt = timesOf(pack);
      pack.oids.forEach((oid, rank) => {
        if (!safe.has(oid)) times.set(oid, Math.max(times.get(oid) ?? 0, timeAt(rank)));
      });
    }
    const isRecentLoose = (oid: Oid): boolean => (stat(loosePath(directory, oid))?.mtimeMs ?? 0) > expiryMs;
    const loose = looseObjectsIn(directory).filter((oid) => !safe.has(oid));
    const otherPacks = packStemsIn(directory)
      .filter((stem) => !this.written.has(stem) && (isKept(stem) || !old.some((pack) => pack.stem === stem)))
      .flatMap((stem) => known.find((pack) => pack.stem === stem) ?? listPack(stem) ?? []);
    const recent = [
      ...[...times].filter(([, time]) => time > expiryMs).map(([oid]) => oid),
      ...loose.filter(isRecentLoose),
      ...otherPacks.flatMap(({ oids }) => oids),
    ];
    const spared = this.listReachable().concat(walk.list(recent, { allowsMissing: true }));
    const cruft = spared.filter(({ oid }) => times.has(oid));
    await this.writePack(cruft, new Map(cruft.map(({ oid }) => [oid, times.get(oid) ?? 0])));

    // Git takes the empty tree to exist, so a writer that needs it may not have touched it.
    const isExpired = (oid: Oid): boolean => !walk.seen.has(oid) && oid !== EMPTY_TREE;
    const expiredLoose = prunesLoose ? loose.filter(isExpired) : [];
    const expired = new Set([...[...times.keys()].filter(isExpired), ...expiredLoose]);
    const redundant = old.filter(({ stem }) => !this.written.has(stem));
    await confirmSurvival(this.repo, {
      packs: new Set(redundant.filter(({ stem }) => !isKept(stem)).map(({ stem }) => `${stem}.pack`)),
      isLoose: (oid) => safe.has(oid) || (prunesLoose && expired.has(oid)),
    });
    if (redundant.length > 0) removeMultiPackIndex(directory);
    if (expired.size > 0) removeCommitGraph(directory);
    // A writer touches the pack or file of an object that it finds it need not write.
    const isTouched =
      redundant.some(({ stem, modifiedMs }) => (stat(`${stem}.pack`)?.mtimeMs ?? 0) > modifiedMs) ||
      expiredLoose.some(isRecentLoose);
    if (isTouched && expired.size > 0) return 0;
    for (const { stem } of redundant) if (!isKept(stem)) removePack(stem);
    for (const oid of expiredLoose) if (!isRecentLoose(oid)) removeFile(loosePath(directory, oid));
    return expired.size;
  }

  /** With `times`, a cruft pack, in which each object ages by itself. */
  private async writePack(objects: readonly Listed[], times?: ReadonlyMap<Oid, number>): Promise<void> {
    if (objects.length === 0) return;
    const { settings, monitor } = this.plan;
    const entries = new Map<Oid, IndexedEntry>();
    const file = createTemporary(`${this.directory}/pack`, "pack");
    try {
      let checksum: Buffer = Buffer.alloc(0);
      const options = { ...settings, offsetDeltas: true, entries, monitor };
      for await (const chunk of buildPack(this.repo.objects, { objects }, options)) {
        file.write(chunk);
        checksum = chunk;
      }
      const idx = encodePackIndex(entries, checksum);
      const companions = times ? { idx, mtimes: encodeTimes(times, checksum) } : { idx };
      const path = await installPack(this.directory, file.path, checksum, companions);
      this.written.add(path.slice(0, -".pack".length));
    } finally {
      file.close();
      removeFile(file.path);
    }
  }
}
