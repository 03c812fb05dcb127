// The parts of a reset that other commands use too.
import type { ByteString } from "../../bytes.js";
import type { Oid } from "../../git/objects/object.js";
import type { Transaction } from "../../history/transaction.js";
import { differencesFromIndex, entriesFor, requireNothingInTheWay } from "./checkout-tree.js";

export function moveHeadForReset(tx: Transaction, commit: Oid, revision: ByteString): void {
  const action = tx.repo.environment.variables.GIT_REFLOG_ACTION;
  tx.setOrigHead(tx.head ?? null);
  tx.moveHead(commit, action === undefined ? `reset: moving to ${revision}` : `${action}: updating HEAD`);
}

/** Resets what is staged or in conflict, files included, and keeps unstaged edits to other files. */
export function resetMerge(tx: Transaction, tree: Oid): void {
  const versions = differencesFromIndex(tx, tree);
  requireNothingInTheWay(tx, versions, "reset", 128);
  tx.setIndex(tx.index.edit(entriesFor(tx.index, versions)));
  tx.writeFiles(versions);
}
