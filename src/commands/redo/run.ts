import { reversalOf } from "../../engine/api/convert.js";
import type { TravelOptions } from "../../engine/api/options.js";
import type { Reversal } from "../../engine/api/results.js";
import type { Scope } from "../../engine/api/scope.js";
import { findOperation } from "../../engine/operations/find.js";
import { cursorAfter, endCursorMove, endOf, nothingTo, spanOf } from "../../engine/operations/undo.js";
import { reverse } from "../../history/reverse/reversal.js";
import { transact } from "../../history/transact.js";

/** Takes back the last undo or rewind, with any edit that it saved. */
export async function redo({ repo, invocation }: Scope, _options: TravelOptions): Promise<Reversal> {
  const reversed = await transact(repo, invocation, async (tx) => {
    const { history } = tx;
    const { redo: id } = await cursorAfter(history, history.tip.operation);
    if (id === null)
      throw nothingTo(
        "redo",
        "the last operation is not an undo",
        "To take back an earlier undo, find its number with 'reel ops', and run 'reel undo <number>'.",
      );
    const operation = await findOperation(history, id);
    const restored = reverse(
      tx,
      await spanOf(history, { operation: id, step: 0 }, endOf(operation)),
      `reel redo: operation ${id}`,
    );
    tx.cursor = await cursorAfter(history, id - 1);
    endCursorMove(tx, `reverse ${id} (${operation.steps[0]?.label})`);
    return { operation, step: undefined, restored };
  });
  return reversalOf(reversed);
}
