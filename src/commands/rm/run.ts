import type { ByteString } from "../../bytes.js";
import type { RemoveOptions } from "../../engine/api/options.js";
import type { Scope } from "../../engine/api/scope.js";
import { pathspecOf, trackedPaths, unmatchedItems } from "../../engine/checkout/select.js";
import { ReelError, unsupported } from "../../errors.js";
import { EntryFlag } from "../../git/index/entry.js";
import type { RepoPath } from "../../git/paths.js";
import type { Pathspec } from "../../git/pathspec.js";
import { treeFiles } from "../../git/trees/changes.js";
import { isSameVersion, Mode } from "../../git/trees/tree.js";
import { transact } from "../../history/transact.js";
import type { Transaction } from "../../history/transaction.js";

/** Returns the paths that were removed. */
export function remove(
  { repo, invocation }: Scope,
  typed: readonly ByteString[],
  options: RemoveOptions,
): Promise<RepoPath[]> {
  const pathspec = pathspecOf(repo, typed);
  if (pathspec.isEmpty) throw new ReelError("bad-pathspec", "No pathspec was given. Which files should I remove?");
  return transact(repo, invocation, (tx) => {
    const isCheckedOut = (path: RepoPath): boolean =>
      tx.workTree.sparse?.includes(path) !== false || tx.index.get(path) === undefined;
    const paths = trackedPaths(tx.index, pathspec).filter(isCheckedOut);
    const [unknown] = options.ignoreUnmatch ? [] : unmatchedItems(pathspec, paths);
    if (unknown) throw new ReelError("no-match", `pathspec '${unknown.original}' did not match any files`);
    if (!options.recursive) requireNoDirectory(pathspec, paths);
    const submodule = options.cached ? undefined : paths.find((path) => isSubmodule(tx, path));
    if (submodule)
      throw unsupported(`removing the submodule '${submodule}'`, "Use --cached to stop tracking it, or 'git rm'.");
    const directory =
      options.cached || options.dryRun ? undefined : paths.find((path) => tx.workTree.examine(path)?.isDirectory());
    if (directory)
      throw new ReelError("invalid-argument", `cannot remove '${directory}': it is a directory now`, {
        hint: "Use --cached to stop tracking the file that was there.",
      });
    if (!options.force) requireNothingUnsaved(tx, pathspec, paths, options.cached ?? false);

    tx.editIndex(new Map(paths.map((path) => [path, []])));
    if (!options.cached) tx.writeFiles(new Map(paths.map((path) => [path, null])));
    return paths;
  });
}

function isSubmodule({ index }: Transaction, path: RepoPath): boolean {
  return ([0, 1, 2, 3] as const).some((stage) => index.get(path, stage)?.mode === Mode.gitlink);
}

/** A glob matches at any depth, but a directory that is named outright needs `recursive`. */
function requireNoDirectory(pathspec: Pathspec, paths: readonly RepoPath[]): void {
  const onlyAsDirectory = new Map<Pathspec["items"][number], boolean>();
  for (const path of paths) {
    for (const item of pathspec.itemsMatching(path)) {
      onlyAsDirectory.set(item, (onlyAsDirectory.get(item) ?? true) && item.match(path) === "inside");
    }
  }
  const directory = pathspec.items.find((item) => onlyAsDirectory.get(item));
  if (directory) throw new ReelError("invalid-argument", `not removing '${directory.original}' recursively without -r`);
}

function requireNothingUnsaved(tx: Transaction, pathspec: Pathspec, paths: readonly RepoPath[], cached: boolean): void {
  const { index, workTree } = tx;
  const committed = treeFiles(tx.repo.objects, tx.headTree, pathspec);
  const problems = new Map<string, RepoPath[]>();
  for (const path of paths) {
    const [entry, stats] = [index.get(path), workTree.examine(path)];
    if (!entry || !stats || (stats.isDirectory() && entry.mode !== Mode.gitlink)) continue;
    const isIntended = Boolean(entry.flags & EntryFlag.intentToAdd);
    const isEdited = isIntended || workTree.differs(index.find(path), path, stats);
    const isStaged = !isSameVersion(entry, committed.get(path));
    let problem: string | undefined;
    if (isEdited && isStaged)
      problem = cached && isIntended ? undefined : "staged content different from both the\nfile and the HEAD";
    else if (!cached && isStaged) problem = "changes staged in the index";
    else if (!cached && isEdited) problem = "local modifications";
    if (problem) problems.set(problem, [...(problems.get(problem) ?? []), path]);
  }
  if (problems.size === 0) return;
  const lists = [...problems].map(
    ([problem, files]) =>
      `the following ${files.length > 1 ? "files have" : "file has"} ${problem}:\n    ${files.join("\n    ")}`,
  );
  throw new ReelError("local-changes", lists.join("\nerror: "), {
    hint:
      tx.repo.config.getBoolean("advice.rmHints") === false
        ? undefined
        : "Use --cached to keep the file, or -f to force removal; 'reel undo' can bring it back.",
    exitCode: 1,
    paths: [...problems.values()].flat(),
  });
}
