import { posix } from "node:path";
import { trimEnd } from "../bytes.js";
import { ReelError } from "../errors.js";
import { type DiskPath, exists, readBytes, realPath, stat } from "../system/disk.js";
import type { Environment } from "../system/environment.js";
import { loadConfig } from "./config/load.js";

export interface Location {
  /** Holds HEAD and the index. */
  readonly gitDir: DiskPath;
  /** Holds objects, shared refs and settings. Differs from `gitDir` only in a linked worktree. */
  readonly commonDir: DiskPath;
  /** The work tree, unless settings say otherwise. */
  readonly impliedWorkTree: DiskPath | undefined;
  /** Whether the user named the directory, rather than reel coming across it. */
  readonly isExplicit: boolean;
}

/** Finds the repository that Git would use. */
export function discover(environment: Environment): Location {
  const { cwd, variables } = environment;
  if (variables.GIT_DIR) {
    const directories = directoriesAt(posix.resolve(cwd, variables.GIT_DIR));
    if (!directories) throw new ReelError("not-a-repository", `not a git repository: '${variables.GIT_DIR}'`);
    return { ...directories, impliedWorkTree: cwd, isExplicit: true };
  }
  const ceilings = (variables.GIT_CEILING_DIRECTORIES ?? "").split(":").map((path) => path && realPath(path));
  for (let directory = cwd; ; ) {
    const inside = directoriesAt(posix.join(directory, ".git"));
    if (inside) return { ...inside, impliedWorkTree: directory, isExplicit: false };
    const bare = directoriesAt(directory);
    if (bare) {
      requireBareAllowed(environment, directory);
      return { ...bare, impliedWorkTree: undefined, isExplicit: false };
    }
    const parent = posix.dirname(directory);
    if (parent === directory || ceilings.includes(parent)) break;
    directory = parent;
  }
  throw new ReelError("not-a-repository", "not a git repository (or any of the parent directories): .git", {
    hint: "Run 'reel init' to start one here.",
  });
}

/** A project can carry a bare repository among its files, with settings that run code. The inside of `.git` is no such case. */
function requireBareAllowed(environment: Environment, directory: DiskPath): void {
  if (/\/\.git(?:$|\/(?:worktrees|modules)\/)/.test(directory)) return;
  if ((loadConfig(environment).get("safe.bareRepository") ?? "all") === "all") return;
  throw new ReelError("unsafe-path", `safe.bareRepository forbids the use of the bare repository '${directory}'`, {
    hint: "If you trust it, name it with --git-dir or GIT_DIR.",
  });
}

/** The repository at `path`, which is a Git directory or a file that points to one. */
export function directoriesAt(path: DiskPath): Pick<Location, "gitDir" | "commonDir"> | undefined {
  const stats = stat(path);
  if (!stats) return undefined;
  const gitDir = realPath(stats.isFile() ? followGitFile(path) : path);
  const shared = gitDir && readBytes(`${gitDir}/commondir`);
  const commonDir = gitDir && shared ? realPath(posix.resolve(gitDir, trimEnd(shared))) : gitDir;
  if (gitDir && commonDir && exists(`${commonDir}/objects`)) {
    // With its log in place a repository is still ours, though git has lost sight of it: `rebuild` needs it found.
    const isWhole = exists(`${gitDir}/HEAD`) && exists(`${commonDir}/refs`);
    if (isWhole || exists(`${commonDir}/reel/log`)) return { gitDir, commonDir };
  }
  if (stats.isFile()) throw new ReelError("not-a-repository", `not a git repository: ${followGitFile(path)}`);
  return undefined;
}

function followGitFile(path: DiskPath): DiskPath {
  const content = trimEnd(readBytes(path) ?? "");
  if (!content.startsWith("gitdir: ")) throw new ReelError("not-a-repository", `invalid gitfile format: ${path}`);
  return posix.resolve(posix.dirname(path), content.slice("gitdir: ".length));
}
