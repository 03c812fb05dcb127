import { posix } from "node:path";
import { type ByteString, toBuffer } from "../../bytes.js";
import type { GcOptions } from "../../engine/api/options.js";
import type { Collected } from "../../engine/api/results.js";
import type { Scope } from "../../engine/api/scope.js";
import { hasCode, ReelError } from "../../errors.js";
import { now, parseApproximateDate } from "../../git/dates.js";
import { createTemporary } from "../../git/objects/storage/temporary.js";
import { packStemsIn } from "../../git/packs/read/inventory.js";
import { packSettings } from "../../git/packs/write/build.js";
import type { GitRepo } from "../../git/repository.js";
import { withHistory } from "../../history/history.js";
import { rewriteKeepList } from "../../history/keep/from-log.js";
import { hasKeepList } from "../../history/keep/keep-list.js";
import type { Monitor } from "../../progress.js";
import { type DiskPath, exists, listDirectory, lstat, removeFile, rename } from "../../system/disk.js";
import type { RepackOptions } from "../repack/spec.js";
import { withPidFile } from "./pid-file.js";
import { Repack, type RepackPlan } from "./repack.js";

/** A temporary file that was written to within this time may belong to a fetch that is waiting. */
const TEMPORARY_GRACE_MS = 3600_000;

export async function gc({ repo }: Scope, { prune, aggressive, force, ...monitor }: GcOptions): Promise<Collected> {
  const { config } = repo;
  const expiryMs = expiryOf(repo, prune);
  if (isPrecious(repo)) return { packed: 0, pruned: 0 };
  const thorough = {
    window: config.getInteger("gc.aggressiveWindow") ?? 250,
    depth: config.getInteger("gc.aggressiveDepth") ?? 50,
    reusesDeltas: false,
  };
  const settings = packSettings(config, aggressive ? thorough : {});
  return run(repo, { all: true, removesRedundant: true, prunesLoose: true, expiryMs, settings, monitor }, force);
}

export async function repack(repo: GitRepo, options: RepackOptions, monitor?: Monitor): Promise<Collected> {
  const { all = false, removeRedundant = false, freshDeltas, window, depth } = options;
  if (removeRedundant && isPrecious(repo)) {
    throw new ReelError("invalid-argument", "cannot delete packs in a precious-objects repo");
  }
  const settings = packSettings(repo.config, { window, depth, reusesDeltas: !freshDeltas });
  const expiryMs = expiryOf(repo, undefined);
  return run(repo, { all, removesRedundant: removeRedundant, prunesLoose: false, expiryMs, settings, monitor });
}

function run(repo: GitRepo, plan: RepackPlan, force = false): Promise<Collected> {
  const { directory } = repo.objects;
  return withPidFile(repo.commonDir, force, async () => {
    await catchUp(repo);
    const result = await new Repack(repo, plan).run();
    if (plan.prunesLoose) removeLeftovers(directory, Math.min(plan.expiryMs, Date.now() - TEMPORARY_GRACE_MS));
    updatePackList(directory);
    return result;
  });
}

/** Has the log list all that it needs. Its lock is free again before the packing starts. */
async function catchUp(repo: GitRepo): Promise<void> {
  if (!exists(`${repo.commonDir}/reel`)) return;
  // Where nothing can be recorded, the list that the log last wrote still holds.
  const cannotRecord = repo.gitDir !== repo.commonDir || repo.indexPath !== `${repo.gitDir}/index`;
  const wasWhole = hasKeepList(repo);
  try {
    await withHistory(repo, (history) => (wasWhole ? undefined : rewriteKeepList(history)));
  } catch (error) {
    if (!cannotRecord || !wasWhole || !hasCode(error, "unsupported")) throw error;
  }
}

function isPrecious({ config }: GitRepo): boolean {
  return config.getBoolean("extensions.preciousObjects") ?? false;
}

function expiryOf({ config, environment }: GitRepo, given: ByteString | undefined): number {
  const text = given ?? config.get("gc.pruneExpire") ?? "2.weeks.ago";
  if (text === "now" || text === "all") return Date.now();
  if (text === "never" || text === "false") return Number.NEGATIVE_INFINITY;
  const time = parseApproximateDate(text, now(environment), environment);
  if (time) return Math.min(time.seconds * 1000, Date.now());
  throw new ReelError("invalid-argument", `failed to parse prune expiry value '${text}'`);
}

/** Removes what crashes have left: temporary files, and the companions of packs that are gone. */
function removeLeftovers(objectDirectory: DiskPath, beforeMs: number): void {
  const fanOut = listDirectory(objectDirectory).filter(({ name }) => /^(?:[0-9a-f]{2}|pack)$/.test(name));
  for (const directory of [objectDirectory, ...fanOut.map(({ name }) => `${objectDirectory}/${name}`)]) {
    for (const { name } of listDirectory(directory)) {
      const stem = /^(pack-[0-9a-f]+)\.(?:idx|rev|bitmap|mtimes)$/.exec(name)?.[1];
      if (stem ? exists(`${directory}/${stem}.pack`) : !name.startsWith("tmp_")) continue;
      const status = lstat(`${directory}/${name}`);
      if (status?.isFile() && status.mtimeMs < beforeMs) removeFile(`${directory}/${name}`);
    }
  }
}

/** Keeps the list that dumb HTTP clients read true, where there is one. */
function updatePackList(directory: DiskPath): void {
  if (!exists(`${directory}/info/packs`)) return;
  const stems = packStemsIn(directory).filter((stem) => exists(`${stem}.pack`));
  const temporary = createTemporary(directory, "idx");
  temporary.use((file) =>
    file.write(toBuffer(`${stems.map((stem) => `P ${posix.basename(stem)}.pack\n`).join("")}\n`)),
  );
  rename(temporary.path, `${directory}/info/packs`);
}
