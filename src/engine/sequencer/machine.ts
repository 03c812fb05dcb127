// Runs a todo list. Lines run in memory, each as a step of one transaction, so the disk is touched once at the end;
// only an editor, a hook or an exec line splits that.
import type { ByteString } from "../../bytes.js";
import { hasCode, ReelError } from "../../errors.js";
import type { GitRepo } from "../../git/repository.js";
import { abbreviator } from "../../git/revisions/abbreviate.js";
import { graphOf } from "../../git/revisions/graph.js";
import { transact } from "../../history/transact.js";
import { runProgram } from "../../programs/programs.js";
import { report } from "../../progress.js";
import type { NoticeOptions } from "../api/options.js";
import type { Scope } from "../api/scope.js";
import { Merger } from "../three-way/merger.js";
import { StrategyFailure } from "../three-way/resolve.js";
import { runLabel, runMerge, runReset, runUpdateRef } from "./branching.js";
import { findLocalChanges } from "./cleanliness.js";
import { stopAt } from "./committing.js";
import { finishRebase } from "./finish.js";
import { runPick } from "./pick.js";
import { type Next, Run, type RunStart, type SequenceContext, type SequenceOutcome, type UnlockedWork } from "./run.js";
import type { PickSeries, Rebase, Sequence } from "./state.js";
import { formatTodoLine, isCommand, problemsIn, type TodoLine } from "./todo.js";

/** Runs `first`, which starts or resumes a sequence, and then the lines, until it finishes or stops. */
export async function runSequence(
  { repo, invocation }: Scope,
  kind: Sequence["kind"],
  { onNotice, terminal }: NoticeOptions,
  first: RunStart,
): Promise<SequenceOutcome> {
  const merger = new Merger(repo, invocation.monitor);
  const continued = { continuation: {}, ...invocation };
  const context: SequenceContext = { repo, invocation: continued, kind, merger, onNotice, terminal };
  try {
    for (let begin = first; ; ) {
      const { next, run } = await transact(repo, context.invocation, async (tx) => {
        const run = new Run(context, tx);
        return { run, next: await runLines(run, begin) };
      });
      for (const notice of run.notices) await context.onNotice?.(notice);
      if (!("unlocked" in next)) return next;
      const { label, isLonePick } = run;
      const resume = await next.unlocked();
      begin = (resumed) => {
        Object.assign(resumed, { label, isLonePick }, isLonePick && { sequence: undefined });
        return resume(resumed);
      };
    }
  } finally {
    await merger.close();
  }
}

async function runLines(run: Run, begin: RunStart): Promise<SequenceOutcome | UnlockedWork> {
  let next = await begin(run);
  next ??= checkSequence(run);
  for (let count = 0; !next; count++) {
    const { sequence } = run;
    if (!sequence) next = run.context.kind === "picks" ? { status: "finished" } : { status: "ended" };
    else if (sequence.kind === "picks") next = await nextOfSeries(run, sequence);
    else next = await nextOfRebase(run, sequence);
    report(run.context.invocation.monitor, "Replaying commits", count, count + (sequence?.todo.length ?? 0));
  }
  if ("status" in next && next.status === "stopped" && next.reason === "conflict") run.label += " (conflict)";
  run.endStep();
  return next;
}

function mergesPickedIn(repo: GitRepo, todo: readonly TodoLine[]): ByteString[] {
  return todo.flatMap(({ command, commit }) =>
    commit && /^(?:pick|reword|edit|fixup|squash)$/.test(command) && graphOf(repo).node(commit).parents.length > 1
      ? [`'${command}' does not accept the merge commit ${commit}; use 'merge -C' for it`]
      : [],
  );
}

function checkSequence({ repo, sequence }: Run): Next {
  if (!sequence) return undefined;
  const problems =
    sequence.kind === "picks"
      ? problemsIn(sequence.todo, true, "sequencer/todo")
      : [...problemsIn(sequence.todo, sequence.doneCount > 0), ...mergesPickedIn(repo, sequence.todo)];
  if (problems.length === 0) return undefined;
  const hint = "Mend the list with 'reel rebase --edit-todo', then run 'reel rebase --continue'.";
  const error = new ReelError("invalid-argument", problems.join("\nerror: "), { hint, exitCode: 1 });
  return { status: "failed", error };
}

function labelOf(run: Run, line: TodoLine): ByteString {
  return formatTodoLine(line, { abbreviate: abbreviator(run.repo), plainSubject: true });
}

/**
 * Runs a line that may refuse before it has changed anything, as when a file is in the way. The lines before it stand,
 * and `putBack` makes it the next to run again.
 */
async function attempt(run: Run, action: () => Next | Promise<Next>, putBack: () => void): Promise<Next> {
  const eventCount = run.tx.eventCount;
  try {
    return await action();
  } catch (error) {
    const isRefusal =
      hasCode(error, "unknown-revision", "invalid-argument") ||
      error instanceof StrategyFailure ||
      (error instanceof ReelError && error.paths.length > 0);
    if (!isRefusal || run.tx.eventCount !== eventCount) throw error;
    putBack();
    run.label += " (refused)";
    return { status: "failed", error };
  }
}

async function nextOfSeries(run: Run, series: PickSeries): Promise<Next> {
  const { current: previous } = series;
  const line = series.todo[0];
  if (!line) {
    run.sequence = undefined;
    return undefined;
  }
  if (previous) run.endStep();
  series.current = series.todo.shift();
  run.label = labelOf(run, line);
  if (!isCommand(line)) return undefined;
  const pick = (): Promise<Next> => {
    if (line.command === "pick" || line.command === "revert") return runPick(run, series, line);
    throw new ReelError("invalid-argument", `'${run.label}' cannot be part of a series of picks`);
  };
  // A refusal of the very first line leaves no series behind.
  const next = await (previous
    ? attempt(run, pick, () => Object.assign(series, { current: previous, todo: [line, ...series.todo] }))
    : pick());
  series.lastHead = run.tx.head;
  return next;
}

async function nextOfRebase(run: Run, rebase: Rebase): Promise<Next> {
  run.endStep();
  const { done, doneCount, todo } = rebase;
  const place = todo.findIndex(isCommand);
  const line = todo[place];
  if (!line) return finishRebase(run, rebase);

  rebase.todo = todo.slice(place + 1);
  rebase.done += `${formatTodoLine(line)}\n`;
  rebase.doneCount++;
  run.label = labelOf(run, line);
  stopAt(run, rebase, {});
  const putBack = (): unknown => Object.assign(rebase, { done, doneCount, todo });
  return attempt(run, () => runLine(run, rebase, line), putBack);
}

function runLine(run: Run, rebase: Rebase, line: TodoLine): Next | Promise<Next> {
  switch (line.command) {
    case "pick":
    case "reword":
    case "edit":
    case "squash":
    case "fixup":
    case "revert":
      return runPick(run, rebase, line);
    case "merge":
      return runMerge(run, rebase, line);
    case "label":
      return runLabel(run, rebase, line.text);
    case "reset":
      return runReset(run, rebase, line.text);
    case "update-ref":
      return runUpdateRef(run, rebase, line.text);
    case "exec":
      run.notices.push({ kind: "executing", command: line.text });
      return { unlocked: () => execute(run.repo, line) };
    case "break":
      return { status: "stopped", reason: "break", line };
    case "drop":
    case "noop":
    case "comment":
    case "invalid":
      return undefined;
  }
}

async function execute(repo: GitRepo, line: TodoLine): Promise<RunStart> {
  const code = await runProgram(repo, ["sh", "-c", line.text], { isInteractive: true });
  return ({ sequence, tx }) => {
    const leftovers = sequence && findLocalChanges(tx);
    if (!sequence || (code === 0 && !leftovers)) return undefined;
    if (sequence.options.rescheduleFailedExec) sequence.todo.unshift(line);
    const message =
      code === 0
        ? `execution succeeded: ${line.text}\nbut left changes to the index or the files`
        : `execution failed: ${line.text}`;
    const hint = "Put it right, then run 'reel rebase --continue'.";
    return { status: "failed", error: new ReelError("hook-failed", message, { hint, exitCode: 1 }) };
  };
}
