import { ReelError } from "../../errors.js";
import { EntryFlag, type IndexEntry, indexEntry } from "../../git/index/entry.js";
import { parentOf, type RepoPath } from "../../git/paths.js";
import { Mode } from "../../git/trees/tree.js";
import { type Monitor, report } from "../../progress.js";
import type { WorkTree } from "../../worktree/work-tree.js";

/** Stores files, and returns the index entries for them; none for a file that is gone. */
export function stageFiles(
  workTree: WorkTree,
  paths: readonly RepoPath[],
  monitor?: Monitor,
): Map<RepoPath, IndexEntry[]> {
  const edits = new Map<RepoPath, IndexEntry[]>();
  for (const path of paths) {
    if (edits.size % 64 === 0) report(monitor, "Staging files", edits.size, paths.length);
    const file = workTree.isRealDirectory(parentOf(path)) ? workTree.read(path, { store: true }) : undefined;
    if (!file && workTree.examine(path)?.isDirectory() && workTree.index.find(path) < 0) {
      throw new ReelError("invalid-argument", `'${path}/' does not have a commit checked out`);
    }
    const isPlainDirectory = !file && workTree.index.get(path)?.mode === Mode.gitlink && workTree.isRealDirectory(path);
    if (!isPlainDirectory) edits.set(path, file ? [indexEntry(path, file, file.stat)] : []);
  }
  return edits;
}

export function intendedEntry(workTree: WorkTree, path: RepoPath): IndexEntry {
  const stats = workTree.examine(path);
  const version = {
    mode: stats ? workTree.modeOf(stats) : Mode.file,
    oid: workTree.repo.objects.write("blob", Buffer.alloc(0)),
  };
  return { ...indexEntry(path, version), flags: EntryFlag.intentToAdd };
}
