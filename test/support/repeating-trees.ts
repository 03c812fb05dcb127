// Trees that name each other many times, and so stand for more paths than any machine could list.
import { succeeded } from "./scratch.js";

export const TOO_MANY_PATHS = "over the limit of 10 million paths, or 1 GB of path names";

/** Each level names the one below `width` times. At the bottom are files, or with `isHollow` empty trees. */
export function repeatingTree(repo, { levels = 10, width = 10, name = "n", isHollow = false } = {}) {
  const store = (args, input) => succeeded(args[0], repo.spawn("git", args, { input }));
  let entry = isHollow
    ? `040000 tree ${store(["mktree"], "")}`
    : `100644 blob ${store(["hash-object", "-w", "--stdin"], "x\n")}`;
  for (let level = 0; level < levels; level++) {
    const lines = Array.from({ length: width }, (_, number) => `${entry}\t${name}${number}\n`);
    entry = `040000 tree ${store(["mktree"], lines.join(""))}`;
  }
  return entry.slice(-40);
}

/** Makes the branch `huge`, one commit ahead of `parent`. */
export function hugeBranch(repo, parent, shape) {
  repo.git("branch", "huge", repo.git("commit-tree", "-p", parent, "-m", "huge", repeatingTree(repo, shape)));
}
