// Reversed in history. Each of these appends an operation of its own: the log only grows.

import { mendPackedRefs } from "../../audit/repair/packed-refs.js";
import type { ByteString } from "../../bytes.js";
import { ReelError } from "../../errors.js";
import { treeOfCommit } from "../../git/objects/commit.js";
import type { Oid } from "../../git/objects/object.js";
import type { RepoPath } from "../../git/paths.js";
import type { GitRepo } from "../../git/repository.js";
import { onlyPaths, treeChanges } from "../../git/trees/changes.js";
import { isSameVersion } from "../../git/trees/tree.js";
import { netWrites } from "../../history/files/images.js";
import { filesToReturnTo } from "../../history/files/snapshot.js";
import type { History } from "../../history/history.js";
import { withoutExpired } from "../../history/keep/expiry.js";
import {
  formatPosition,
  type Operation,
  type Position,
  type StepRecord,
  type UndoCursor,
} from "../../history/log/records.js";
import { isPrefetch } from "../../history/observe/remainder.js";
import { conflictFilesAt } from "../../history/reverse/conflict-files.js";
import { type Restored, reverse, type Span } from "../../history/reverse/reversal.js";
import { findUnseen } from "../../history/reverse/unseen.js";
import { isBookkeeping } from "../../history/state/audit-refs.js";
import { ownPartOf } from "../../history/state/other-worktrees.js";
import { branchOf, headOf } from "../../history/state/state.js";
import { isBlank, MAIN_WORKTREE } from "../../history/state/worktree-states.js";
import { type Invocation, transact } from "../../history/transact.js";
import type { Transaction } from "../../history/transaction.js";
import { isWatched } from "../../history/watched/channel.js";
import type { FileContent } from "../../worktree/write/file-plan.js";
import { unlessPurged } from "./content.js";
import { findOperation, findPosition, requireLog } from "./find.js";

export interface Reversed {
  /** The operation that was reversed, or rewound to. */
  readonly operation: Operation;
  /** The one step that was, if it was not the whole operation. */
  readonly step: StepRecord | undefined;
  readonly restored: Restored;
  /** Content that git staged and threw away before the log saw it, and that still exists. */
  readonly strandedBlobs?: readonly Oid[];
}

function nothingTo(action: string, reason: string, hint?: string): ReelError {
  return new ReelError("nothing-to-do", `nothing to ${action}: ${reason}`, { exitCode: 1, hint });
}

function endOf({ id, steps }: Operation): Position {
  return { operation: id, step: steps.length };
}

function isOwn({ repo }: History, { steps }: Operation): boolean {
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

async function refuseIfInDoubt(history: History, operation: Operation): Promise<void> {
  if (!operation.rivals) return;
  const lines: ByteString[] = [];
  for (const back of [0, ...operation.rivals.toReversed()]) {
    const { id, steps } = await findOperation(history, operation.id - back);
    const refs = steps.flatMap(({ events }) =>
      events.flatMap((event) => (event.type === "RefMoved" ? [event.ref] : [])),
    );
    lines.push(`\n\t${id}  ${steps.at(-1)?.label}${refs[0] ? ` (${refs[0]})` : ""}`);
  }
  throw new ReelError("usage", `cannot tell which of these was done last:${lines.join("")}`, {
    hint: `Nothing was changed. Name the one to take back, as in 'reel undo ${operation.id}'.`,
    exitCode: 1,
  });
}

/** Adds what git's reset or checkout threw away unseen, where it can still be found. */
async function withUnseen(tx: Transaction, travel: Reversed): Promise<Reversed> {
  const { operation, restored } = travel;
  const isGuessed = operation.origin === "observed" && operation.program === undefined && !isWatched(tx.repo);
  if (!isGuessed || !["reset", "checkout"].includes(operation.command) || tx.repo.workTree === undefined) return travel;
  const previous = await findOperation(tx.history, operation.id - 1);
  // File times lag a little behind the clock.
  const { stashes, blobs } = findUnseen(tx, operation, Math.min(previous.time, operation.time) - 20);
  const strandedStashes = [...restored.strandedStashes, ...stashes];
  return { ...travel, restored: { ...restored, strandedStashes }, strandedBlobs: blobs };
}

/** Where undo and redo stood in this worktree just after an operation. */
async function cursorAfter(history: History, id: number): Promise<UndoCursor> {
  for await (const operation of history.log.operations(id)) {
    if (isOwn(history, operation) && !isIrreversible(operation) && !isBackgroundFetch(operation))
      return operation.cursor ?? { at: endOf(operation), redo: null };
  }
  throw nothingTo("undo", "the log holds nothing of this worktree");
}

/** This worktree's steps after `start`, up to and including `end`. Step 0 of an operation is the place just before it. */
async function spanOf({ log, repo }: History, start: Position, end: Position): Promise<Span> {
  const [{ state: before }, { state: after }] = [await log.stateAt(start), await log.stateAt(end)];
  if (isBlank(before) && before.others?.size) {
    throw new ReelError("not-found", "the log had not yet seen this worktree then", {
      hint: "Run 'reel ops' to list the operations.",
    });
  }
  return ownPartOf({ before, after }, await log.steps(start, end), repo.worktreeName);
}

/** Even one that found nothing to put back is recorded, and must name its target. */
function endTravel(tx: Transaction, label: ByteString): void {
  tx.endStep(label);
  if (tx.steps.length === 0) tx.steps.push({ label, events: [] });
}

/** Goes back one operation, or one step; further each time. */
export function undo(repo: GitRepo, invocation: Invocation, { oneStep = false } = {}): Promise<Reversed> {
  return transact(repo, invocation, async (tx) => {
    const { history } = tx;
    const { at } = await cursorAfter(history, history.tip.operation);
    const operation = await findOperation(history, at.operation);
    if (operation.origin === "baseline" && operation.command === "repair")
      throw nothingTo("undo", "the log has a gap here, which only 'reel rewind' crosses");
    if (operation.origin === "baseline")
      throw nothingTo(
        "undo",
        "the log starts here, and reel never saw what came before",
        "For a commit that was lost earlier, look in 'reel reflog'." +
          (isWatched(repo) ? "" : " To have edits saved before git discards them, run 'reel watch'."),
      );
    await refuseIfInDoubt(history, operation);

    const first = oneStep ? operation.id : (operation.continues ?? operation.id);
    const start = { operation: first, step: oneStep ? at.step - 1 : 0 };
    const restored = reverse(tx, await spanOf(history, start, at), `reel undo: operation ${operation.id}`);
    tx.cursor = {
      at: start.step > 0 ? start : (await cursorAfter(history, first - 1)).at,
      redo: history.tip.operation + 1,
    };
    endTravel(tx, `undo ${oneStep ? formatPosition(at) : operation.id}`);
    return withUnseen(tx, {
      operation,
      step: oneStep && operation.steps.length > 1 ? operation.steps[start.step] : undefined,
      restored,
    });
  });
}

/** Takes back the last undo or rewind, with any edit that it saved. */
export function redo(repo: GitRepo, invocation: Invocation): Promise<Reversed> {
  return transact(repo, invocation, async (tx) => {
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
    endTravel(tx, `reverse ${id} (${operation.steps[0]?.label})`);
    return { operation, step: undefined, restored };
  });
}

/** Ends an operation that both `undo` and `redo` take back, unless it changed nothing. */
function endJump(tx: Transaction, label: ByteString): void {
  tx.endStep(label);
  const id = tx.history.tip.operation + 1;
  if (tx.isSignificant) tx.cursor = { at: { operation: id, step: 1 }, redo: id };
}

/**
 * Goes to the state just after an operation or step, such as `12` or `12.3`, or to the last one before a time.
 * `filesAt` may know better than the log what the files held then.
 */
export function rewind(
  repo: GitRepo,
  invocation: Invocation,
  target: ByteString | Date,
  filesAt?: (tx: Transaction) => ReadonlyMap<RepoPath, FileContent | null> | undefined,
): Promise<Reversed> {
  return transact(repo, invocation, async (tx) => {
    const { history } = tx;
    const { operation, position, isStep } = await findPosition(history, target);
    const name = isStep ? formatPosition(position) : String(operation.id);
    const span = await spanOf(history, position, history.tip);
    const [step] = withoutExpired(repo, operation.steps.slice(position.step - 1, position.step));
    const seen = isOwn(history, operation) ? step?.events.find((event) => event.type === "FilesSeen") : undefined;
    const files =
      filesAt?.(tx) ??
      (seen ? filesToReturnTo(tx.workTree, seen) : await conflictFilesAt(history, position, span.before, span.steps));
    const restored = reverse(tx, { ...span, files }, `reel rewind: to ${name}`);
    endJump(tx, `rewind to ${name}`);
    return { operation, step: isStep ? operation.steps[position.step - 1] : undefined, restored };
  });
}

/** Reverses one operation or step and keeps what came later. Refuses if the two overlap. */
export function undoOne(repo: GitRepo, invocation: Invocation, id: ByteString): Promise<Reversed> {
  return transact(repo, invocation, async (tx) => {
    const { history } = tx;
    const { operation, position, isStep } = await findPosition(history, id);
    if (operation.origin === "baseline") throw nothingTo("undo", `operation ${operation.id} is where the log starts`);
    if (operation.steps.every(isBookkeeping)) throw nothingTo("undo", "audit records are never taken back");
    if (!isOwn(history, operation)) {
      throw new ReelError("checked-out-elsewhere", `operation ${operation.id} was made in another worktree`, {
        hint: "Undo it there.",
      });
    }
    const span = await spanOf(history, { operation: operation.id, step: isStep ? position.step - 1 : 0 }, position);
    const later = (await spanOf(history, position, history.tip)).steps;
    // Where content has been purged, the reversal itself refuses, and says why.
    const dependents = unlessPurged(() => laterDependents(tx, span, later)) ?? ["files whose content has been purged"];
    const restored = reverse(tx, span, `reel undo: operation ${id}`);
    const isOrphaned =
      tx.head === undefined && headOf(history.state) !== undefined && span.before.head !== tx.state.head;
    const overlaps = [
      ...new Set([...restored.overlaps, ...dependents, ...(isOrphaned ? [`HEAD, which is on ${tx.branch}`] : [])]),
    ];
    if (overlaps.length > 0) {
      throw new ReelError(
        "overlap",
        `cannot undo ${id} alone; later operations also changed:\n\t${overlaps.join("\n\t")}`,
        {
          hint: `Nothing was changed. 'reel rewind ${formatBefore(position, isStep)}' goes back to before it, later operations included.`,
          exitCode: 1,
        },
      );
    }
    endJump(tx, `undo ${id}`);
    return withUnseen(tx, { operation, step: isStep ? operation.steps[position.step - 1] : undefined, restored });
  });
}

function formatBefore({ operation, step }: Position, isStep: boolean): string {
  return isStep && step > 1 ? `${operation}.${step - 1}` : String(operation - 1);
}

/** The paths that `span` staged, and that HEAD has since come to hold as they were staged. */
function committedSince(tx: Transaction, { before, after }: Span): RepoPath[] {
  const { objects } = tx.repo;
  const staged = new Map(
    treeChanges(objects, before.index.tree, after.index.tree).map((change) => [change.path, change.after]),
  );
  return treeChanges(objects, treeOfCommit(objects, headOf(after)), tx.headTree, onlyPaths(new Set(staged.keys())))
    .filter(({ path, after: committed }) => isSameVersion(committed, staged.get(path)))
    .map(({ path }) => path);
}

/** Overlaps that comparing refs and index entries cannot show: files written again, commits, and a HEAD that has moved on. */
function laterDependents(tx: Transaction, span: Span, later: Span["steps"]): ByteString[] {
  const writesIn = (steps: Span["steps"]): ReturnType<typeof netWrites> =>
    netWrites(
      tx.repo.objects,
      steps.flatMap(({ events }) => events),
    );
  const written = new Set(writesIn(span.steps).map(({ path }) => path));
  const rewritten =
    written.size === 0
      ? []
      : writesIn(later).filter(({ path, before, after }) => written.has(path) && before?.oid !== after?.oid);
  const dependents = rewritten.map(({ path }) => `the file '${path}'`);

  const { before, after } = span;
  const branch = branchOf(after);
  const movesHead = before.head !== after.head || headOf(before) !== headOf(after);
  if (!movesHead) for (const path of committedSince(tx, span)) dependents.push(`'${path}', which has been committed`);
  const touchesFiles = written.size > 0 || before.index.tree !== after.index.tree;
  if (before.head !== after.head && branch && tx.state.head === after.head && tx.head !== headOf(after))
    dependents.push(branch);
  if (movesHead && touchesFiles && tx.state.head !== after.head && tx.state.head !== before.head)
    dependents.push("HEAD");
  return dependents;
}

/** Rewrites refs, HEAD, the index and in-progress state as the log last had them. What is replaced is recorded first. */
export async function rebuild(repo: GitRepo, invocation: Invocation): Promise<Restored> {
  requireLog(repo);
  const mended = await mendPackedRefs(repo, invocation.dryRun);
  const plan = (tx: Transaction): Restored => {
    const { loaded, state } = tx.history;
    const restored = reverse(tx, { before: loaded, after: state, steps: [] }, "reel rebuild");
    // Even an index that should be empty may be damaged.
    if (repo.workTree !== undefined) tx.setIndexState(loaded.index);
    return { ...restored, refs: [...mended, ...restored.refs] };
  };
  return transact(repo, invocation, plan, { salvage: true, onlyPretend: invocation.dryRun });
}
