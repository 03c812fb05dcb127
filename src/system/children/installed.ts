// Finds programs on this machine by looking, without starting any.
import { posix } from "node:path";
import type { ByteString } from "../../bytes.js";
import { type DiskPath, exists, isAccessible, isDirectory, realPath } from "../disk.js";
import type { Environment } from "../environment.js";

export const USUAL_PATH = "/usr/bin:/bin";

/** Apple's /usr/bin/git only passes its work on to one of these. */
const APPLE_PREFIXES = ["/Applications/Xcode.app/Contents/Developer/usr", "/Library/Developer/CommandLineTools/usr"];

/** Every executable file that `name` can stand for, in the order that a shell tries them. */
export function* programsNamed(name: ByteString, cwd: DiskPath, searchPath = USUAL_PATH): Generator<DiskPath> {
  for (const directory of name.includes("/") ? [""] : searchPath.split(":")) {
    const path = posix.resolve(cwd, directory, name);
    if (isAccessible(path, "execute") && !isDirectory(path)) yield path;
  }
}

function findExecPath({ cwd, variables }: Environment): DiskPath | undefined {
  for (const git of programsNamed("git", cwd, variables.PATH)) {
    const directory = posix.dirname(realPath(git) ?? git);
    const prefixes = [posix.dirname(directory), ...(git === "/usr/bin/git" ? APPLE_PREFIXES : [])];
    const candidates = prefixes.flatMap((prefix) => [`${prefix}/libexec/git-core`, `${prefix}/lib/git-core`]);
    const found = [...candidates, directory].find((candidate) => exists(`${candidate}/git-sh-setup`));
    if (found) return found;
  }
  return undefined;
}

const known = new WeakMap<Environment, DiskPath | undefined>();

/** What lets a script use Git's own helpers, as in `. git-sh-setup`. Empty where git is not installed. */
export function execPathVariables(environment: Environment): Environment["variables"] {
  const { GIT_EXEC_PATH, PATH = USUAL_PATH } = environment.variables;
  if (!known.has(environment)) known.set(environment, GIT_EXEC_PATH || findExecPath(environment));
  const execPath = known.get(environment);
  return execPath ? { GIT_EXEC_PATH: execPath, PATH: `${posix.resolve(environment.cwd, execPath)}:${PATH}` } : {};
}
