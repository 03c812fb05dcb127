// Narrows a scan of a watched work tree to the paths that can differ from the index.
import { hasCode } from "../../errors.js";
import { userFilePath } from "../../git/config/load.js";
import { stagedChanges } from "../../git/index/as-tree.js";
import { ancestorsOf, type RepoPath } from "../../git/paths.js";
import type { GitRepo } from "../../git/repository.js";
import type { PathFilter } from "../../git/trees/changes.js";
import { stat } from "../../system/disk.js";
import type { WorkTree } from "../../worktree/work-tree.js";
import { askWatcher, EVERYTHING, isWatched } from "./channel.js";
import { type Look, readSeen } from "./seen.js";

/** Changes with the settings and the rule files outside the work tree, which decide what counts as changed or ignored. */
export function rulesStamp({ config, environment, commonDir, gitDir }: GitRepo): string {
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

interface Touched {
  /** The watcher's name for this moment, with which to ask next time. */
  readonly token: string;
  /** What has been touched since the earlier look. Undefined for everything. */
  readonly touched?: PathFilter;
  /** That, and all that may have differed from the index already. */
  readonly suspects?: PathFilter;
}

export function touchedSince(workTree: WorkTree, earlier: Look | undefined): Touched {
  const { repo, index } = workTree;
  const [token = "", ...answer] = askWatcher(repo, "changes", { token: earlier?.token }) ?? ["", EVERYTHING];
  if (!earlier || answer.includes(EVERYTHING) || earlier.rules !== rulesStamp(repo)) return { token };
  try {
    const touched = answer.map((path) => path.replace(/\/$/, ""));
    const staged = stagedChanges(repo.objects, earlier.tree, index).map(({ path }) => path);
    const special = [...earlier.special, ...index.specialEntries().map(({ path }) => path)];
    // Git reads an absent file of rules from the index, so one can change there alone.
    if ([...staged, ...special].some((path) => /(?:^|\/)\.git(?:ignore|attributes)$/.test(path))) return { token };
    const suspects = new Set([...touched, ...staged, ...special, ...earlier.files.keys(), ...earlier.leftOut.keys()]);
    return { token, touched: below(new Set(touched)), suspects: below(suspects) };
  } catch (error) {
    if (hasCode(error, "missing-object")) return { token };
    throw error;
  }
}

/** For `scanWorkTree`. Undefined where the work tree is not watched, or the watcher cannot be sure. */
export function suspectsIn(workTree: WorkTree): PathFilter | undefined {
  const seen = isWatched(workTree.repo) ? readSeen(workTree.repo) : undefined;
  return seen && touchedSince(workTree, seen.latest).suspects;
}
