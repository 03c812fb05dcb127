import type { ByteString } from "../bytes.js";
import { ReelError } from "../errors.js";

/** A path inside the repository: relative to its root, with `/` between names and none at either end. The root is "". */
export type RepoPath = ByteString;

export function joinPath(directory: RepoPath, name: ByteString): RepoPath {
  return directory === "" ? name : `${directory}/${name}`;
}

export function parentOf(path: RepoPath): RepoPath {
  return path.slice(0, Math.max(0, path.lastIndexOf("/")));
}

export function baseName(path: RepoPath): ByteString {
  return path.slice(path.lastIndexOf("/") + 1);
}

/** Whether `path` lies strictly below `directory`. */
export function isInside(path: RepoPath, directory: RepoPath): boolean {
  return directory === "" ? path !== "" : path.charAt(directory.length) === "/" && path.startsWith(directory);
}

/** The directories above `path`, outermost first, without the root. */
export function ancestorsOf(path: RepoPath): RepoPath[] {
  const ancestors: RepoPath[] = [];
  for (let slash = path.indexOf("/"); slash >= 0; slash = path.indexOf("/", slash + 1)) {
    ancestors.push(path.slice(0, slash));
  }
  return ancestors;
}

// NTFS ignores trailing dots and spaces, and knows `.git` as `git~1`; HFS+ ignores these zero-width code points.
const GIT_DIRECTORY = /(?:^|[/\\])(?:\.git|git~1)[. ]*(?:$|[/\\:])/i;
const IGNORED_BY_HFS = /\xe2\x80[\x8c-\x8f\xaa-\xae]|\xe2\x81[\xaa-\xaf]|\xef\xbb\xbf/g;
const ESCAPING = /(?:^|\/)\.{0,2}(?:$|\/)|\0/;

/** The name as HFS+ sees it. */
export function withoutIgnorables(path: RepoPath): RepoPath {
  return path.replace(IGNORED_BY_HFS, "");
}

/** Whether a file at `path` stays inside the work tree and out of `.git`, on every file system. */
export function isSafePath(path: RepoPath): boolean {
  return !ESCAPING.test(path) && !GIT_DIRECTORY.test(withoutIgnorables(path));
}

export function requireSafePath(path: RepoPath): void {
  if (!isSafePath(path)) throw new ReelError("unsafe-path", `invalid path '${path}'`);
}
