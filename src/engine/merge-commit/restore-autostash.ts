// Apart from autostash.ts, since applying a stash uses the code of a reset, which itself shelves the autostash.
import type { Transaction } from "../../history/transaction.js";
import { type AutostashFate, takeAutostash } from "./autostash.js";

/** Gives the changes back, once the merge is committed or aborted. */
export async function restoreAutostash(tx: Transaction): Promise<AutostashFate | undefined> {
  const stash = takeAutostash(tx);
  return stash === undefined ? undefined : (await import("../stash/autostash.js")).applyAutostash(tx, stash);
}
