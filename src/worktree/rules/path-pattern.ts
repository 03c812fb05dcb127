import { type ByteString, lowerAscii } from "../../bytes.js";
import type { RepoPath } from "../../git/paths.js";
import { compileGlob, literalLength } from "../../git/text/wildmatch.js";

/** Tests a path that lies below the pattern's directory. `name` is its last component. */
export type PathPattern = (path: RepoPath, name: ByteString, isDirectory: boolean) => boolean;

/** Compiles a pattern from an ignore or attributes file in `directory`. */
export function compilePathPattern(text: ByteString, directory: RepoPath, ignoreCase: boolean): PathPattern {
  const wantsDirectory = text.endsWith("/");
  const body = wantsDirectory ? text.slice(0, -1) : text;
  if (!body.includes("/")) {
    const glob = compileGlob(body, { ignoreCase });
    return (_, name, isDirectory) => (isDirectory || !wantsDirectory) && glob(name);
  }
  const anchored = body.startsWith("/") ? body.slice(1) : body;
  const skipped = directory === "" ? 0 : directory.length + 1;
  const glob = compileGlob(anchored, { pathname: true, ignoreCase });
  const head = anchored.slice(0, literalLength(anchored));
  const mayMatch = ignoreCase
    ? (path: RepoPath): boolean => lowerAscii(path).startsWith(lowerAscii(head), skipped)
    : (path: RepoPath): boolean => path.startsWith(head, skipped);
  return (path, _, isDirectory) => (isDirectory || !wantsDirectory) && mayMatch(path) && glob(path.slice(skipped));
}
