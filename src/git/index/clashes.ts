import { ancestorsOf, parentOf, type RepoPath } from "../paths.js";
import type { IndexEntry } from "./entry.js";
import type { Index, IndexEdits } from "./index.js";

/** The paths that `edits` would leave as files where a directory is needed, or below what becomes a file. */
export function findClashes(index: Index, edits: IndexEdits): RepoPath[] {
  const clashes = new Set<RepoPath>();
  const checked = new Set<RepoPath>([""]);
  for (const [path, entries] of index.size === 0 ? [] : edits) {
    if (entries.length === 0) continue;
    const { start, end } = index.rangeInside(path);
    for (let position = start; position < end; position++) clashes.add(index.pathAt(position));
    if (checked.has(parentOf(path))) continue;
    checked.add(parentOf(path));
    for (const above of ancestorsOf(path)) if (index.find(above) >= 0) clashes.add(above);
  }
  return [...clashes].filter((path) => !edits.has(path));
}

/** `edits`, and the removal of whatever is in their way. */
export function displacing(index: Index, edits: Map<RepoPath, IndexEntry[]>): IndexEdits {
  for (const path of findClashes(index, edits)) edits.set(path, []);
  return edits;
}
