// Finds the ignored files that a git command may destroy. Others are never saved: they are many, and some are secrets.

import type { ByteString } from "../../bytes.js";
import { unlessRefused } from "../../errors.js";
import type { Oid } from "../../git/objects/object.js";
import { ancestorsOf, baseName, joinPath, type RepoPath } from "../../git/paths.js";
import type { GitRepo } from "../../git/repository.js";
import { resolveTree } from "../../git/revisions/resolve.js";
import { treeFiles } from "../../git/trees/changes.js";
import { listDirectory, readBytes } from "../../system/disk.js";
import type { WorkTree } from "../../worktree/work-tree.js";
import { hasOption, Reach, reachOf } from "./git-commands.js";
import { below } from "./suspects.js";

const TODO_LISTS = ["rebase-merge/git-rebase-todo", "sequencer/todo"];
/** Looking in more commits than this would hold the command up. */
const MAX_COMMITS = 50;

/** `ignored` lists ignored files, and directories that are ignored whole. */
export function ignoredFilesAtRisk(
  workTree: WorkTree,
  words: readonly ByteString[],
  ignored: readonly RepoPath[],
): RepoPath[] {
  if (ignored.length === 0 || reachOf(words) < Reach.indexedFiles) return [];
  const [name] = words;
  if (name === "clean" || name === "stash") {
    const takesIgnored = name === "clean" ? hasOption(words, ["exclude"], "xXe") : hasOption(words, ["all"], "a");
    const isTrial = name === "clean" && (words.includes("--dry-run") || words.some((word) => /^-[dfqxX]*n/.test(word)));
    return takesIgnored && !isTrial ? ignored.flatMap((path) => filesAt(workTree, path)) : [];
  }
  // A checkout takes whatever is ignored and stands in the way of the tree that it writes.
  const filter = below(new Set(ignored));
  const written = treesNamedBy(workTree.repo, words).flatMap((tree) => [
    ...treeFiles(workTree.repo.objects, tree, filter).keys(),
  ]);
  const targets =
    name === "mv" ? ignored.filter((path) => words.some((word) => baseName(word) === baseName(path))) : [];
  return [...written, ...targets].flatMap((path) => {
    const obstacle = ancestorsOf(path).find((above) => workTree.examine(above)?.isDirectory() === false);
    return filesAt(workTree, obstacle ?? path);
  });
}

/** A stash that was made with `--all` brings ignored files back. */
export function filesToBeCreated(repo: GitRepo, [name, action = "", ...args]: readonly ByteString[]): RepoPath[] {
  if (name !== "stash" || !["pop", "apply", "branch"].includes(action)) return [];
  const stashes = ["stash", ...args.map((word) => (/^\d+$/.test(word) ? `stash@{${word}}` : word))];
  const trees = treesOf(
    repo,
    stashes.map((stash) => `${stash}^3`),
  );
  return trees.flatMap((tree) => [...treeFiles(repo.objects, tree).keys()]);
}

function filesAt(workTree: WorkTree, path: RepoPath): RepoPath[] {
  const stats = workTree.examine(path);
  if (!stats?.isDirectory()) return stats?.isFile() || stats?.isSymbolicLink() ? [path] : [];
  if (workTree.isNestedRepository(path)) return [];
  return listDirectory(workTree.locate(path)).flatMap(({ name }) => filesAt(workTree, joinPath(path, name)));
}

/** The trees that a command may check out: those that its arguments name, and its defaults. */
function treesNamedBy(repo: GitRepo, [name, ...args]: readonly ByteString[]): Oid[] {
  const remotes = repo.config.subsections("remote");
  const typed = args.slice(0, args.includes("--") ? args.indexOf("--") : undefined).flatMap((arg) => {
    const word = arg === "-" ? "@{-1}" : arg.replace(/^--[a-z-]+=/, "");
    return word.startsWith("-") ? [] : [...word.split(/\.\.\.?/), ...remotes.map((remote) => `${remote}/${word}`)];
  });
  const todo = TODO_LISTS.flatMap(
    (list) => readBytes(`${repo.gitDir}/${list}`)?.match(/(?<=^\w+ )[0-9a-f]{4,}/gm) ?? [],
  );
  const implied = ["merge", "rebase", "pull"].includes(name ?? "") ? ["@{upstream}", "ORIG_HEAD"] : [];
  const parents = name === "revert" ? typed.map((word) => `${word}^`) : [];
  return treesOf(repo, ["HEAD", ...implied, ...parents, ...typed, ...todo]);
}

function treesOf(repo: GitRepo, words: readonly ByteString[]): Oid[] {
  const trees = words.slice(0, MAX_COMMITS).flatMap((word) => {
    // Most words are no revisions. Git itself will complain of any that should be.
    return unlessRefused(() => [resolveTree(repo, word)]) ?? [];
  });
  return [...new Set(trees)];
}
