import type { ByteString } from "../../bytes.js";
import type { CleanOptions } from "../../engine/api/options.js";
import type { Scope } from "../../engine/api/scope.js";
import { pathspecOf } from "../../engine/checkout/select.js";
import { joinPath, type RepoPath } from "../../git/paths.js";
import type { Pathspec } from "../../git/pathspec.js";
import { transact } from "../../history/transact.js";
import { listWorkDirectory } from "../../worktree/directory.js";
import { IgnoreRules } from "../../worktree/rules/ignore.js";
import type { WorkTree } from "../../worktree/work-tree.js";

/** Removes untracked files, saving each for undo. Returns what goes; a directory that goes whole ends with a slash. */
export function clean(
  { repo, invocation }: Scope,
  paths: readonly ByteString[] | undefined,
  options: CleanOptions,
): Promise<RepoPath[]> {
  const pathspec = pathspecOf(repo, paths?.length ? paths : ["."]);
  const takesDirectories = Boolean(options.directories || paths?.length);
  return transact(repo, invocation, (tx) => {
    const sweep = new Sweep(tx.workTree, pathspec, options, takesDirectories);
    const { listed } = sweep.visit("");
    if (invocation.dryRun) return listed;
    tx.writeFiles(new Map(sweep.files.map((path) => [path, null])));
    for (const directory of sweep.directories) tx.files.vacated.add(directory);
    // Git leaves a tracked directory in place, even if it is empty now.
    for (const directory of tx.files.vacated)
      if (!sweep.directories.includes(directory)) tx.files.vacated.delete(directory);
    return listed;
  });
}

class Sweep {
  readonly files: RepoPath[] = [];
  readonly directories: RepoPath[] = [];
  readonly #rules: IgnoreRules;

  constructor(
    private readonly workTree: WorkTree,
    private readonly pathspec: Pathspec,
    private readonly options: CleanOptions,
    private readonly takesDirectories: boolean,
  ) {
    this.#rules = new IgnoreRules(workTree.repo, workTree.index, {
      isVital: true,
      extra: options.exclude,
      isStandard: options.ignored !== "remove",
    });
  }

  #goes(path: RepoPath, isDirectory: boolean): boolean {
    return this.#rules.isIgnored(path, isDirectory) === (this.options.ignored === "only");
  }

  visit(directory: RepoPath): { listed: RepoPath[]; isEmptied: boolean } {
    const { workTree, pathspec } = this;
    const listed: RepoPath[] = [];
    let isEmptied = true;
    for (const { name, isDirectory } of listWorkDirectory(workTree, directory)) {
      const path = joinPath(directory, name);
      const inner = isDirectory && this.#mayEnter(path) ? this.#visitDirectory(path) : undefined;
      const isWhole = inner?.isEmptied && this.#mayRemove(path, inner.listed.length === 0);
      const isFile = !isDirectory && !workTree.tracks(path) && pathspec.matches(path) && this.#goes(path, false);
      if (isWhole) this.directories.push(path);
      if (isFile) this.files.push(path);
      for (const entry of isWhole ? [`${path}/`] : isFile ? [path] : (inner?.listed ?? [])) listed.push(entry);
      isEmptied &&= isWhole || isFile;
    }
    return { listed, isEmptied };
  }

  /** Unless directories were asked for, Git leaves an untracked one in which every file is ignored. */
  #visitDirectory(path: RepoPath): ReturnType<Sweep["visit"]> {
    const count = this.files.length;
    const inner = this.visit(path);
    if (this.takesDirectories || this.#isInUse(path) || !inner.isEmptied) return inner;
    this.files.length = count;
    return { listed: [], isEmptied: false };
  }

  #isInUse(directory: RepoPath): boolean {
    return this.workTree.tracksInside(directory) || `${this.workTree.repo.prefix}/`.startsWith(`${directory}/`);
  }

  /** A nested repository is never entered: what is in it could not be saved. */
  #mayEnter(path: RepoPath): boolean {
    const { workTree, options } = this;
    if (!this.pathspec.mayMatchInside(path)) return false;
    if (this.#isInUse(path)) return true;
    if (workTree.isNestedRepository(path) || workTree.locate(path) === workTree.repo.gitDir) return false;
    const isIgnored = this.#rules.isIgnored(path, true);
    return options.ignored === "only" ? this.takesDirectories || !isIgnored : this.takesDirectories && !isIgnored;
  }

  #mayRemove(path: RepoPath, isEmpty: boolean): boolean {
    return (
      this.takesDirectories &&
      !this.#isInUse(path) &&
      this.pathspec.matches(path, true) &&
      (!isEmpty || this.#goes(path, true))
    );
  }
}
