// Converts between the index as Git keeps it and as the log does: a tree, plus the entries that a tree cannot express.
import { writeIndexTree } from "../../git/index/as-tree.js";
import { EntryFlag, type IndexEntry, indexEntry } from "../../git/index/entry.js";
import type { Index, IndexEdits } from "../../git/index/index.js";
import type { ObjectStore } from "../../git/objects/store.js";
import type { RepoPath } from "../../git/paths.js";
import { onlyPaths, treeChanges, treeFiles } from "../../git/trees/changes.js";
import { editTree, type TreeEdit } from "../../git/trees/edit.js";
import { isSameVersion } from "../../git/trees/tree.js";
import type { SpecialEntry } from "../log/events.js";
import { type IndexState, indexChange, sortSpecial } from "./state.js";

function withoutStat({ path, mode, oid, stage, flags }: IndexEntry): SpecialEntry {
  return { path, mode, oid, stage, flags };
}

export function indexStateOf(objects: ObjectStore, index: Index): IndexState {
  return { tree: writeIndexTree(objects, index), special: index.specialEntries().map(withoutStat) };
}

/** The entries in `to` of each path at which the two states differ. */
export function indexEditsBetween(objects: ObjectStore, from: IndexState, to: IndexState): Map<RepoPath, IndexEntry[]> {
  const edits = new Map<RepoPath, IndexEntry[]>();
  const [change] = indexChange(from, to);
  if (!change) return edits;
  for (const { path, after } of treeChanges(objects, from.tree, to.tree)) {
    edits.set(path, after ? [indexEntry(path, after)] : []);
  }
  const others = new Set(
    [...change.removed, ...change.added].map(({ path }) => path).filter((path) => !edits.has(path)),
  );
  const versions = treeFiles(objects, to.tree, onlyPaths(others));
  for (const path of others) {
    const version = versions.get(path);
    edits.set(path, version ? [indexEntry(path, version)] : []);
  }
  for (const entry of to.special) {
    const entries = edits.get(entry.path);
    if (entries) edits.set(entry.path, [...entries.filter(({ stage }) => stage > 0), entry]);
  }
  return edits;
}

export function editIndexState(objects: ObjectStore, state: IndexState, edits: IndexEdits): IndexState {
  if (edits.size === 0) return state;
  const isCommittable = ({ stage, flags }: IndexEntry): boolean => stage === 0 && !(flags & EntryFlag.intentToAdd);
  const treeEdits = [...edits].map(([path, entries]): TreeEdit => [path, entries.find(isCommittable) ?? null]);
  const added = [...edits.values()].flat().filter(({ stage, flags }) => stage > 0 || flags !== 0);
  return {
    tree: editTree(objects, state.tree, treeEdits),
    special: sortSpecial([...state.special.filter(({ path }) => !edits.has(path)), ...added.map(withoutStat)]),
  };
}

/** `index`, which is in the state `from`, brought to the state `to`. Entries whose content stays keep their stat data. */
export function advanceIndex(objects: ObjectStore, index: Index, from: IndexState, to: IndexState): Index {
  const edits = indexEditsBetween(objects, from, to);
  for (const [path, [entry, ...others]] of edits) {
    const old = entry?.stage === 0 && others.length === 0 ? index.get(path) : undefined;
    if (entry && old && isSameVersion(old, entry)) edits.set(path, [{ ...entry, stat: old.stat }]);
  }
  return index.edit(edits);
}
