// What undo, redo and rewind share. The log only grows, so each appends an operation of its own. That operation carries a
// cursor: `at` is what the next undo reverses, and `redo` is what the next redo does. Any other operation stands for itself.
//
//   operation   1 baseline   2 add   3 commit   4 undo   5 undo   6 redo   7 commit
//   reverses    -            -       -          3        2        5        -
//   at          1            2       3          2        1        2        7
//   redo        -            -       -          4        5        4        -

import type { ByteString } from "../../bytes.js";
import { ReelError } from "../../errors.js";
import type { Oid } from "../../git/objects/object.js";
import type { History } from "../../history/history.js";
import type { Operation, Position, StepRecord, UndoCursor } from "../../history/log/records.js";
import { isPrefetch } from "../../history/observe/remainder.js";
import type { Restored, Span } from "../../history/reverse/reversal.js";
import { isBookkeeping } from "../../history/state/audit-refs.js";
import { ownPartOf } from "../../history/state/other-worktrees.js";
import { isBlank, MAIN_WORKTREE } from "../../history/state/worktree-states.js";
import type { Transaction } from "../../history/transaction.js";

export interface Reversed {
  /** The operation that was reversed, or rewound to. */
  readonly operation: Operation;
  /** The one step that was, if it was not the whole operation. */
  readonly step: StepRecord | undefined;
  readonly restored: Restored;
  /** Content that git staged and threw away before the log saw it, and that still exists. */
  readonly strandedBlobs?: readonly Oid[];
}

export function nothingTo(action: string, reason: string, hint?: string): ReelError {
  return new ReelError("nothing-to-do", `nothing to ${action}: ${reason}`, { exitCode: 1, hint });
}

export function endOf({ id, steps }: Operation): Position {
  return { operation: id, step: steps.length };
}

export function isOwn({ repo }: History, { steps }: Operation): boolean {
  return (steps[0]?.worktree ?? MAIN_WORKTREE) === repo.worktreeName;
}

/** Nothing can take back an expiry, a seal or an exchange of audit records. */
function isIrreversible({ steps }: Operation): boolean {
  const types = steps.flatMap(({ events }) => events.map(({ type }) => type));
  return (
    steps.every(isBookkeeping) ||
    (types.length > 0 && types.every((type) => type === "ContentExpired" || type === "Sealed"))
  );
}

/** Nobody asked for it, so it is never what a plain `undo` means. */
function isBackgroundFetch({ origin, steps }: Operation): boolean {
  return origin === "observed" && steps.every(({ events }) => events.length > 0 && events.every(isPrefetch));
}

/** Where undo and redo stood in this worktree just after an operation. */
export async function cursorAfter(history: History, id: number): Promise<UndoCursor> {
  for await (const operation of history.log.operations(id)) {
    if (isOwn(history, operation) && !isIrreversible(operation) && !isBackgroundFetch(operation))
      return operation.cursor ?? { at: endOf(operation), redo: null };
  }
  throw nothingTo("undo", "the log holds nothing of this worktree");
}

/** This worktree's steps after `start`, up to and including `end`. Step 0 of an operation is the place just before it. */
export async function spanOf({ log, repo }: History, start: Position, end: Position): Promise<Span> {
  const [{ state: before }, { state: after }] = [await log.stateAt(start), await log.stateAt(end)];
  if (isBlank(before) && before.others?.size) {
    throw new ReelError("not-found", "the log had not yet seen this worktree then", {
      hint: "Run 'reel ops' to list the operations.",
    });
  }
  return ownPartOf({ before, after }, await log.steps(start, end), repo.worktreeName);
}

/** Ends an undo or redo. It moves the cursor, so it is recorded even if it found nothing to put back. */
export function endCursorMove(tx: Transaction, label: ByteString): void {
  tx.endStep(label);
  if (tx.steps.length === 0) tx.steps.push({ label, events: [] });
}

/** Ends a rewind, or the undo of one named operation. Both `undo` and `redo` take it back, unless it changed nothing. */
export function endJump(tx: Transaction, label: ByteString): void {
  tx.endStep(label);
  const id = tx.history.tip.operation + 1;
  if (tx.isSignificant) tx.cursor = { at: { operation: id, step: 1 }, redo: id };
}
