import type { ByteString } from "../../bytes.js";
import { refuseTogether } from "../../engine/api/arguments.js";
import type { AddOptions } from "../../engine/api/options.js";
import type { Staged } from "../../engine/api/results.js";
import type { Scope } from "../../engine/api/scope.js";
import { pathspecOf, trackedPaths, unmatchedItems } from "../../engine/checkout/select.js";
import { intendedEntry, stageFiles } from "../../engine/checkout/staging.js";
import { ReelError } from "../../errors.js";
import { displacing } from "../../git/index/clashes.js";
import type { IndexEntry } from "../../git/index/entry.js";
import type { Index, IndexEdits } from "../../git/index/index.js";
import { ancestorsOf, type RepoPath } from "../../git/paths.js";
import type { Pathspec } from "../../git/pathspec.js";
import { isRegular, isSameVersion, Mode } from "../../git/trees/tree.js";
import { transact } from "../../history/transact.js";
import { suspectsIn } from "../../history/watched/suspects.js";
import { scanWorkTree } from "../../worktree/scan.js";
import type { WorkTree } from "../../worktree/work-tree.js";

export async function add(
  { repo, invocation }: Scope,
  typed: readonly ByteString[],
  options: AddOptions,
): Promise<Staged> {
  const { all, update, ignoreRemoval, chmod } = options;
  refuseTogether(options, "all", "update");
  if (chmod !== undefined && !/^[+-]x$/.test(chmod))
    throw new ReelError("invalid-argument", `--chmod param '${chmod}' must be either -x or +x`);
  if (typed.length === 0 && !all && !update) return { changes: [], skipped: [], ignored: [], outside: [] };
  repo.requireWorkTree();
  const pathspec = pathspecOf(repo, typed);
  return transact(repo, invocation, (tx) => {
    const { workTree, index } = tx;
    const scan = scanWorkTree(workTree, {
      filter: pathspec,
      suspects: suspectsIn(workTree),
      untracked: options.update ? "no" : "all",
      ignored: options.force ? "as-untracked" : "no",
    });
    const untracked = scan.untracked.map((path) => path.replace(/\/$/, ""));
    const isOutside = (path: RepoPath): boolean => !options.sparse && workTree.sparse?.includes(path) === false;
    const outside = untracked.filter(isOutside);
    const ignored = checkPathspec(workTree, pathspec, untracked, options);
    const changed = scan.changed.filter(({ mode }) =>
      mode === null ? !ignoreRemoval && all !== false : !options.intentToAdd,
    );
    const paths = [...changed.map(({ entry }) => entry.path), ...(options.intentToAdd ? [] : untracked)].filter(
      (path) => !isOutside(path),
    );
    const edits = stageFiles(workTree, paths, invocation.monitor);
    for (const path of options.intentToAdd ? untracked : [])
      if (!isOutside(path)) edits.set(path, [intendedEntry(workTree, path)]);

    adoptSpellings(workTree, edits);

    const changes = [...edits].flatMap(([path, [entry]]) => {
      const old = index.get(path);
      return old?.flags === entry?.flags && entry && isSameVersion(old, entry) ? [] : [{ path, isRemoval: !entry }];
    });
    for (const [path, [entry]] of edits) {
      if (entry?.mode === Mode.gitlink && index.find(path) < 0)
        repo.environment.warn(`adding embedded git repository: ${path}`);
    }
    tx.setIndex(index.edit(displacing(index, edits)));
    if (chmod !== undefined) tx.editIndex(withExecutableBit(tx.index, pathspec, chmod === "+x"));
    return { changes, skipped: [...ignored, ...outside], ignored, outside };
  });
}

/** Moves the entries of new files into the directories as the index spells them. */
function adoptSpellings({ index, spellings }: WorkTree, edits: Map<RepoPath, IndexEntry[]>): void {
  if (!spellings) return;
  for (const [found, [entry]] of [...edits]) {
    const path = index.find(found) < 0 ? spellings.forNewFile(found) : found;
    if (!entry || edits.has(path)) continue;
    edits.delete(found);
    edits.set(path, [{ ...entry, path }]);
  }
}

/** Refuses a pathspec that names nothing, and returns the ignored paths that it names. */
function checkPathspec(
  workTree: WorkTree,
  pathspec: Pathspec,
  untracked: readonly RepoPath[],
  options: AddOptions,
): RepoPath[] {
  const { index } = workTree;
  const ignored = new Set<RepoPath>();
  for (const { path, original } of pathspec.items.filter((item) => !item.isExclude)) {
    for (const above of ancestorsOf(path)) {
      if (index.get(above)?.mode === Mode.gitlink)
        throw new ReelError("bad-pathspec", `Pathspec '${original}' is in submodule '${above}'`);
      if (!workTree.isRealDirectory(above) && workTree.examine(above)?.isSymbolicLink()) {
        throw new ReelError("bad-pathspec", `pathspec '${original}' is beyond a symbolic link`);
      }
    }
    const stats = path === "" || options.force || options.update ? undefined : workTree.examine(path);
    if (stats && !workTree.tracks(path) && workTree.ignore.isIgnored(path, stats.isDirectory())) {
      ignored.add(ancestorsOf(path).find((above) => workTree.ignore.isIgnored(above, true)) ?? path);
    }
  }
  const missing = pathspec.isEmpty ? [] : unmatchedItems(pathspec, [...untracked, ...trackedPaths(index, pathspec)]);
  const unknown = missing.find(({ path }) => path !== "" && !workTree.examine(path));
  if (unknown) throw new ReelError("no-match", `pathspec '${unknown.original}' did not match any files`);
  return [...ignored].sort();
}

function withExecutableBit(index: Index, pathspec: Pathspec, executable: boolean): IndexEdits {
  const entries = trackedPaths(index, pathspec).flatMap((path) => index.get(path) ?? []);
  const odd = entries.find(({ mode }) => !isRegular(mode));
  if (odd) throw new ReelError("invalid-argument", `cannot chmod ${executable ? "+" : "-"}x '${odd.path}'`);
  return new Map(entries.map((entry) => [entry.path, [{ ...entry, mode: executable ? Mode.executable : Mode.file }]]));
}
