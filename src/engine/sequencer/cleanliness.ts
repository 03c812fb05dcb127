// Whether the index and the files match HEAD, as a rebase needs. Submodules and untracked files do not count.
import { EntryFlag } from "../../git/index/entry.js";
import { Mode } from "../../git/trees/tree.js";
import type { Transaction } from "../../history/transaction.js";
import { scanWorkTree } from "../../worktree/scan.js";

export function findLocalChanges(tx: Transaction): "unstaged" | "staged" | undefined {
  if (scanWorkTree(tx.workTree).changed.some(({ entry }) => entry.mode !== Mode.gitlink || entry.stage > 0))
    return "unstaged";
  const { tree, special } = tx.state.index;
  return tree !== tx.headTree || special.some(({ flags }) => flags & EntryFlag.intentToAdd) ? "staged" : undefined;
}

export const CLEANLINESS_PROBLEMS = {
  unstaged: "You have unstaged changes.",
  staged: "Your index contains uncommitted changes.",
};
