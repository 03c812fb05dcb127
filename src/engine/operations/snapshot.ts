// Records what another program does, by snapshots of the files before and after it.
import type { GitRepo } from "../../git/repository.js";
import { catchUp } from "../../history/catch-up.js";
import { filesWritten } from "../../history/files/images.js";
import { filesSeen, type Snapshot, takeSnapshot, writesBetween } from "../../history/files/snapshot.js";
import { type History, withHistory } from "../../history/history.js";
import { operationHeader } from "../../history/log/header.js";
import type { NewOperation, Step } from "../../history/log/records.js";
import { type Invocation, transact } from "../../history/transact.js";
import { isWatched } from "../../history/watched/channel.js";
import { WorkTree } from "../../worktree/work-tree.js";

interface Start {
  readonly taken: Snapshot;
  /** The last record before the command ran, and the operation that the run is, or will be. */
  readonly sequence: number;
  readonly operation: number;
  readonly isRecorded: boolean;
}

/** Runs `action`, with no lock held, and records all that it did to refs, index and files as one operation. */
export async function recordAround<T>(
  repo: GitRepo,
  invocation: Invocation,
  action: () => Promise<T>,
): Promise<{ result: T; hasChanged: boolean }> {
  const start = await transact(repo, invocation, (tx): Start => {
    const taken = takeSnapshot(new WorkTree(repo, tx.index), tx.state.index.tree, { monitor: invocation.monitor });
    // Recorded at once, so that the files are safe even if this process dies with the command.
    const isRecorded = taken.files.size > 0;
    if (isRecorded) tx.note(filesSeen(repo.objects, taken));
    tx.endStep("snapshot before the command");
    const { sequence, operation } = tx.history.tip;
    return { taken, isRecorded, sequence: sequence + Number(isRecorded), operation: operation + 1 };
  });
  const [outcome] = await Promise.allSettled([(async () => action())()]);
  const hasChanged = await recordSince(repo, invocation, start);
  if (outcome.status === "rejected") throw outcome.reason;
  return { result: outcome.value, hasChanged };
}

/** Records all that has happened since `start` as one operation, and returns whether anything had. */
export function recordSince(repo: GitRepo, invocation: Invocation, start: Start): Promise<boolean> {
  const record = async (history: History): Promise<boolean> => {
    // The watcher's records come first: they hold what the snapshots miss, such as ignored files that git removed.
    if (isWatched(repo) && repo.isWhole) await catchUp(history);
    await catchUp(history, {
      salvage: true,
      adopt: (observed, tree) => asOneOperation(history, invocation, start, observed, tree),
    });
    return history.tip.sequence > start.sequence;
  };
  repo.reloadConfig();
  return withHistory(repo, record, { catchUp: false });
}

function asOneOperation(
  history: History,
  invocation: Invocation,
  start: Start,
  observed: readonly Step[],
  tree: string,
): NewOperation[] {
  const { repo, tip } = history;
  const after = takeSnapshot(new WorkTree(repo, history.index), tree, {
    monitor: invocation.monitor,
    earlier: start.taken,
  });
  // Observation only guesses which files were written. The two snapshots show it exactly, so they replace its events.
  const steps = observed
    .map(({ label, events }) => ({ label, events: events.filter(({ type }) => type !== "FilesWritten") }))
    .filter(({ events }) => events.length > 0);
  const nested = tip.sequence - start.sequence;
  const written = filesWritten(repo.objects, writesBetween(repo.objects, start.taken, after));
  if (written.length + nested > 0) {
    steps.push({
      label: "the files that the command changed",
      events: written.map((event) => ({ ...event, covers: nested + steps.length })),
    });
  }
  if (steps.length === 0) return [];
  const header = {
    ...operationHeader(history.repo, "reel", invocation.command, invocation.args),
    continues: nested > 0 ? start.operation : undefined,
  };
  return [{ header: start.isRecorded && nested === 0 ? undefined : header, steps }];
}
