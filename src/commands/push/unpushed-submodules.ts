// Finds the submodules that hold a commit which a push would name, and which none of their remotes has.
import type { ByteString } from "../../bytes.js";
import { openOther } from "../../engine/remotes/local-source.js";
import { ReelError } from "../../errors.js";
import { readCommit } from "../../git/objects/commit.js";
import { EMPTY_TREE, type Oid } from "../../git/objects/object.js";
import { peelTowards } from "../../git/objects/tag.js";
import { isSafePath, type RepoPath } from "../../git/paths.js";
import type { GitRepo } from "../../git/repository.js";
import { graphOf } from "../../git/revisions/graph.js";
import { allTips, commitsByRef } from "../../git/revisions/tips.js";
import { walk } from "../../git/revisions/walk.js";
import { treeChanges, treeFiles } from "../../git/trees/changes.js";
import { Mode } from "../../git/trees/tree.js";
import { lstat } from "../../system/disk.js";

export type Recursion = "check" | "on-demand" | "only" | false;

/** Of `push.recurseSubmodules` and `submodule.recurse`, the one that is set last counts. */
export function submoduleRecursion({ config, workTree }: GitRepo): Recursion {
  if (workTree === undefined) return false;
  const last = config.entries.findLast(({ name }) => name === "push.recursesubmodules" || name === "submodule.recurse");
  if (last?.name === "submodule.recurse") return config.getBoolean(last.name) ? "on-demand" : false;
  const mode = config.getBooleanOr("push.recurseSubmodules", "check", "on-demand", "only") ?? false;
  if (mode !== true) return mode;
  throw new ReelError("bad-config", "push.recurseSubmodules must be check, on-demand, only or no");
}

export function openSubmodule(repo: GitRepo, path: RepoPath): GitRepo {
  return openOther(repo.environment, `${repo.requireWorkTree()}/${path}`, repo.environment.settings);
}

/** For each path, the submodule commits that the commits new to `remote` bring in. */
function namedCommits(repo: GitRepo, remote: ByteString | undefined, tips: readonly Oid[]): Map<RepoPath, Oid[]> {
  const { objects } = repo;
  const include = tips
    .map((tip) => peelTowards(objects, tip))
    .flatMap(({ oid, type }) => (type === "commit" ? [oid] : []));
  const exclude = remote === undefined ? [] : [...commitsByRef(repo, `refs/remotes/${remote}/`).values()];
  const treeOf = (oid: Oid): Oid => readCommit(objects, oid).tree;
  const named = new Map<RepoPath, Oid[]>();
  for (const { oid, parents } of walk(graphOf(repo), { include, exclude })) {
    const [first = [], ...others] = (parents.length > 0 ? parents.map(treeOf) : [EMPTY_TREE]).map((tree) =>
      treeChanges(objects, tree, treeOf(oid)).filter(({ after }) => after?.mode === Mode.gitlink),
    );
    for (const { path, after } of first) {
      const isNew = others.every((changes) => changes.some((change) => change.path === path));
      if (after && isNew) named.set(path, [...(named.get(path) ?? []), after.oid]);
    }
  }
  return named;
}

/** As in Git, a submodule with no remote-tracking refs passes, and so does a commit that it does not have. */
function hasUnpushed(submodule: GitRepo, oids: readonly Oid[]): boolean {
  const exclude = [...commitsByRef(submodule, "refs/remotes/").values()];
  if (exclude.length === 0) return false;
  const wanted = new Set(oids);
  return [...walk(graphOf(submodule), { include: allTips(submodule), exclude })].some(({ oid }) => wanted.has(oid));
}

export function unpushedSubmodules(repo: GitRepo, remote: ByteString | undefined, tips: readonly Oid[]): RepoPath[] {
  const isCheckedOut = (path: RepoPath): boolean =>
    isSafePath(path) && lstat(`${repo.requireWorkTree()}/${path}/.git`) !== undefined;
  const named = namedCommits(repo, remote, tips);
  // A submodule may have moved since, so what was named at a path that is gone is looked for in all of them.
  const strays = [...named].flatMap(([path, oids]) => (isCheckedOut(path) ? [] : oids));
  const head = strays.length > 0 ? repo.refs.resolve("HEAD") : undefined;
  const files = head ? [...treeFiles(repo.objects, readCommit(repo.objects, head).tree)] : [];
  const present = files.flatMap(([path, { mode }]) => (mode === Mode.gitlink ? [path] : []));
  return [...new Set([...named.keys(), ...present])].sort().filter((path) => {
    if (!isCheckedOut(path)) return false;
    const submodule = openSubmodule(repo, path);
    try {
      return hasUnpushed(submodule, [...(named.get(path) ?? []), ...strays]);
    } finally {
      submodule.close();
    }
  });
}
