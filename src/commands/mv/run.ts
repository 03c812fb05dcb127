import { type ByteString, lowerAscii } from "../../bytes.js";
import type { MoveOptions } from "../../engine/api/options.js";
import type { Move } from "../../engine/api/results.js";
import type { Scope } from "../../engine/api/scope.js";
import { ReelError, unsupported } from "../../errors.js";
import { displacing } from "../../git/index/clashes.js";
import type { IndexEntry } from "../../git/index/entry.js";
import {
  ancestorsOf,
  baseName,
  isInside,
  joinPath,
  parentOf,
  type RepoPath,
  requireSafePath,
} from "../../git/paths.js";
import { resolveRepoPath } from "../../git/pathspec.js";
import { Mode } from "../../git/trees/tree.js";
import { transact } from "../../history/transact.js";
import { areAliases } from "../../worktree/spelling.js";
import type { WorkTree } from "../../worktree/work-tree.js";
import type { Move as Rename } from "../../worktree/write/file-plan.js";

/** Returns the renames that were asked for, then those of the tracked files inside directories. */
export function move(
  { repo, invocation }: Scope,
  typedSources: readonly ByteString[],
  typedDestination: ByteString,
  options: MoveOptions,
): Promise<Move[]> {
  const destination = resolveRepoPath(typedDestination, repo);
  const sources = typedSources.map((source) => resolveRepoPath(source, repo));
  return transact(repo, invocation, (tx) => {
    const { workTree, index } = tx;
    const isRespelling = sources.some((source) => areAliases(workTree, source, destination));
    const isInto = !isRespelling && workTree.isRealDirectory(destination);
    if (!isInto && sources.length > 1)
      throw new ReelError("invalid-argument", `destination '${destination}' is not a directory`);

    const moves = new Map<RepoPath, RepoPath>();
    const targets = new Set<RepoPath>();
    for (const source of sources) {
      const target = isInto ? joinPath(destination, baseName(source)) : destination;
      const problem =
        findProblem(workTree, [source, target], options.force ?? false) ??
        (!isInto && typedDestination.endsWith("/") && !workTree.isRealDirectory(source)
          ? "destination directory does not exist"
          : undefined) ??
        (targets.has(target) ? "multiple sources for the same target" : undefined) ??
        (ancestorsOf(source).some((above) => sources.includes(above)) ? "its directory is being moved too" : undefined);
      if (problem && !options.skipErrors)
        throw new ReelError("invalid-argument", `${problem}, source=${source}, destination=${target}`);
      if (problem) continue;
      requireSafePath(target);
      moves.set(source, target);
      targets.add(target);
    }

    const inside: Rename[] = [];
    const edits = new Map<RepoPath, IndexEntry[]>();
    for (const [source, target] of moves) {
      const keepsTarget = !workTree.spellings || lowerAscii(source) === lowerAscii(target);
      const tracked = keepsTarget ? target : workTree.spellings.forNewFile(target);
      // The file that is replaced may be tracked under another spelling.
      for (const other of workTree.spellings?.files(target) ?? [])
        if (areAliases(workTree, other, target)) edits.set(other, []);
      for (const entry of entriesAt(workTree, source)) {
        if (entry.mode === Mode.gitlink) throw unsupported(`moving the submodule '${entry.path}'`);
        const path = tracked + entry.path.slice(source.length);
        if (entry.path !== source) inside.push([entry.path, path]);
        edits.set(entry.path, []).set(path, [{ ...entry, path, stat: undefined }]);
      }
    }
    tx.editIndex(displacing(index, edits));
    if (moves.size > 0) tx.renameFiles([...moves]);
    return [...moves, ...inside].map(([from, to]) => ({ from, to }));
  });
}

function entriesAt({ index }: WorkTree, path: RepoPath): IndexEntry[] {
  const { start, end } = index.rangeInside(path);
  return [...index.stagesOf(path), ...Array.from({ length: end - start }, (_, n) => index.entryAt(start + n))];
}

function findProblem(workTree: WorkTree, [source, target]: Rename, force: boolean): string | undefined {
  const from = workTree.examine(source);
  const to = areAliases(workTree, source, target) ? undefined : workTree.examine(target);
  const entries = entriesAt(workTree, source);
  if (!from) return "bad source";
  if (source === target || isInside(target, source)) return "can not move directory into itself";
  if (from.isDirectory() && to) return "cannot move directory over file";
  if (entries.length === 0) return from.isDirectory() ? "source directory is empty" : "not under version control";
  if (entries.some(({ stage }) => stage > 0)) return "conflicted";
  if (from.isDirectory() === entries.some(({ path, mode }) => path === source && mode !== Mode.gitlink))
    return "bad source";
  if (to && !force) return "destination exists";
  if (to && !to.isFile() && !to.isSymbolicLink()) return "Cannot overwrite";
  return workTree.isRealDirectory(parentOf(target)) ? undefined : "destination directory does not exist";
}
