import type { ByteString } from "../../bytes.js";
import { refuseTogether } from "../../engine/api/arguments.js";
import type { AddOptions } from "../../engine/api/options.js";
import type { Staged } from "../../engine/api/results.js";
import type { Scope } from "../../engine/api/scope.js";
import { pathspecOf, trackedPaths, unmatchedItems } from "../../engine/checkout/select.js";
import { intendedEntry, stageFiles } from "../../engine/checkout/staging.js";
import { ReelError } from "../../errors.js";
import { displacing } from "../../git/index/clashes.js";
import { EntryFlag, type IndexEntry, indexEntry } from "../../git/index/entry.js";
import { ancestorsOf, type RepoPath } from "../../git/paths.js";
import type { Pathspec } from "../../git/pathspec.js";
import { isRegular, isSameVersion, Mode } from "../../git/trees/tree.js";
import { transact } from "../../history/transact.js";
import { suspectsIn } from "../../history/watched/suspects.js";
import { scanWorkTree } from "../../worktree/scan.js";
import type { WorkTree } from "../../worktree/work-tree.js";

/** What only the command line offers. */
interface Modes {
  readonly renormalize?: boolean | undefined;
  readonly refresh?: boolean | undefined;
  readonly ignoreMissing?: boolean | undefined;
}

export function add(scope: Scope, typed: readonly ByteString[], options: AddOptions): Promise<Staged> {
  return addInMode(scope, typed, options, {});
}

export async function addInMode(
  { repo, invocation }: Scope,
  typed: readonly ByteString[],
  options: AddOptions,
  { renormalize, refresh, ignoreMissing }: Modes,
): Promise<Staged> {
  const { all, update, ignoreRemoval, chmod } = options;
  refuseTogether(options, "all", "update");
  if (chmod !== undefined && !/^[+-]x$/.test(chmod))
    throw new ReelError("invalid-argument", `--chmod param '${chmod}' must be either -x or +x`);
  if (ignoreMissing && !options.dryRun)
    throw new ReelError("invalid-argument", "the option '--ignore-missing' requires '--dry-run'");
  if (typed.length === 0 && !all && !update && !renormalize)
    return { changes: [], skipped: [], ignored: [], outside: [] };
  repo.requireWorkTree();
  const pathspec = pathspecOf(repo, typed);
  let withoutBit: RepoPath[] = [];
  const staged = await transact(repo, invocation, (tx) => {
    const { workTree, index } = tx;
    const scan = scanWorkTree(workTree, {
      filter: pathspec,
      suspects: suspectsIn(workTree),
      untracked: update || renormalize || refresh ? "no" : "all",
      ignored: options.force ? "as-untracked" : "no",
    });
    if (refresh) {
      const [unknown] = unmatchedItems(pathspec, trackedPaths(index, pathspec));
      if (unknown) throw new ReelError("no-match", `pathspec '${unknown.original}' did not match any files`);
      return { changes: [], skipped: [], ignored: [], outside: [] };
    }
    const untracked = scan.untracked.map((path) => path.replace(/\/$/, ""));
    const isOutside = (path: RepoPath): boolean => !options.sparse && workTree.sparse?.includes(path) === false;
    const outside = untracked.filter(isOutside);
    const ignored = checkPathspec(workTree, pathspec, untracked, { ...options, ignoreMissing });
    const changed = scan.changed.filter(({ mode }) =>
      mode === null ? !ignoreRemoval && all !== false : !options.intentToAdd,
    );
    const paths = [...changed.map(({ entry }) => entry.path), ...(options.intentToAdd ? [] : untracked)].filter(
      (path) => !isOutside(path),
    );
    const edits = renormalize
      ? renormalized(
          workTree,
          trackedPaths(index, pathspec).filter((path) => !isOutside(path)),
        )
      : stageFiles(workTree, paths, invocation.monitor);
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
    if (chmod !== undefined) {
      const entries = trackedPaths(tx.index, pathspec).flatMap((path) => tx.index.get(path) ?? []);
      const mode = chmod === "+x" ? Mode.executable : Mode.file;
      withoutBit = entries.filter((entry) => !isRegular(entry.mode)).map(({ path }) => path);
      tx.editIndex(
        new Map(entries.filter((entry) => isRegular(entry.mode)).map((entry) => [entry.path, [{ ...entry, mode }]])),
      );
    }
    return { changes, skipped: [...ignored, ...outside], ignored, outside };
  });
  // As in Git, everything else is staged all the same.
  if (withoutBit.length > 0)
    throw new ReelError("invalid-argument", `cannot chmod ${chmod} '${withoutBit.join("', '")}'`, { exitCode: 255 });
  return staged;
}

/** Reads the files again whatever their stat data says. Conflicts, submodules and deleted files stay as they are. */
function renormalized(workTree: WorkTree, paths: readonly RepoPath[]): Map<RepoPath, IndexEntry[]> {
  const edits = new Map<RepoPath, IndexEntry[]>();
  for (const path of paths) {
    const entry = workTree.index.get(path);
    if (!entry || entry.flags & EntryFlag.skipWorktree || workTree.examine(path)?.isDirectory() !== false) continue;
    const file = workTree.read(path, { store: true, renormalize: true });
    if (file) edits.set(path, [indexEntry(path, file, file.stat)]);
  }
  return edits;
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
  options: AddOptions & Modes,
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
    const isAsked = stats || (options.ignoreMissing && !options.force && path !== "");
    if (isAsked && !workTree.tracks(path) && workTree.ignore.isIgnored(path, stats?.isDirectory() ?? false)) {
      ignored.add(ancestorsOf(path).find((above) => workTree.ignore.isIgnored(above, true)) ?? path);
    }
  }
  const missing = pathspec.isEmpty ? [] : unmatchedItems(pathspec, [...untracked, ...trackedPaths(index, pathspec)]);
  const unknown = missing.find(({ path }) => path !== "" && !workTree.examine(path));
  if (unknown && !options.ignoreMissing)
    throw new ReelError("no-match", `pathspec '${unknown.original}' did not match any files`);
  return [...ignored].sort();
}
