// Makes stash commits, in Git's format: the files, with HEAD, the index and perhaps the untracked files as parents.
import type { ByteString } from "../../bytes.js";
import { EntryFlag } from "../../git/index/entry.js";
import { readCommit, subjectOf } from "../../git/objects/commit.js";
import type { Oid } from "../../git/objects/object.js";
import { abbreviator } from "../../git/revisions/abbreviate.js";
import type { Transaction } from "../../history/transaction.js";
import { requireNoConflicts } from "../checkout/checkout-tree.js";
import { createCommit } from "../commit/create.js";
import { stashError, stashIdentity } from "./list.js";

export interface CreatedStash {
  readonly oid: Oid;
  readonly message: ByteString;
}

/** Refuses what a stash cannot hold. Returns the commit that it would be made on. */
export function requireStashable(tx: Transaction): Oid {
  requireNoConflicts(tx.index, "Cannot save the current index state: it has conflicts", 1);
  if (tx.head === undefined) throw stashError("not-found", "You do not have the initial commit yet");
  const intended = tx.state.index.special.find(({ flags }) => flags & EntryFlag.intentToAdd);
  if (intended) {
    const message = `Cannot save the current worktree state: '${intended.path}' is only intended to be added`;
    throw stashError("local-changes", message, "Stage it with 'reel add', or unstage it with 'reel reset'.");
  }
  return tx.head;
}

/** Stores the commits for the index as it stands and for these trees. It changes neither the list nor any file. */
export function commitStash(
  tx: Transaction,
  trees: { files: Oid; untracked?: Oid },
  note: ByteString | undefined,
): CreatedStash {
  const { repo } = tx;
  const head = requireStashable(tx);
  const branch = tx.branch?.replace(/^refs\/heads\//, "") ?? "(no branch)";
  const place = `${branch}: ${abbreviator(repo)(head)} ${subjectOf(readCommit(repo.objects, head).message)}`;
  const [author, committer] = [stashIdentity(repo, "author"), stashIdentity(repo, "committer")];
  const commit = (tree: Oid, parents: Oid[], message: ByteString): Oid =>
    createCommit(repo, { tree, parents, author, committer, message, extraHeaders: [] }, false);

  const parents = [head, commit(tx.state.index.tree, [head], `index on ${place}\n`)];
  if (trees.untracked) parents.push(commit(trees.untracked, [], `untracked files on ${place}\n`));
  const message = note ? `On ${branch}: ${note}` : `WIP on ${place}`;
  return { oid: commit(trees.files, parents, message), message };
}
