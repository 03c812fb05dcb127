// What a reversal does to stashes.
import { ReelError } from "../../errors.js";
import type { Oid } from "../../git/objects/object.js";
import type { RepoPath } from "../../git/paths.js";
import { treeChanges } from "../../git/trees/changes.js";
import { isSameVersion, type Version } from "../../git/trees/tree.js";
import { type FileContent, holds } from "../../worktree/write/file-plan.js";
import { autostashOf, filesTakenBy, missingFrom, setStashList, stashListOf, treesOfStash } from "../state/stashes.js";
import type { State } from "../state/state.js";
import type { Transaction } from "../transaction.js";

/**
 * Takes back what happened to the list between two states, entry by entry, and keeps what has happened to it since.
 * Returns false, with nothing planned, if an entry that would have to go is gone already.
 */
export function reverseStashList(tx: Transaction, before: State, after: State): boolean {
  const [earlier, later, entries] = [stashListOf(before), stashListOf(after), stashListOf(tx.state)];
  const [made, dropped] = [missingFrom(earlier, later), missingFrom(later, earlier)];
  if (made.length + dropped.length === 0 || missingFrom(entries, made).length > 0) return false;
  const kept = missingFrom(made, entries);
  for (const entry of missingFrom(kept, dropped)) {
    const older = earlier.slice(0, earlier.indexOf(entry));
    kept.splice(kept.findLastIndex((other) => missingFrom(older, [other]).length === 0) + 1, 0, entry);
  }
  setStashList(tx, kept);
  return true;
}

function stashesIn(state: State): Oid[] {
  return [...stashListOf(state).map(({ to }) => to), autostashOf(state) ?? []].flat();
}

/** The stashes that the plan removes from the list without putting all their changes in the files or the index. */
export function strandedStashes(tx: Transaction, written: ReadonlyMap<RepoPath, FileContent | null>): Oid[] {
  const { objects } = tx.repo;
  const staying = new Set(stashesIn(tx.state));
  const willHold = (path: RepoPath, version: Version | null): boolean => {
    const content = written.get(path);
    // Saved bytes cannot be compared with what Git stores, and were saved along with the stash.
    return content === undefined
      ? holds(tx.workTree, path, version)
      : content?.isRaw || isSameVersion(content, version);
  };
  const isStranded = (stash: Oid): boolean => {
    try {
      const trees = treesOfStash(objects, stash);
      const staged = treeChanges(objects, trees.base, trees.index);
      return (
        filesTakenBy(objects, trees).some(({ path, before }) => !willHold(path, before)) ||
        staged.some(({ path, after }) => after && !willHold(path, after) && !isSameVersion(tx.index.get(path), after))
      );
    } catch (error) {
      // What cannot be read must not stop the reversal, which may be the cure.
      if (error instanceof ReelError) return objects.has(stash);
      throw error;
    }
  };
  return stashesIn(tx.history.state).filter((stash) => !staying.has(stash) && isStranded(stash));
}
