import { mendPackedRefs } from "../../audit/repair/packed-refs.js";
import { putBackOf } from "../../engine/api/convert.js";
import type { PutBack } from "../../engine/api/results.js";
import type { Scope } from "../../engine/api/scope.js";
import { requireLog } from "../../engine/operations/find.js";
import { type Restored, reverse } from "../../history/reverse/reversal.js";
import { transact } from "../../history/transact.js";
import type { Transaction } from "../../history/transaction.js";

/** Rewrites refs, HEAD, the index and in-progress state as the log last had them. What is replaced is recorded first. */
export async function rebuild({ repo, invocation }: Scope): Promise<PutBack> {
  requireLog(repo);
  const mended = await mendPackedRefs(repo, invocation.dryRun);
  const plan = (tx: Transaction): Restored => {
    const { loaded, state } = tx.history;
    const restored = reverse(tx, { before: loaded, after: state, steps: [] }, "reel rebuild");
    // Even an index that should be empty may be damaged.
    if (repo.workTree !== undefined) tx.setIndexState(loaded.index);
    return { ...restored, refs: [...mended, ...restored.refs] };
  };
  return putBackOf(await transact(repo, invocation, plan, { salvage: true, onlyPretend: invocation.dryRun }));
}
