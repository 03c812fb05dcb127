import type { ByteString } from "../../bytes.js";

/** reel keeps its own refs here, and leaves them out wherever all refs are meant. */
export const OWN_REFS = "refs/reel/";

const FORBIDDEN = /[\x00-\x20\x7f~^:?*[\\]|\.\.|@\{|(?:^|\/)(?:\.|\/|$)|\.lock(?:\/|$)|\.$|^@$/;

/** Git's rules for a full name. One level, as in `HEAD`, is allowed. */
export function isValidRefName(full: ByteString): boolean {
  return !FORBIDDEN.test(full);
}

export function isValidBranchName(short: ByteString): boolean {
  return short !== "HEAD" && !short.startsWith("-") && isValidRefName(`refs/heads/${short}`);
}

/** The name that people know a branch, tag or remote-tracking branch by. Other refs keep their full name. */
export function shortRefName(full: ByteString): ByteString {
  return full.replace(/^refs\/(?:heads|tags|remotes)\//, "");
}

/** Whether each worktree has a ref of this name to itself. */
export function isPerWorktree(full: ByteString): boolean {
  return !full.includes("/") || /^refs\/(?:bisect|worktree|rewritten)\//.test(full);
}

/** The full names that `short` may stand for, in the order that Git tries them. */
export function refCandidates(short: ByteString): ByteString[] {
  if (!isValidRefName(short)) return [];
  const below = ["", "tags/", "heads/", "remotes/"].map((kind) => `refs/${kind}${short}`);
  // Other files in the Git directory, such as `config`, are not refs.
  const isFull = /^(?:refs\/|(?:main-worktree\/|worktrees\/[^/]+\/)?(?:[A-Z_-]+$|refs\/))/.test(short);
  return [...(isFull ? [short] : []), ...below, `refs/remotes/${short}/HEAD`];
}
