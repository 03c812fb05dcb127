import { EntryFlag, type IndexEntry } from "../../git/index/entry.js";
import type { ObjectStore } from "../../git/objects/store.js";
import type { RepoPath } from "../../git/paths.js";
import { editIndexState, indexEditsBetween } from "./index-state.js";
import type { IndexState } from "./state.js";

/** `after`, with each entry that changed since `before` marked by whether a sparse checkout leaves its file out. */
export function withSparseFlags(
  objects: ObjectStore,
  before: IndexState,
  after: IndexState,
  staysOut: (path: RepoPath) => boolean,
): IndexState {
  const edits = new Map<RepoPath, IndexEntry[]>();
  for (const [path, [entry]] of indexEditsBetween(objects, before, after)) {
    if (!entry || entry.stage > 0 || entry.flags & EntryFlag.intentToAdd) continue;
    const flags = staysOut(path) ? entry.flags | EntryFlag.skipWorktree : entry.flags & ~EntryFlag.skipWorktree;
    if (flags !== entry.flags) edits.set(path, [{ ...entry, flags }]);
  }
  return editIndexState(objects, after, edits);
}
