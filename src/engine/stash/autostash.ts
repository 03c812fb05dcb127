// Puts local changes aside for the length of a merge or rebase. Each function may follow other steps of a transaction.
import { hasCode } from "../../errors.js";
import type { Oid } from "../../git/objects/object.js";
import type { Transaction } from "../../history/transaction.js";
import { applyStash } from "./apply.js";
import { commitStash } from "./create.js";
import { readStash, storeStash } from "./list.js";
import { discardChanges, localChanges } from "./local-changes.js";

const NAME = "autostash";

/** Makes a stash commit, which is not listed, and takes the index and the tracked files back to HEAD. */
export function createAutostash(tx: Transaction): Oid | undefined {
  const changes = localChanges(tx);
  if (changes.isEmpty) return undefined;
  const { oid } = commitStash(tx, { files: changes.tree }, NAME);
  discardChanges(tx, changes, tx.headTree);
  return oid;
}

/** A stash that conflicts, or cannot be applied at all, goes into the list. */
export async function applyAutostash(tx: Transaction, stash: Oid): Promise<"applied" | "stored"> {
  try {
    if ((await applyStash(tx, readStash(tx.repo, stash))).isComplete) return "applied";
  } catch (error) {
    if (!hasCode(error, "local-changes", "unmerged")) throw error;
  }
  storeStash(tx, stash, NAME);
  return "stored";
}
