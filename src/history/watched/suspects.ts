// Narrows a scan of a watched work tree to the paths that can differ from the index.
import { hasCode } from "../../errors.js";
import { userFilePath } from "../../git/config/load.js";
import { stat } from "../../git/disk.js";
import { stagedChanges } from "../../git/index/as-tree.js";
import { ancestorsOf, type RepoPath } from "../../git/paths.js";
import type { Repository } from "../../git/repository.js";
import type { PathFilter } from "../../git/trees/changes.js";
import type { WorkTree } from "../../worktree/work-tree.js";
import { askWatcher, EVERYTHING, isWatched } from "./channel.js";
import { type Look, readSeen } from "./seen.js";

/** Changes with the settings and the rule files outside the work tree, which decide what counts as changed or ignored. */
export function rulesStamp({ config, environment, commonDir, gitDir }: Repository): string {
  const files = [
    config.getPath("core.excludesFile") ?? userFilePath(environment, "ignore"),
    config.getPath("core.attributesFile") ?? userFilePath(environment, "attributes"),
    `${commonDir}/info/exclude`,
    `${commonDir}/info/attributes`,
    `${gitDir}/info/sparse-checkout`,
  ].map((path) => (path ? stat(path) : undefined));
  const settings = config.entries.filter(({ name }) =>
    /^core\.(?:file|sym|ign|prec|autocrlf|eol|sparse|trust)|^attr\./.test(name),
  );
  return [
    ...files.map((file) => file && `${file.ctimeMs} ${file.size}`),
    ...settings.map(({ name, value }) => `${name}=${value}`),
  ].join();
}

/** The paths, and all that lies below them. */
export function below(paths: ReadonlySet<RepoPath>): PathFilter {
  const above = new Set([...paths].flatMap(ancestorsOf));
  const matches = (path: RepoPath): boolean => paths.has(path) || ancestorsOf(path).some((name) => paths.has(name));
  return { matches, mayMatchInside: (directory) => above.has(directory) || matches(directory) };
}

/** A token for the present, and what may have differed at `earlier` or changed since; undefined for everything. */
export function suspectsSince(workTree: WorkTree, earlier: Look | undefined): { token: string; suspects?: PathFilter } {
  const { repo, index } = workTree;
  const [token = "", ...changed] = askWatcher(repo, "changes", { token: earlier?.token }) ?? ["", EVERYTHING];
  if (!earlier || changed.includes(EVERYTHING) || earlier.rules !== rulesStamp(repo)) return { token };
  try {
    const paths = [
      ...changed.map((path) => path.replace(/\/$/, "")),
      ...earlier.files.keys(),
      ...earlier.leftOut.keys(),
      ...earlier.special,
      ...[...index.specialEntries(), ...stagedChanges(repo.objects, earlier.tree, index)].map(({ path }) => path),
    ];
    // Git reads an absent file of rules from the index, so one can change there alone.
    const isRules = (path: RepoPath): boolean => /(?:^|\/)\.git(?:ignore|attributes)$/.test(path);
    return paths.some((path) => isRules(path) && !earlier.files.has(path))
      ? { token }
      : { token, suspects: below(new Set(paths)) };
  } catch (error) {
    if (hasCode(error, "missing-object")) return { token };
    throw error;
  }
}

/** For `scanWorkTree`. Undefined where the work tree is not watched, or the watcher cannot be sure. */
export function suspectsIn(workTree: WorkTree): PathFilter | undefined {
  const seen = isWatched(workTree.repo) ? readSeen(workTree.repo) : undefined;
  return seen && suspectsSince(workTree, seen.latest).suspects;
}
