import type { RepoPath } from "../../git/paths.js";
import { onlyPaths, treeFiles } from "../../git/trees/changes.js";
import type { FileContent } from "../../worktree/write/file-plan.js";
import { netWrites } from "../files/images.js";
import type { History } from "../locked-history.js";
import type { Event } from "../log/events.js";
import type { Position, Step } from "../log/records.js";
import type { State } from "../state/state.js";

/**
 * The user resolves a conflict by editing, which is no step, so reversing steps would leave the resolution in place.
 * For each conflict at `position` that `later` steps resolved, this gives what the merge had written: markers, or a side.
 */
export async function conflictFilesAt(
  { repo: { objects }, log }: History,
  position: Position,
  state: State,
  later: readonly Step[],
): Promise<Map<RepoPath, FileContent>> {
  const merged = state.files.get("AUTO_MERGE")?.slice(0, 40);
  const open = new Set(state.index.special.flatMap(({ path, stage }) => (stage > 0 ? [path] : [])));
  if (merged === undefined || open.size === 0 || !objects.has(merged)) return new Map();

  const resolved = new Set<RepoPath>();
  for (const { events } of later) {
    if (open.size === 0) break;
    for (const { path } of netWrites(objects, events)) open.delete(path);
    const left = events.flatMap((event) => (event.type === "IndexChanged" ? event.removed : []));
    for (const { path } of left) if (open.delete(path)) resolved.add(path);
  }
  const sinceMerge: Event[] = [];
  for await (const { content } of log.backward(position)) {
    if (content.events.some((event) => event.type === "StateFileChanged" && event.name === "AUTO_MERGE")) break;
    sinceMerge.unshift(...content.events);
  }
  const files: Map<RepoPath, FileContent> = treeFiles(objects, merged, onlyPaths(resolved));
  for (const { path, after } of netWrites(objects, sinceMerge)) if (after && resolved.has(path)) files.set(path, after);
  return files;
}
