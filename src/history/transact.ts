// The one write path. Nothing else changes refs, the index or files.
//
//      take reel's lock, load the log, finish an interrupted step      withHistory
//   +> record what other programs have changed                         catchUp
//   |  plan in memory                                                  Transaction
//   |  find what would fail; a dry run ends here                       Publisher.check
//   |  make the objects durable, and safe from gc                      keepObjectsOf
//   |  take Git's locks                                                Publisher.lock
//   +- start again if the disk has changed meanwhile                   Publisher.isStillValid
//   == append to the log: the commit point ==========================  History.commit
//      write files, index, refs and settings                           Publisher.write
//      move the anchor to the end of the log                           History.markApplied
//
// A crash above the commit point changes nothing. One below it leaves the log ahead of the anchor, and the next command
// finishes the writing (recovery.ts).
import type { ByteString } from "../bytes.js";
import { ReelError } from "../errors.js";
import type { GitRepo } from "../git/repository.js";
import type { Monitor } from "../progress.js";
import { catchUp } from "./catch-up.js";
import { ChangeHooks } from "./change-hooks.js";
import { type HistoryOptions, withHistory } from "./history.js";
import { keepObjectsOf } from "./keep/from-log.js";
import type { History } from "./locked-history.js";
import { operationHeader } from "./log/header.js";
import type { NewOperation } from "./log/records.js";
import { Publisher } from "./project/publisher.js";
import { isMarked, markAtEnd } from "./state/reflog-marks.js";
import { Transaction } from "./transaction.js";

/** The command on whose behalf an operation runs. */
export interface Invocation {
  readonly command: ByteString;
  readonly args: readonly ByteString[];
  readonly monitor?: Monitor;
  /** Plan, and refuse what would be refused, but change nothing. */
  readonly dryRun?: boolean | undefined;
  /** Sees the finished plan under the lock, before anything changes, and may refuse it by throwing. */
  readonly review?: (tx: Transaction) => void | Promise<void>;
  /** Shared by the transactions of one command that leaves the lock in between, so that they form one operation. */
  readonly continuation?: Continuation;
}

interface Continuation {
  /** The operations in which the command's first and latest steps stand. */
  first?: number;
  latest?: number;
}

const ATTEMPTS = 5;

/**
 * Runs `plan` under reel's lock, then records and carries out what it planned. If `plan` throws, nothing has changed.
 * It runs again if another program got in between, so it must have no effects outside the transaction.
 */
export function transact<T>(
  repo: GitRepo,
  invocation: Invocation,
  plan: (tx: Transaction) => T | Promise<T>,
  options: HistoryOptions = {},
): Promise<T> {
  const hooks = new ChangeHooks(repo);
  const attemptAll = async (history: History): Promise<T> => {
    for (let attempt = 1; attempt <= ATTEMPTS; attempt++) {
      const tx = new Transaction(history);
      const result = await plan(tx);
      tx.endStep(invocation.command);
      if (invocation.review) await invocation.review(tx);
      if (await publish(tx, invocation, hooks)) return result;
      await catchUp(history, options);
    }
    throw new ReelError("busy", "another program keeps changing this repository", {
      hint: "Nothing was changed. Try again.",
    });
  };
  return withHistory(repo, attemptAll, { ...options, resumes: invocation.continuation?.latest }).finally(() =>
    hooks.finish(),
  );
}

/** Returns false, with nothing changed, if the disk is no longer what the plan was made from. */
async function publish(tx: Transaction, invocation: Invocation, hooks: ChangeHooks): Promise<boolean> {
  const { command, args, monitor, dryRun, continuation } = invocation;
  const { history, repo, steps, cursor } = tx;
  const { locks } = history;
  const change = tx.toDiskChange();
  // An undo that finds nothing to put back must still move the cursor, or the next one would stop at the same place.
  if (cursor && steps.length === 0) steps.push({ label: command, events: [] });
  if (steps.length === 0 && !change.newIndex) return true;
  const publisher = new Publisher(repo, change);
  publisher.check();
  if (dryRun) return true;

  const isRecorded = tx.isSignificant || cursor !== undefined;
  // If a hook, editor or exec line recorded operations of its own, the command goes on under a new number.
  const header =
    continuation?.latest === history.tip.operation
      ? undefined
      : { ...operationHeader(repo, "reel", command, args), cursor, continues: continuation?.first };
  const operations: NewOperation[] = isRecorded ? [{ header, steps }] : [];
  try {
    await keepObjectsOf(history, operations, tx.alsoKeep);
    await hooks.prepare(change, "preparing");
    await publisher.lock(locks);
    if (!publisher.isStillValid()) {
      locks.clear();
      return false;
    }
    await hooks.prepare(change);
    if (isRecorded) await history.commit(operations, change.to);
    hooks.noteRecorded();
    if (isRecorded && continuation) {
      continuation.latest = history.tip.operation;
      continuation.first ??= continuation.latest;
    }
  } catch (error) {
    locks.clear();
    throw error;
  }

  try {
    const [failure] = await publisher.write(locks, monitor);
    hooks.noteWritten(change, command);
    if (failure) throw failure;
  } catch (error) {
    locks.releaseAll();
    if (!(error instanceof ReelError)) throw error;
    throw new ReelError(error.code, error.rawMessage, {
      hint: "The step is in the log, and nothing is lost. Remove the cause; the next reel command will finish it.",
      cause: error,
    });
  }
  const marks = new Map(history.marks);
  for (const ref of publisher.refs.names.filter(isMarked)) {
    if (ref === "HEAD" || change.to.refs.has(ref)) marks.set(ref, markAtEnd(repo.refs, ref));
    else marks.delete(ref);
  }
  history.markApplied(marks);
  return true;
}
