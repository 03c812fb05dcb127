import type { ByteString } from "../../bytes.js";
import { pathspecOf, trackedPaths, unmatchedItems } from "../../engine/checkout/select.js";
import { ReelError } from "../../errors.js";
import { displacing } from "../../git/index/clashes.js";
import { EntryFlag, type IndexEntry, indexEntry } from "../../git/index/entry.js";
import type { Index, IndexEdits } from "../../git/index/index.js";
import { ancestorsOf, parentOf, type RepoPath } from "../../git/paths.js";
import type { Pathspec } from "../../git/pathspec.js";
import type { GitRepo } from "../../git/repository.js";
import { isRegular, isSameVersion, Mode } from "../../git/trees/tree.js";
import { type Invocation, transact } from "../../history/transact.js";
import { suspectsIn } from "../../history/watched/suspects.js";
import { type Monitor, report } from "../../progress.js";
import { scanWorkTree } from "../../worktree/scan.js";
import type { WorkTree } from "../../worktree/work-tree.js";

interface AddOptions {
  /** None means the whole work tree. */
  readonly paths: readonly ByteString[];
  readonly trackedOnly?: boolean | undefined;
  readonly keepDeleted?: boolean | undefined;
  /** Add ignored files too. */
  readonly force?: boolean | undefined;
  /** Stage paths outside the sparse checkout too. */
  readonly sparse?: boolean | undefined;
  readonly intentToAdd?: boolean | undefined;
  /** Sets or clears the executable bit in the index. */
  readonly executable?: boolean | undefined;
}

interface AddResult {
  /** In the order in which Git reports them. */
  readonly changes: readonly { readonly path: RepoPath; readonly isRemoval: boolean }[];
  /** Paths that were named but are ignored. The rest was staged all the same. */
  readonly ignored: readonly RepoPath[];
  /** New files that lie outside the sparse checkout, and were not staged either. */
  readonly outside: readonly RepoPath[];
}

export function add(repo: GitRepo, invocation: Invocation, options: AddOptions): Promise<AddResult> {
  repo.requireWorkTree();
  const pathspec = pathspecOf(repo, options.paths);
  return transact(repo, invocation, (tx) => {
    const { workTree, index } = tx;
    const scan = scanWorkTree(workTree, {
      filter: pathspec,
      suspects: suspectsIn(workTree),
      untracked: options.trackedOnly ? "no" : "all",
      ignored: options.force ? "as-untracked" : "no",
    });
    const untracked = scan.untracked.map((path) => path.replace(/\/$/, ""));
    const isOutside = (path: RepoPath): boolean => !options.sparse && workTree.sparse?.includes(path) === false;
    const outside = untracked.filter(isOutside);
    const ignored = checkPathspec(workTree, pathspec, untracked, options);
    const changed = scan.changed.filter(({ mode }) => (mode === null ? !options.keepDeleted : !options.intentToAdd));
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
    if (options.executable !== undefined) tx.editIndex(withExecutableBit(tx.index, pathspec, options.executable));
    return { changes, ignored, outside };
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
    const stats = path === "" || options.force || options.trackedOnly ? undefined : workTree.examine(path);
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
