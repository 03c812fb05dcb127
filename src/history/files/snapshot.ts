// Snapshots: the edited and untracked files, recorded on request or around `reel run`.
import { ReelError } from "../../errors.js";
import { stagedChanges } from "../../git/index/as-tree.js";
import { EntryFlag, type IndexEntry } from "../../git/index/entry.js";
import { EMPTY_TREE, type Oid } from "../../git/objects/object.js";
import type { ObjectStore } from "../../git/objects/store.js";
import { ancestorsOf, type RepoPath } from "../../git/paths.js";
import type { GitRepo } from "../../git/repository.js";
import { EVERY_PATH, onlyPaths, type PathFilter, treeChanges, treeFiles } from "../../git/trees/changes.js";
import { editTree } from "../../git/trees/edit.js";
import { isSameVersion, Mode } from "../../git/trees/tree.js";
import { type Monitor, report } from "../../progress.js";
import { failedWith } from "../../system/disk.js";
import { scanWorkTree } from "../../worktree/scan.js";
import type { WorkTree } from "../../worktree/work-tree.js";
import { type FileContent, type FileWrite, saveFile } from "../../worktree/write/file-plan.js";
import type { FilesSeen } from "../log/events.js";
import { permissionsOf, rawFiles } from "./images.js";

const DEFAULT_MAX_SIZE = 100 << 20;

export interface Snapshot {
  /** The index's tree. */
  readonly tree: Oid;
  /** The files that differ from it; null for one that is missing. */
  readonly files: ReadonlyMap<RepoPath, FileContent | null>;
  /** Files and directories that were there but are not recorded: ignored, too large or unreadable. */
  readonly leftOut: ReadonlySet<RepoPath>;
}

function isLeftOut({ leftOut }: Pick<Snapshot, "leftOut">, path: RepoPath): boolean {
  return leftOut.size > 0 && [path, ...ancestorsOf(path)].some((name) => leftOut.has(name));
}

interface SnapshotOptions {
  readonly monitor?: Monitor | undefined;
  /**
   * Covers the same files as this one, even if the ignore rules have changed since. Otherwise a script that deletes
   * `.gitignore` would seem to have made them all.
   */
  readonly earlier?: Snapshot | undefined;
  /** How many bytes of untracked files to take, smallest first. */
  readonly untrackedBudget?: number;
}

/** A file takes at least a block of the disk. */
const BLOCK_SIZE = 4096;

/** The paths that do not fit in `budget` bytes, when the smallest go first. */
export function beyondBudget(sizes: Iterable<readonly [RepoPath, number]>, budget: number): RepoPath[] {
  let left = budget;
  return [...sizes]
    .sort(([, a], [, b]) => a - b)
    .flatMap(([path, size]) => {
      left -= Math.max(size, BLOCK_SIZE);
      return left < 0 ? [path] : [];
    });
}

export function maxSnapshotSize({ config }: GitRepo): number {
  return config.getInteger("reel.maxSnapshotSize") ?? DEFAULT_MAX_SIZE;
}

type Differences = Record<"tracked" | "untracked" | "ignored" | "repositories", RepoPath[]>;

/** All that differs from the index. An ignored directory or a repository stands for all that it holds. */
export function listDifferences(workTree: WorkTree, suspects?: PathFilter): Differences {
  const scan = scanWorkTree(workTree, { untracked: "all", ignored: "matching", checkAssumed: true, suspects });
  const entries = [
    ...scan.changed.map(({ entry }) => entry),
    // People mark a file this way to keep a local edit in it.
    ...workTree.index
      .specialEntries()
      .filter(({ flags, path }) => flags & EntryFlag.skipWorktree && workTree.examine(path)),
  ];
  const isSubmodule = ({ mode }: IndexEntry): boolean => mode === Mode.gitlink;
  const withoutSlash = (path: RepoPath): RepoPath => path.replace(/\/$/, "");
  return {
    tracked: entries.flatMap((entry) => (isSubmodule(entry) ? [] : [entry.path])),
    untracked: scan.untracked.filter((path) => !path.endsWith("/")),
    ignored: scan.ignored.map(withoutSlash),
    repositories: [
      ...scan.untracked.filter((path) => path.endsWith("/")).map(withoutSlash),
      ...entries.filter(isSubmodule).map(({ path }) => path),
    ],
  };
}

/** Stores the files that differ from the index, whose tree is `tree`. */
export function takeSnapshot(workTree: WorkTree, tree: Oid, options: SnapshotOptions = {}): Snapshot {
  const { monitor, earlier, untrackedBudget } = options;
  const { repo, index } = workTree;
  const maxSize = maxSnapshotSize(repo);
  const found = listDifferences(workTree);
  const withSize = (path: RepoPath): [RepoPath, number] => [path, workTree.examine(path)?.size ?? 0];
  const leftOut = new Set([
    ...found.ignored,
    ...found.repositories.filter((path) => index.find(path) < 0),
    ...(untrackedBudget === undefined ? [] : beyondBudget(found.untracked.map(withSize), untrackedBudget)),
  ]);
  const known = earlier
    ? [
        ...earlier.files.keys(),
        ...treeChanges(repo.objects, earlier.tree, tree).flatMap(({ path, after }) => (after ? [] : [path])),
      ]
    : [];
  const untracked = found.untracked.filter((path) => !leftOut.has(path) && !(earlier && isLeftOut(earlier, path)));
  const paths = new Set([...found.tracked, ...untracked, ...known.filter((path) => index.find(path) < 0)]);

  const files = new Map<RepoPath, FileContent | null>();
  for (const path of paths) {
    if (files.size % 64 === 0) report(monitor, "Saving files", files.size, paths.size);
    const stats = workTree.examine(path);
    try {
      if (stats && stats.size > maxSize)
        throw new ReelError("limit-exceeded", `it is over reel.maxSnapshotSize, ${maxSize} bytes`);
      files.set(path, (stats && !stats.isDirectory() && saveFile(workTree, path, stats)) || null);
      leftOut.delete(path);
    } catch (error) {
      if (!(error instanceof ReelError) || (error.code !== "limit-exceeded" && !failedWith(error, "EACCES")))
        throw error;
      if (!earlier || !isLeftOut(earlier, path))
        repo.environment.warn(`'${path}' is left out of the snapshot: ${error.rawMessage}`);
      leftOut.add(path);
    }
  }
  return { tree, files, leftOut };
}

export function filesSeen(objects: ObjectStore, { tree, files }: Snapshot): FilesSeen {
  const present = [...files].flatMap(([path, content]) => (content ? [[path, content] as const] : []));
  const missing = treeFiles(objects, tree, onlyPaths(new Set([...files.keys()].filter((path) => !files.get(path)))));
  return {
    type: "FilesSeen",
    tree,
    raw: editTree(objects, EMPTY_TREE, present),
    missing: editTree(objects, EMPTY_TREE, missing),
    permissions: permissionsOf(present),
  };
}

/** The edited and untracked files of a recorded snapshot, and as null the missing ones. */
export function snapshotFiles(
  objects: ObjectStore,
  event: FilesSeen,
  filter: PathFilter = EVERY_PATH,
): Map<RepoPath, FileContent | null> {
  const files = new Map<RepoPath, FileContent | null>(
    [...treeFiles(objects, event.missing, filter).keys()].map((path) => [path, null]),
  );
  for (const [path, content] of rawFiles(objects, event, filter)) files.set(path, content);
  return files;
}

/** What happened to the files between two snapshots. */
export function writesBetween(objects: ObjectStore, before: Snapshot, after: Snapshot): FileWrite[] {
  const changed = treeChanges(objects, before.tree, after.tree).map(({ path }) => path);
  const paths = new Set([...changed, ...before.files.keys(), ...after.files.keys(), ...after.leftOut]);
  const [old, now] = [before, after].map((snapshot) => {
    const indexed = treeFiles(objects, snapshot.tree, onlyPaths(paths));
    return (path: RepoPath): FileContent | null =>
      snapshot.leftOut.has(path)
        ? null
        : snapshot.files.has(path)
          ? (snapshot.files.get(path) ?? null)
          : (indexed.get(path) ?? null);
  });
  return [...paths].flatMap((path) => {
    const write = { path, before: old?.(path) ?? null, after: now?.(path) ?? null };
    return (!write.before && isLeftOut(before, path)) || isSameVersion(write.before, write.after) ? [] : [write];
  });
}

/** What must be written for the tracked and recorded files to be as in a snapshot again. Newer untracked files stay. */
export function filesToReturnTo(workTree: WorkTree, event: FilesSeen): Map<RepoPath, FileContent | null> {
  const { objects } = workTree.repo;
  const staged = stagedChanges(objects, event.tree, workTree.index).map(({ path }) => path);
  const edited = scanWorkTree(workTree, { checkAssumed: true }).changed.map(({ entry }) => entry.path);
  return new Map([
    ...treeFiles(objects, event.tree, onlyPaths(new Set([...staged, ...edited]))),
    ...snapshotFiles(objects, event),
  ]);
}
