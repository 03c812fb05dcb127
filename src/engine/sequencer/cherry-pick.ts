// Cherry-pick and revert: a series of picks, run by the same sequencer as a rebase.

import type { ByteString } from "../../bytes.js";
import { ReelError } from "../../errors.js";
import { readCommitAsUtf8, subjectOf, treeOfCommit } from "../../git/objects/commit.js";
import type { Oid } from "../../git/objects/object.js";
import { graphOf } from "../../git/revisions/graph.js";
import { resolveRange } from "../../git/revisions/range.js";
import { walk } from "../../git/revisions/walk.js";
import { refuseTogether } from "../api/arguments.js";
import type { CherryPickOptions, NoticeOptions, RevertOptions } from "../api/options.js";
import type { Outcome, ResumeAction } from "../api/results.js";
import type { Scope } from "../api/scope.js";
import { sequenceOutcomeOf } from "../api/sequences.js";
import { clearMergeState, requireNoConflicts } from "../checkout/checkout-tree.js";
import { moveHeadForReset, resetMerge } from "../checkout/reset.js";
import { commit } from "../commit/commit.js";
import { operationsInProgress, type StateFiles } from "../in-progress.js";
import { requireNothingStaged } from "../three-way/apply.js";
import { requireStrategy } from "../three-way/merger.js";
import { runSequence } from "./machine.js";
import type { Next, Run, RunStart, SequenceOutcome } from "./run.js";
import type { TodoLine } from "./todo.js";

export function cherryPick(
  scope: Scope,
  revisions: readonly ByteString[],
  options: CherryPickOptions,
): Promise<Outcome> {
  const flags = { ...options, ff: options.fastForward, x: options.recordOrigin, edit: options.terminal?.edit };
  for (const other of ["x", "signoff", "noCommit", "edit"] as const) refuseTogether(flags, "ff", other);
  return pickCommits(scope, "pick", revisions, options);
}

export function revert(scope: Scope, revisions: readonly ByteString[], options: RevertOptions): Promise<Outcome> {
  return pickCommits(scope, "revert", revisions, options);
}

async function pickCommits(
  { repo, invocation }: Scope,
  command: "pick" | "revert",
  revisions: readonly ByteString[],
  options: CherryPickOptions,
): Promise<Outcome> {
  const { strategyOptions = [], empty = "stop", mainline, terminal } = options;
  if (mainline !== undefined && mainline < 1)
    throw new ReelError("invalid-argument", "option 'mainline' expects a number greater than zero", { exitCode: 129 });
  repo.requireWorkTree();
  if (options.strategy !== undefined) requireStrategy(options.strategy);
  const { include, exclude } = resolveRange(repo, revisions);
  const other = revisions.find((word) => {
    const range = resolveRange(repo, [word]);
    return range.include.length + range.exclude.length === 0 && !word.endsWith("^@");
  });
  if (other !== undefined) throw new ReelError("invalid-argument", `${other}: can't ${command} what is not a commit`);
  const isRange = exclude.length > 0;
  const commits = isRange
    ? [...walk(graphOf(repo), { include, exclude, reverse: command === "pick" })].map(({ oid }) => oid)
    : [...new Set(include)];
  if (commits.length === 0) throw new ReelError("nothing-to-do", "empty commit set passed");
  const todo = commits.map(
    (oid): TodoLine => ({ command, commit: oid, text: subjectOf(readCommitAsUtf8(repo.objects, oid).message) }),
  );
  const isSingle = !isRange && revisions.length === 1 && commits.length === 1;

  const outcome = await runSequence({ repo, invocation }, "picks", options, (run) => {
    const { tx } = run;
    requireNoConflicts(
      tx.index,
      `${command === "pick" ? "Cherry-picking" : "Reverting"} is not possible because you have unmerged files.`,
    );
    if (!isSingle && run.sequence) {
      throw new ReelError("in-progress", "a cherry-pick or revert is already in progress", {
        hint: "Use --continue, --abort or --quit.",
      });
    }
    run.isLonePick = isSingle;
    run.sequence = {
      kind: "picks",
      options: { ...options, strategyOptions, empty, edit: terminal?.edit },
      origHead: tx.head,
      lastHead: tx.head,
      current: undefined,
      todo: [...todo],
    };
    return undefined;
  });
  return sequenceOutcomeOf(repo, outcome);
}

export async function resumePicks(scope: Scope, action: ResumeAction, options: NoticeOptions): Promise<Outcome> {
  const { repo, invocation } = scope;
  const outcome = await runSequence(scope, "picks", options, (run) => {
    const { tx } = run;
    run.label = `${action} the ${invocation.command}`;
    const isPending = tx.state.files.has("CHERRY_PICK_HEAD") || tx.state.files.has("REVERT_HEAD");
    if (action === "quit") return end(run);
    if (!operationsInProgress(tx.state.files).some((kind) => kind === "cherry-pick" || kind === "revert")) {
      throw new ReelError("nothing-to-do", "no cherry-pick or revert in progress");
    }
    if (action !== "abort") requireOwnPicks(tx.state.files, invocation.command, action);
    if (action === "continue") return isPending ? commitPending(run, options.terminal?.edit ?? false) : goOn(run);
    const series = run.sequence?.kind === "picks" ? run.sequence : undefined;
    const hasMoved = series !== undefined && series.lastHead !== tx.head;
    if (action === "skip") {
      if (!isPending && hasMoved)
        throw new ReelError("nothing-to-do", "there is nothing to skip", {
          hint: "If you have committed already, use --continue.",
        });
      rollBack(run, tx.head);
      return undefined;
    }
    if (hasMoved) repo.environment.warn("You seem to have moved HEAD. Not rewinding, check your HEAD!");
    else rollBack(run, series ? series.origHead : tx.head);
    return end(run);
  });
  return sequenceOutcomeOf(repo, outcome);
}

/** As in Git, either command may abort the other, or commit its lone pick, but not skip for it or run its list. */
function requireOwnPicks(files: StateFiles, command: ByteString, action: "continue" | "skip"): void {
  const list = files.get("sequencer/todo");
  const [own, other] = command === "revert" ? ["revert", "cherry-pick"] : ["cherry-pick", "revert"];
  const isOthers =
    action === "skip"
      ? !operationsInProgress(files).some((kind) => kind === own)
      : list !== undefined && (own === "revert" ? /^(?:p|pick)\s/m : /^revert\s/m).test(list);
  if (!isOthers) return;
  throw new ReelError("in-progress", `cannot ${action} a ${own} during a ${other}`, {
    hint: `Use 'reel ${other} --${action}'.`,
  });
}

function end(run: Run): SequenceOutcome {
  clearMergeState(run.tx);
  run.sequence = undefined;
  return { status: "ended" };
}

function rollBack({ tx, repo }: Run, commit: Oid | undefined): void {
  if (commit === undefined) throw new ReelError("invalid-argument", "cannot abort from a branch yet to be born");
  resetMerge(tx, treeOfCommit(repo.objects, commit));
  moveHeadForReset(tx, commit, commit);
  clearMergeState(tx);
}

const goOn: RunStart = ({ tx, sequence }) => {
  if (sequence) requireNothingStaged(tx, tx.headTree, "the next pick");
  if (sequence?.kind === "picks") sequence.lastHead = tx.head;
  return undefined;
};

/** `mayEdit` says whether to open the editor, unless the series was begun with a choice of its own. */
function commitPending(run: Run, mayEdit: boolean): Next {
  const { repo, context, sequence } = run;
  const edit = sequence?.options.edit ?? mayEdit;
  const unlocked = async (): Promise<RunStart> => {
    const result = await commit(repo, context.invocation, {
      edit,
      cleanup: edit ? undefined : "strip",
      describe: context.terminal?.describe,
    });
    if (result.oid === undefined)
      return () => ({ status: "stopped", reason: "empty", line: { command: "noop", text: "" } });
    await context.onNotice?.({ kind: "committed", commit: result.oid, hasEarlierDate: result.hasEarlierDate });
    return goOn;
  };
  return { unlocked };
}
