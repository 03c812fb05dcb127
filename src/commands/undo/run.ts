import type { ByteString } from "../../bytes.js";
import { reversalOf } from "../../engine/api/convert.js";
import type { UndoOptions } from "../../engine/api/options.js";
import type { Reversal } from "../../engine/api/results.js";
import type { Scope } from "../../engine/api/scope.js";
import { unlessPurged } from "../../engine/operations/content.js";
import { findOperation, findPosition } from "../../engine/operations/find.js";
import {
  cursorAfter,
  endCursorMove,
  endJump,
  isOwn,
  nothingTo,
  type Reversed,
  spanOf,
} from "../../engine/operations/undo.js";
import { ReelError } from "../../errors.js";
import { treeOfCommit } from "../../git/objects/commit.js";
import type { RepoPath } from "../../git/paths.js";
import type { GitRepo } from "../../git/repository.js";
import { onlyPaths, treeChanges } from "../../git/trees/changes.js";
import { isSameVersion } from "../../git/trees/tree.js";
import { netWrites } from "../../history/files/images.js";
import type { History } from "../../history/history.js";
import { formatPosition, type Operation, type Position } from "../../history/log/records.js";
import { reverse, type Span } from "../../history/reverse/reversal.js";
import { findUnseen } from "../../history/reverse/unseen.js";
import { isBookkeeping } from "../../history/state/audit-refs.js";
import { branchOf, headOf } from "../../history/state/state.js";
import { type Invocation, transact } from "../../history/transact.js";
import type { Transaction } from "../../history/transaction.js";
import { isWatched } from "../../history/watched/channel.js";

export async function undo({ repo, invocation }: Scope, { only, step = false }: UndoOptions): Promise<Reversal> {
  if (only === undefined) return reversalOf(await undoLast(repo, invocation, step));
  if (step) throw new ReelError("usage", `--step takes no id; name the step instead, as in ${only}.1`);
  return reversalOf(await undoOne(repo, invocation, `${only}`));
}

/** Goes back one operation, or one step; further each time. */
function undoLast(repo: GitRepo, invocation: Invocation, oneStep: boolean): Promise<Reversed> {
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
    endCursorMove(tx, `undo ${oneStep ? formatPosition(at) : operation.id}`);
    return withUnseen(tx, {
      operation,
      step: oneStep && operation.steps.length > 1 ? operation.steps[start.step] : undefined,
      restored,
    });
  });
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
async function withUnseen(tx: Transaction, reversed: Reversed): Promise<Reversed> {
  const { operation, restored } = reversed;
  const isGuessed = operation.origin === "observed" && operation.program === undefined && !isWatched(tx.repo);
  if (!isGuessed || !["reset", "checkout"].includes(operation.command) || tx.repo.workTree === undefined)
    return reversed;
  const previous = await findOperation(tx.history, operation.id - 1);
  // File times lag a little behind the clock.
  const { stashes, blobs } = findUnseen(tx, operation, Math.min(previous.time, operation.time) - 20);
  const strandedStashes = [...restored.strandedStashes, ...stashes];
  return { ...reversed, restored: { ...restored, strandedStashes }, strandedBlobs: blobs };
}

/** Reverses one operation or step and keeps what came later. Refuses if the two overlap. */
function undoOne(repo: GitRepo, invocation: Invocation, id: ByteString): Promise<Reversed> {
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
