// Lines up two trees of which one is a directory of the other, for `-X subtree`.
import type { Oid } from "../git/objects/object.js";
import { joinPath, type RepoPath } from "../git/paths.js";
import { sortKey } from "../git/trees/compare.js";
import { editTree } from "../git/trees/edit.js";
import { findInTree, Mode, readTree, type TreeEntry } from "../git/trees/tree.js";
import type { MergeObjects } from "./settings.js";

/** How many levels down a matching directory is looked for. */
const SEARCH_DEPTH = 3;

interface Fit {
  readonly path: RepoPath;
  readonly oid: Oid;
  readonly score: number;
}

/** `tree` in the shape of `ours`: put in place of one of our directories, or cut down to one of its own. */
export function shiftTree(objects: MergeObjects, ours: Oid, tree: Oid, prefix: RepoPath): Oid {
  const unshifted = likeness(objects, ours, tree);
  const fits = (outer: Oid, inner: Oid): Fit[] =>
    (prefix === "" ? directoriesOf(objects, outer, "", SEARCH_DEPTH) : directoryAt(objects, outer, prefix)).map(
      ([path, oid]) => ({ path, oid, score: likeness(objects, oid, inner) }),
    );
  const downwards = fits(ours, tree);
  const candidates = [...downwards, ...fits(tree, ours)];
  const isForced = prefix !== "" && candidates.length === 1;
  const [best] = candidates.filter(({ score }) => isForced || score > unshifted).sort((a, b) => b.score - a.score);
  if (!best) return tree;
  if (!downwards.includes(best)) return best.oid;
  return editTree(objects, ours, [[best.path, { mode: Mode.directory, oid: tree }]]);
}

function directoryAt(objects: MergeObjects, tree: Oid, prefix: RepoPath): [RepoPath, Oid][] {
  const path = prefix.replace(/\/$/, "");
  const entry = findInTree(objects, tree, path);
  return entry?.isDirectory && path !== "" ? [[path, entry.oid]] : [];
}

function directoriesOf(objects: MergeObjects, tree: Oid, directory: RepoPath, depth: number): [RepoPath, Oid][] {
  if (depth === 0) return [];
  return readTree(objects, tree).flatMap(({ name, oid, isDirectory }): [RepoPath, Oid][] => {
    const path = joinPath(directory, name);
    return isDirectory ? [[path, oid], ...directoriesOf(objects, oid, path, depth - 1)] : [];
  });
}

/** Git's measure, from the top level alone. */
function likeness(objects: MergeObjects, one: Oid, other: Oid): number {
  const unmatched = new Map(readTree(objects, other).map((entry) => [sortKey(entry), entry]));
  let score = 0;
  for (const entry of readTree(objects, one)) {
    const partner = unmatched.get(sortKey(entry));
    unmatched.delete(sortKey(entry));
    if (!partner) score -= weight(entry, 50);
    else if ((entry.mode === Mode.symlink) !== (partner.mode === Mode.symlink)) score -= 50;
    else score += entry.oid === partner.oid ? weight(entry, 250) : -5;
  }
  for (const entry of unmatched.values()) score -= weight(entry, 50);
  return score;
}

function weight({ isDirectory, mode }: TreeEntry, ofFile: number): number {
  return isDirectory ? 1000 : mode === Mode.symlink ? 500 : ofFile;
}
