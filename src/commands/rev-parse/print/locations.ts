// Where the parts of a repository are, in the words of `rev-parse`.
import { posix } from "node:path";
import type { ByteString } from "../../../bytes.js";
import type { GitRepo } from "../../../git/repository.js";
import { type DiskPath, exists } from "../../../system/disk.js";

const SHARED =
  /^(?:(?:branches|common|hooks|info|logs|lost-found|objects|reel|refs|remotes|rr-cache|svn|worktrees)(?:\/|$)|(?:config|gc\.pid|packed-refs|shallow)(?:\.lock)?$)/;
const PRIVATE =
  /^(?:info\/sparse-checkout|logs\/HEAD(?:\.lock)?|(?:logs\/)?refs\/(?:bisect|rewritten|worktree))(?:\/|$)/;

function standsIn({ environment }: GitRepo, directory: DiskPath | undefined): boolean {
  return directory !== undefined && `${environment.cwd}/`.startsWith(posix.join(directory, "/"));
}

/** The Git directory as Git names it, from the top of the work tree: relative where it came across it that way. */
function spelledGitDir({ environment, gitDir, workTree, prefix }: GitRepo): DiskPath {
  const given = environment.variables.GIT_DIR;
  if (given) return prefix === "" && posix.resolve(environment.cwd, given) === gitDir ? given : gitDir;
  if (workTree === undefined) return posix.relative(environment.cwd, gitDir) === "" ? "." : gitDir;
  return gitDir === posix.join(workTree, ".git") ? ".git" : gitDir;
}

function spelledCommonDir(repo: GitRepo): DiskPath {
  return repo.commonDir === repo.gitDir ? spelledGitDir(repo) : repo.commonDir;
}

function fromHere({ prefix }: GitRepo, path: DiskPath): DiskPath {
  return prefix === "" || posix.isAbsolute(path)
    ? path
    : posix.relative(`/${prefix}`, `/${path}`) + (path.endsWith("/") ? "/" : "");
}

/** Where a file of the Git directory is, given linked worktrees and the settings that move some. */
function gitPath(repo: GitRepo, name: ByteString): DiskPath {
  const { variables } = repo.environment;
  const moved = new Map([
    ["index", variables.GIT_INDEX_FILE],
    ["objects", variables.GIT_OBJECT_DIRECTORY],
    ["hooks", repo.config.getPath("core.hooksPath")],
  ]);
  const [first = ""] = name.split("/");
  const elsewhere = moved.get(first);
  const directory = SHARED.test(name) && !PRIVATE.test(name) ? spelledCommonDir(repo) : spelledGitDir(repo);
  return fromHere(repo, elsewhere ? elsewhere + name.slice(first.length) : `${directory}/${name}`.replace(/^\.\//, ""));
}

/** The answer to each question, by the name of its option. Undefined prints no line. */
export const LOCATIONS: Readonly<
  Record<string, (repo: GitRepo, value: ByteString) => ByteString | boolean | undefined>
> = {
  "git-dir": (repo) => (repo.prefix === "" ? spelledGitDir(repo) : repo.gitDir),
  "absolute-git-dir": (repo) => repo.gitDir,
  "git-common-dir": (repo) => fromHere(repo, spelledCommonDir(repo)),
  "git-path": gitPath,
  "show-toplevel": (repo) => repo.requireWorkTree(),
  "show-prefix": ({ prefix }) => prefix && `${prefix}/`,
  "show-cdup": (repo) => (standsIn(repo, repo.workTree) ? repo.prefix.replace(/[^/]+\/?/g, "../") : repo.workTree),
  "is-inside-work-tree": (repo) => standsIn(repo, repo.workTree),
  "is-inside-git-dir": (repo) => standsIn(repo, repo.gitDir),
  "is-bare-repository": (repo) => repo.workTree === undefined && repo.config.getBoolean("core.bare") !== false,
  "is-shallow-repository": (repo) => exists(`${repo.commonDir}/shallow`),
};
