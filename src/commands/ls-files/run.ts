// Lists paths in the index and the work tree.
import { EntryFlag, type IndexEntry } from "../../git/index/entry.js";
import { joinPath, type RepoPath } from "../../git/paths.js";
import type { Pathspec } from "../../git/pathspec.js";
import type { GitRepo } from "../../git/repository.js";
import { Mode } from "../../git/trees/tree.js";
import { listWorkDirectory } from "../../worktree/directory.js";
import { IgnoreRules } from "../../worktree/rules/ignore.js";
import { WorkTree } from "../../worktree/work-tree.js";

interface ListOptions {
  readonly filter: Pathspec;
  readonly tracked: "none" | "all" | "unmerged";
  readonly others: boolean;
  readonly deleted: boolean;
  readonly modified: boolean;
  /** "hide" bears only on untracked files, "only" on all. */
  readonly ignored: "include" | "hide" | "only";
  /** Name a wholly untracked directory instead of its files: any such, or only one that has files to list. */
  readonly directories: "enter" | "name" | "name-unless-empty";
}

export interface ListedFile {
  readonly kind: "other" | "tracked" | "deleted" | "modified";
  readonly path: RepoPath;
  readonly entry?: IndexEntry;
}

/** Untracked paths come first. An entry comes once for each kind that it is of. */
export function* listFiles(repo: GitRepo, options: ListOptions): Generator<ListedFile> {
  const index = repo.readIndex();
  const workTree = options.others || options.deleted || options.modified ? new WorkTree(repo, index) : undefined;
  if (workTree && options.others) for (const path of othersIn(workTree, "", options)) yield { kind: "other", path };
  const ignore = new IgnoreRules(repo, index);
  for (let position = 0; position < index.size; position++) {
    const entry = index.entryAt(position);
    const { path, flags } = entry;
    const isSubmodule = entry.mode === Mode.gitlink;
    if (!options.filter.matches(path, isSubmodule)) continue;
    if (options.ignored === "only" && !ignore.isIgnored(path, isSubmodule)) continue;
    if (options.tracked === "all" || (options.tracked === "unmerged" && entry.stage > 0))
      yield { kind: "tracked", path, entry };
    if (!workTree || !(options.deleted || options.modified) || flags & EntryFlag.skipWorktree) continue;
    const stats = workTree.examine(path);
    if (options.deleted && !stats) yield { kind: "deleted", path, entry };
    if (!options.modified || (stats && flags & EntryFlag.assumeUnchanged)) continue;
    if (!stats || flags & EntryFlag.intentToAdd || workTree.differs(position, path, stats))
      yield { kind: "modified", path, entry };
  }
}

/** Unlike `status`, this names directories that are empty or hold only ignored files. */
function* othersIn(workTree: WorkTree, directory: RepoPath, options: ListOptions): Generator<RepoPath> {
  const { index } = workTree;
  const { filter, ignored, directories } = options;
  for (const { name, isDirectory } of listWorkDirectory(workTree, directory)) {
    const path = joinPath(directory, name);
    if (!(isDirectory ? filter.mayMatchInside(path) : filter.matches(path))) continue;
    const position = index.find(path);
    if (isDirectory ? position >= 0 && index.modeAt(position) === Mode.gitlink : workTree.tracks(path)) continue;
    const isIgnored = ignored !== "include" && workTree.ignore.isIgnored(path, isDirectory);
    if (isIgnored && ignored === "hide") continue;
    const isWanted = isIgnored === (ignored === "only");
    if (!isDirectory) {
      if (isWanted) yield path;
      continue;
    }
    const inside = (changed: Partial<ListOptions> = {}): Generator<RepoPath> =>
      othersIn(workTree, path, { ...options, ...changed });
    const isSelected = filter.matches(path, true) || filter.matches(`${path}/`);
    if (workTree.tracksInside(path)) yield* inside();
    else if (workTree.isNestedRepository(path)) {
      if (isWanted && isSelected) yield `${path}/`;
    } else if (directories === "enter" || !isSelected || reachesInto(filter, path)) yield* inside();
    else if (isWanted) {
      if (position < 0 && (directories === "name" || !inside().next().done)) yield `${path}/`;
    } else {
      const found = [...inside()];
      if (found.length > 0 && inside({ ignored: "hide", directories: "enter" }).next().done) yield `${path}/`;
      yield* found;
    }
  }
}

/** Whether some item asks for files inside `directory` rather than for all of it. */
function reachesInto({ items }: Pathspec, directory: RepoPath): boolean {
  return items.some(
    (item) =>
      !item.isExclude && item.mayMatchInside(directory) && !item.match(directory, true) && !item.match(`${directory}/`),
  );
}
