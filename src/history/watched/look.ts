// Looks at a watched work tree, and saves each file that has changed among the versions.
import type { Stats } from "node:fs";
import type { ByteString } from "../../bytes.js";
import { hasCode } from "../../errors.js";
import type { Oid } from "../../git/objects/object.js";
import type { RepoPath } from "../../git/paths.js";
import type { PathFilter } from "../../git/trees/changes.js";
import { isSameVersion } from "../../git/trees/tree.js";
import { failedWith } from "../../system/disk.js";
import type { WorkTree } from "../../worktree/work-tree.js";
import { holds, saveFile } from "../../worktree/write/file-plan.js";
import { beyondBudget, listDifferences, maxSnapshotSize } from "../files/snapshot.js";
import { type FileVersion, maxSpace, type Versions } from "../versions/versions.js";
import { filesToBeCreated, ignoredFilesAtRisk } from "./ignored-files.js";
import type { Look, SavedFile } from "./seen.js";
import { rulesStamp, touchedSince } from "./suspects.js";

/** A sparse checkout can have very many special entries. Beyond this, listing them costs more than a whole scan. */
const MAX_SPECIAL = 2000;

/** This filter gives back every byte, and its files are large. */
const LOSSLESS = "lfs";

interface LookOptions {
  /** Spares the reading of files that have not changed since. */
  readonly earlier: Look | undefined;
  /** The git commands under way. The ignored files that they may take are saved too. */
  readonly calls?: readonly (readonly ByteString[])[] | undefined;
  /** The `expected` files of the look before the last git command. */
  readonly awaited?: readonly RepoPath[] | undefined;
}

export function lookAt(
  workTree: WorkTree,
  tree: Oid,
  versions: Versions,
  { earlier, calls = [], awaited = [] }: LookOptions,
): Look {
  const { repo, index } = workTree;
  const [time, rules] = [Date.now(), rulesStamp(repo)];
  const { token, touched, suspects } = touchedSince(workTree, earlier);
  const { tracked, untracked, ignored, repositories } = listDifferences(workTree, suspects);
  const leftOut = new Map([...ignored, ...repositories].map((path) => [path, ""]));
  const untouched = (path: RepoPath): SavedFile | undefined =>
    touched?.matches(path) === false ? (earlier?.files.get(path) ?? undefined) : undefined;
  const maxSize = maxSnapshotSize(repo);
  const fitting = (paths: readonly RepoPath[], budget = Infinity): RepoPath[] => {
    const sizes = new Map<RepoPath, number>();
    for (const path of paths) {
      const size = (untouched(path) ?? workTree.examine(path))?.size ?? 0;
      if (size > maxSize) leftOut.set(path, "over reel.maxSnapshotSize");
      else sizes.set(path, size);
    }
    for (const path of beyondBudget(sizes, budget)) leftOut.set(path, "no room within reel.maxSpace");
    return paths.filter((path) => !leftOut.get(path));
  };
  const atRisk = new Set(calls.flatMap((words) => ignoredFilesAtRisk(workTree, words, ignored)));
  const expected = [...calls.flatMap((words) => filesToBeCreated(repo, words)), ...awaited];
  for (const path of expected) if (workTree.ignore.isIgnored(path, false) && index.find(path) < 0) atRisk.add(path);
  const converted = convertedFiles(workTree, touched, earlier);
  for (const path of tracked) converted.delete(path);
  // The rest of the space is for older versions.
  const paths = [
    ...fitting(tracked),
    ...fitting([...untracked, ...converted], maxSpace(repo) / 2),
    ...fitting([...atRisk], maxSpace(repo) / 4),
  ];

  const files = new Map<RepoPath, SavedFile | null>();
  for (const path of paths) {
    try {
      const saved = untouched(path) ?? save(workTree, versions, path, earlier?.files.get(path));
      const isUnedited = converted.has(path) || undefined;
      if (saved) files.set(path, saved.isUnedited === isUnedited ? saved : { ...saved, isUnedited });
      else if (index.find(path) >= 0 && !isUnedited) files.set(path, null);
      leftOut.delete(path);
    } catch (error) {
      // A file that vanished, changed or may not be read is left out. Any other failure, such as a full disk, is thrown.
      if (!hasCode(error, "io") || !(error.cause === undefined || failedWith(error, "EACCES"))) throw error;
      leftOut.set(path, error.cause ? "not readable" : "still being written");
    }
  }
  const special = index.specialEntries().map(({ path }) => path);
  const isFew = special.length <= MAX_SPECIAL;
  return {
    time,
    tree,
    files,
    leftOut,
    expected: calls.length > 0 ? expected : [],
    special: isFew ? special : [],
    token: isFew ? token : "",
    rules,
  };
}

/**
 * The tracked files that can be unedited to Git and still hold bytes that their blobs lack: those with a clean filter,
 * which may strip something, and those that were staged as the user wrote them, perhaps with mixed line endings.
 */
function convertedFiles(workTree: WorkTree, touched: PathFilter | undefined, earlier: Look | undefined): Set<RepoPath> {
  const { index, repo } = workTree;
  const filterOf = (path: RepoPath): unknown => workTree.attributes.getAmong(path, ["filter"]).get("filter");
  const paths = new Set<RepoPath>();
  for (const [path, file] of earlier?.files ?? []) {
    if (!file || index.find(path) < 0 || workTree.converter.isVerbatim(path) || filterOf(path) === LOSSLESS) continue;
    const isAsSaved = touched?.matches(path) === false || holds(workTree, path, file);
    if (isAsSaved) paths.add(path);
  }
  const filters = repo.config.subsections("filter").filter((name) => name !== LOSSLESS);
  for (let position = 0; filters.length > 0 && position < index.size; position++) {
    const path = index.pathAt(position);
    if (touched?.matches(path) !== false && filters.some((name) => name === filterOf(path))) paths.add(path);
  }
  return paths;
}

function stampOf({ mtimeMs, ctimeMs, size, ino }: Stats): string {
  return `${mtimeMs} ${ctimeMs} ${size} ${ino}`;
}

function save(workTree: WorkTree, versions: Versions, path: RepoPath, known?: SavedFile | null): SavedFile | undefined {
  const stats = workTree.examine(path);
  if (!stats || stats.isDirectory()) return undefined;
  if (known?.stamp === stampOf(stats)) return known;
  const age = Date.now() - stats.ctimeMs;
  // Some file systems count time in steps of up to two seconds, and the rest in the kernel's ticks.
  const isSettled = age > (stats.ctimeMs % 1000 === 0 ? 2100 : 20);
  const saved = saveFile(workTree, path, stats, versions.objects);
  const time = Math.floor(Math.min(stats.ctimeMs, Date.now()));
  return saved && { ...saved, size: stats.size, time, stamp: isSettled ? stampOf(stats) : undefined };
}

/** The entries for the journal that lead from one look to the next. */
export function versionsBetween(worktree: ByteString, earlier: Look | undefined, now: Look): FileVersion[] {
  const time = Date.now();
  const gone = [...(earlier?.files.keys() ?? [])].filter((path) => !now.files.has(path));
  const changed = [...now.files].filter(
    ([path, file]) => !earlier?.files.has(path) || !isSameVersion(earlier.files.get(path), file),
  );
  return [
    ...gone.map((path): FileVersion => ({ time, worktree, path, content: "unchanged" })),
    ...changed.map(([path, file]): FileVersion => {
      if (!file) return { time, worktree, path, content: "missing" };
      const { mode, oid, permissions } = file;
      // A file that came with a renamed directory is older than its path.
      return {
        time: Math.max(file.time, earlier?.time ?? 0),
        worktree,
        path,
        content: { mode, oid, isRaw: true, permissions },
      };
    }),
  ];
}
