import { EMPTY_TREE, type ObjectReader, type Oid } from "../objects/object.js";
import { ancestorsOf, type RepoPath } from "../paths.js";
import { compareTrees, type TreeNode, type TreeSource } from "./compare.js";
import { isSameVersion, Mode, storedTree, type Version } from "./tree.js";

/** One path that differs between two sides. A side that lacks it is null. */
export interface PathChange {
  readonly path: RepoPath;
  readonly before: Version | null;
  readonly after: Version | null;
}

/** Narrows a comparison to some paths. A pathspec is one. */
export interface PathFilter {
  /** A submodule counts as a directory here, so that `name/` selects it. */
  matches(path: RepoPath, isDirectory?: boolean): boolean;
  /** False only if nothing below `directory` can match. */
  mayMatchInside(directory: RepoPath): boolean;
}

export const EVERY_PATH: PathFilter = { matches: () => true, mayMatchInside: () => true };

export function onlyPaths(paths: ReadonlySet<RepoPath>): PathFilter {
  const directories = new Set([...paths].flatMap(ancestorsOf));
  return { matches: (path) => paths.has(path), mayMatchInside: (directory) => directories.has(directory) };
}

/** The files that differ between two sources whose nodes have ids, in path order. */
export function* changesBetween<Left extends TreeNode & Version, Right extends TreeNode & Version>(
  before: TreeSource<Left>,
  after: TreeSource<Right>,
  filter: PathFilter = EVERY_PATH,
): Generator<PathChange> {
  const differences = compareTrees<Left, Right>(before, after, {
    same: isSameVersion,
    directory: ({ path }) => (filter.mayMatchInside(path) ? "enter" : "skip"),
  });
  for (const { path, left, right } of differences) {
    if (filter.matches(path, (left ?? right)?.mode === Mode.gitlink))
      yield { path, before: left ?? null, after: right ?? null };
  }
}

export function treeChanges(objects: ObjectReader, before: Oid, after: Oid, filter?: PathFilter): PathChange[] {
  return [...changesBetween(storedTree(objects, before), storedTree(objects, after), filter)];
}

/** Every file in a tree, in path order. */
export function treeFiles(objects: ObjectReader, tree: Oid, filter?: PathFilter): Map<RepoPath, Version> {
  const files = new Map<RepoPath, Version>();
  for (const { path, after } of treeChanges(objects, EMPTY_TREE, tree, filter)) if (after) files.set(path, after);
  return files;
}
