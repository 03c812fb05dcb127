// MERGE_AUTOSTASH names the local changes that wait for a merge to end.
import { isOid, type Oid } from "../../git/objects/object.js";
import type { Transaction } from "../../history/transaction.js";
import { stateValue } from "../in-progress.js";

export const MERGE_AUTOSTASH = "MERGE_AUTOSTASH";

export type AutostashFate = "applied" | "stored";

/** Removes the file, and returns the stash that it named. */
export function takeAutostash(tx: Transaction): Oid | undefined {
  const stash = stateValue(tx.state.files, MERGE_AUTOSTASH);
  tx.setStateFile(MERGE_AUTOSTASH, null);
  return stash !== undefined && isOid(stash) ? stash : undefined;
}

/** Puts the changes into the stash list, when the merge is dropped in any other way. Returns whether there were any. */
export async function shelveAutostash(tx: Transaction): Promise<boolean> {
  const stash = takeAutostash(tx);
  if (stash !== undefined) (await import("../stash/list.js")).storeStash(tx, stash, "autostash");
  return stash !== undefined;
}

export const AUTOSTASH_NOTES: Readonly<Record<AutostashFate | "shelved", string>> = {
  applied: "Applied autostash.",
  stored: "Applying autostash resulted in conflicts.\nYour changes are safe in the stash: see 'reel stash list'.",
  shelved: "The changes that were put aside are safe in the stash list: 'reel stash pop' applies them.",
};
