// Gives the index that is about to be written true stat data. That is a cache, and so stays out of the log.

import { unlessRefused } from "../../errors.js";
import { EntryFlag, Field, type IndexEntry } from "../../git/index/entry.js";
import type { Index } from "../../git/index/index.js";
import type { StatEdits } from "../../git/index/write.js";
import type { RepoPath } from "../../git/paths.js";
import { isRegular, isSameVersion, Mode } from "../../git/trees/tree.js";
import type { WorkTree } from "../../worktree/work-tree.js";
import type { WrittenFile } from "../../worktree/write/file-writer.js";

/**
 * The entries whose files were edited in the second in which the index was last written. Only the index's own age
 * makes Git doubt such entries, so a rewrite would hide the edits.
 */
export function findRacyEdits(workTree: WorkTree): IndexEntry[] {
  const { index } = workTree;
  const since = Math.floor((index.origin?.writtenAtMs ?? 0) / 1000) * 1000;
  const edited: IndexEntry[] = [];
  for (let position = 0; position < index.size; position++) {
    if (index.timeAt(position, Field.mtime) < since || index.fileSizeAt(position) === 0) continue;
    const path = index.pathAt(position);
    const stats = workTree.examine(path);
    if (stats?.size !== index.fileSizeAt(position) || stats.isDirectory()) continue;
    if (unlessRefused(() => workTree.differs(position, path, stats)) !== false) edited.push(index.entryAt(position));
  }
  return edited;
}

/** Stat data for the entries of `workTree.index` whose files were just written, and for new ones that match their files. */
export function freshStats(
  workTree: WorkTree,
  previous: Index,
  written: ReadonlyMap<RepoPath, WrittenFile>,
  racyEdits: readonly IndexEntry[],
): StatEdits {
  const { index } = workTree;
  const stats = new Map<number, Buffer | undefined>();
  for (const racy of racyEdits) {
    const entry = index.get(racy.path);
    if (!entry?.stat || !racy.stat?.equals(entry.stat)) continue;
    // Git's sign for "read the file": a size of zero.
    stats.set(index.find(entry.path), Buffer.from(entry.stat).fill(0, Field.size));
  }
  const writtenAt = new Map<number, WrittenFile>();
  for (const [path, file] of written) writtenAt.set(index.find(path), file);
  for (let position = 0; position < index.size; position++) {
    const file = writtenAt.get(position);
    if (!file && index.timeAt(position, Field.mtime) !== 0) continue;
    if (index.stageAt(position) > 0 || index.modeAt(position) === Mode.gitlink) continue;
    const entry = index.entryAt(position);
    if (entry.flags & (EntryFlag.intentToAdd | EntryFlag.skipWorktree)) continue;
    if (file || !isSameVersion(previous.get(entry.path), entry))
      stats.set(position, statIfCurrent(workTree, entry, file));
  }
  return stats;
}

function statIfCurrent(workTree: WorkTree, entry: IndexEntry, file: WrittenFile | undefined): Buffer | undefined {
  const { path, mode } = entry;
  if (file && (!file.content.isRaw || !isRegular(mode) || workTree.converter.isVerbatim(path))) {
    return isSameVersion(file.content, entry) ? file.stat : undefined;
  }
  const read = unlessRefused(() => workTree.examine(path) && workTree.read(path));
  return isSameVersion(read, entry) ? read?.stat : undefined;
}
