// From what the user typed to paths.
import type { ByteString } from "../../bytes.js";
import type { Index } from "../../git/index/index.js";
import type { RepoPath } from "../../git/paths.js";
import { type Pathspec, parsePathspec } from "../../git/pathspec.js";
import type { GitRepo } from "../../git/repository.js";
import { Mode } from "../../git/trees/tree.js";

export function pathspecOf(repo: GitRepo, words: readonly ByteString[]): Pathspec {
  return parsePathspec(words, repo);
}

/** The paths in the index that `pathspec` covers, each once, in order. */
export function trackedPaths(index: Index, pathspec: Pathspec): RepoPath[] {
  const paths: RepoPath[] = [];
  const isPlain =
    pathspec.items.length > 0 && pathspec.items.every((item) => !item.hasGlob && !item.ignoresCase && !item.isExclude);
  const collect = ({ start, end }: { start: number; end: number }): void => {
    for (let position = start; position < end; position++) {
      const path = index.pathAt(position);
      if (pathspec.matches(path, index.modeAt(position) === Mode.gitlink)) paths.push(path);
    }
  };
  if (!isPlain) collect(index.rangeInside(""));
  for (const { path } of isPlain ? pathspec.items : []) {
    const position = index.find(path);
    if (position >= 0) collect({ start: position, end: position + 1 });
    collect(index.rangeInside(path));
  }
  return [...new Set(paths)].sort();
}

/** The items of `pathspec` that cover none of `paths`. A name with a final slash may be a submodule. */
export function unmatchedItems(pathspec: Pathspec, paths: Iterable<RepoPath>): Pathspec["items"] {
  const all = [...paths];
  return pathspec.unmatched(all).filter((item) => !(item.wantsDirectory && all.includes(item.path)));
}
