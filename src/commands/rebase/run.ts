import type { ByteString } from "../../bytes.js";
import { refuseTogether } from "../../engine/api/arguments.js";
import type { RebaseOptions } from "../../engine/api/options.js";
import type { Outcome } from "../../engine/api/results.js";
import type { Scope } from "../../engine/api/scope.js";
import { rebaseOutcomeOf } from "../../engine/api/sequences.js";
import { clearMergeState, requireNoConflicts } from "../../engine/checkout/checkout-tree.js";
import { runHook } from "../../engine/hooks.js";
import { operationsInProgress } from "../../engine/in-progress.js";
import { CLEANLINESS_PROBLEMS, findLocalChanges } from "../../engine/sequencer/cleanliness.js";
import { reapplyAutostash } from "../../engine/sequencer/finish.js";
import { runSequence } from "../../engine/sequencer/machine.js";
import type { Next, Run, SequenceOutcome } from "../../engine/sequencer/run.js";
import type { ReplayOptions } from "../../engine/sequencer/state.js";
import { formatTodo, isCommand, isFixup, nextAction, type TodoLine } from "../../engine/sequencer/todo.js";
import { createAutostash } from "../../engine/stash/autostash.js";
import { advanceTo } from "../../engine/three-way/apply.js";
import { requireStrategy } from "../../engine/three-way/merger.js";
import { ReelError } from "../../errors.js";
import { treeOfCommit } from "../../git/objects/commit.js";
import { type Oid, ZERO_OID } from "../../git/objects/object.js";
import { shortRefName } from "../../git/refs/names.js";
import type { GitRepo } from "../../git/repository.js";
import { abbreviator } from "../../git/revisions/abbreviate.js";
import { graphOf } from "../../git/revisions/graph.js";
import { transact } from "../../history/transact.js";
import type { Transaction } from "../../history/transaction.js";
import { findHook } from "../../programs/programs.js";
import { editTodo, withRefUpdatesOf } from "./edit-todo.js";
import { upstreamFor } from "./operands.js";
import { autosquash, withExecLines, withRefUpdateLines } from "./rearrange.js";
import { makeScript } from "./script.js";
import { isUpToDate, resolveTarget, type Target, type TargetOptions } from "./target.js";

interface RebaseRequest extends RebaseOptions, Pick<TargetOptions, "upstream"> {
  readonly interactive?: boolean | undefined;
  readonly quiet?: boolean | undefined;
}

export async function rebase(
  { repo, invocation }: Scope,
  upstream: ByteString | undefined,
  options: RebaseOptions,
): Promise<Outcome> {
  const { root, exec = [], terminal } = options;
  refuseTogether(options, "keepBase", "onto");
  refuseTogether(options, "keepBase", "root");
  refuseTogether(options, "forkPoint", "root");
  if (root && upstream !== undefined) throw new ReelError("invalid-argument", "a rebase from the root has no upstream");
  if (exec.some((line) => /^[ \t]*$|\n/.test(line)))
    throw new ReelError("invalid-argument", "an exec command must be one line, and not empty", { exitCode: 1 });
  const request = {
    ...options,
    upstream: upstreamFor(upstream, options),
    interactive: terminal?.editsTodo,
    quiet: terminal?.isQuiet,
  };
  return rebaseOutcomeOf(repo, await runRebase({ repo, invocation }, request), options);
}

async function runRebase(scope: Scope, given: RebaseRequest): Promise<SequenceOutcome> {
  const { repo, invocation } = scope;
  repo.requireWorkTree();
  const options = withSettings(repo, given);
  if (options.strategy !== undefined) requireStrategy(options.strategy);
  const hasHook = !options.noVerify && findHook(repo, "pre-rebase") !== undefined;
  // Refuse before the user spends time in an editor.
  if (options.interactive || hasHook) await transact(repo, invocation, (tx) => requireReady(tx, options));

  const target = resolveTarget(repo, options);
  const rewrites = options.force || options.signoff || options.committerDateIsAuthorDate || options.resetAuthorDate;
  const rearranges = options.interactive || options.autosquash || Boolean(options.exec?.length);
  if (!rewrites && !rearranges && isUpToDate(repo, target)) {
    return runSequence(scope, "rebase", options, (run) => stayPut(run, target, options));
  }
  if (hasHook && (await runHook(repo, "pre-rebase", [target.upstreamName, options.branch ?? []].flat())) !== 0) {
    throw new ReelError("hook-failed", "The pre-rebase hook refused to rebase.");
  }
  const todo = await prepareTodo(repo, target, options);
  const replay: ReplayOptions = {
    ...options,
    strategyOptions: options.strategyOptions ?? [],
    fastForward: !rewrites,
    allowEmpty: true,
    empty: options.empty ?? (options.interactive ? "stop" : options.exec?.length ? "keep" : "drop"),
  };
  return runSequence(scope, "rebase", options, (run) => start(run, target, todo, replay, options));
}

function withSettings({ config }: GitRepo, options: RebaseRequest): RebaseRequest {
  const merges = config.get("rebase.rebaseMerges");
  const keepsMerges =
    merges !== undefined &&
    (merges === "no-rebase-cousins" || (merges !== "rebase-cousins" && config.getBoolean("rebase.rebaseMerges")));
  return {
    ...options,
    merges:
      options.merges ?? (merges === "rebase-cousins" ? "keep-and-move-cousins" : keepsMerges ? "keep" : "flatten"),
    autosquash: options.autosquash ?? (options.interactive && config.getBoolean("rebase.autoSquash")),
    autostash: options.autostash ?? config.getBoolean("rebase.autoStash"),
    updateRefs: options.updateRefs ?? config.getBoolean("rebase.updateRefs"),
    rescheduleFailedExec: options.rescheduleFailedExec ?? config.getBoolean("rebase.rescheduleFailedExec"),
  };
}

/** Returns whether there are changes for the autostash to take. */
function requireReady(tx: Transaction, { autostash }: RebaseRequest): boolean {
  if (operationsInProgress(tx.state.files).some((kind) => kind === "rebase" || kind === "am")) {
    throw new ReelError("in-progress", "a rebase is already in progress", {
      hint: "Use 'reel rebase --continue', '--skip' or '--abort'.",
    });
  }
  requireNoConflicts(tx.index, "cannot rebase: You have unresolved conflicts.", 1);
  const changes = findLocalChanges(tx);
  if (!changes || autostash) return changes !== undefined;
  throw new ReelError("local-changes", `cannot rebase: ${CLEANLINESS_PROBLEMS[changes]}`, {
    hint: "Commit or stash them, or pass --autostash.",
    exitCode: 1,
  });
}

function setAside(run: Run, target: Target, options: RebaseRequest): Oid | undefined {
  const { tx } = run;
  const stash = requireReady(tx, options) ? createAutostash(tx) : undefined;
  if (stash) run.notices.push({ kind: "autostash", state: "created", stash });
  const tip = target.branch ? tx.state.refs.get(target.branch) : options.branch === undefined ? tx.head : target.head;
  if (tip !== target.head)
    throw new ReelError("overlap", "the branch moved while the rebase was being prepared", {
      hint: "Nothing was changed.",
    });
  return stash;
}

async function stayPut(run: Run, target: Target, options: RebaseRequest): Promise<Next> {
  const { tx } = run;
  const stash = setAside(run, target, options);
  if (options.branch !== undefined) {
    advanceTo(tx, treeOfCommit(run.repo.objects, target.head), { action: "checkout", exitCode: 1 });
    tx.switchHead(target.branch ? `ref: ${target.branch}` : target.head, `${run.action()}: checkout ${options.branch}`);
  }
  await reapplyAutostash(run, stash);
  return { status: "up-to-date", branch: target.branch ? shortRefName(target.branch) : options.branch };
}

async function prepareTodo(repo: GitRepo, target: Target, options: RebaseRequest): Promise<TodoLine[]> {
  const { head, onto, forkPoint } = target;
  const abbreviate = abbreviator(repo);
  const reapply = options.reapplyCherryPicks ?? options.keepBase ?? false;
  const upstream = options.keepBase && reapply ? onto : (target.upstream ?? onto);
  const topology = {
    movesCousins: options.merges === "keep-and-move-cousins",
    movesRoots: Boolean(options.root) && !target.newRoot,
  };
  const script = makeScript(repo, {
    head,
    upstream,
    forkPoint,
    reapply,
    keepEmpty: options.keepEmpty ?? true,
    topology: options.merges === "flatten" ? undefined : topology,
  });
  for (const commit of options.quiet ? [] : script.alreadyUpstream)
    repo.environment.warn(`skipped previously applied commit ${abbreviate(commit)}`);

  let lines: TodoLine[] = script.lines.length > 0 ? script.lines : [{ command: "noop", text: "" }];
  if (options.updateRefs) lines = withRefUpdateLines(repo, lines, target.branch);
  if (options.autosquash) lines = autosquash(repo, lines);
  lines = withExecLines(lines, options.exec ?? []);
  if (options.interactive) {
    const heading = `Rebase ${abbreviate(upstream)}..${abbreviate(head)} onto ${abbreviate(onto)}. An empty list cancels the rebase.`;
    lines = await editTodo(repo, lines, heading);
  }
  if (!lines.some(isCommand)) throw new ReelError("nothing-to-do", "nothing to do", { exitCode: 1 });
  return lines.filter(isCommand);
}

function start(
  run: Run,
  target: Target,
  todo: readonly TodoLine[],
  replay: ReplayOptions,
  options: RebaseRequest,
): Next {
  const { tx, repo } = run;
  const autostash = setAside(run, target, options);
  // Leading picks that are on the new base already need not be replayed.
  let [base, kept] = [target.onto, 0];
  for (const { command, commit } of replay.fastForward ? todo : []) {
    if (command === "pick" && graphOf(repo).node(commit).parents.join() === base) base = commit;
    else if (command !== "drop" && command !== "noop") break;
    kept++;
  }
  const previous = tx.head;
  advanceTo(tx, treeOfCommit(repo.objects, base), { action: "checkout", exitCode: 1 });
  clearMergeState(tx);
  tx.setOrigHead(target.head);
  tx.switchHead(base, `${run.action("start")}: checkout ${target.ontoName}`);
  run.label = `start the rebase onto ${target.ontoName}`;
  run.sequence = {
    kind: "rebase",
    options: replay,
    branch: target.branch,
    onto: target.onto,
    origHead: target.head,
    newRoot: target.newRoot,
    autostash,
    todo: todo.slice(kept),
    done: formatTodo(todo.slice(0, kept)),
    doneCount: kept,
    stop: {},
    fixups: undefined,
    rewritten: "",
    awaitingRewrite: kept > 0 && isFixup(nextAction(todo.slice(kept))) ? [base] : [],
    refUpdates: withRefUpdatesOf(tx, todo, []),
  };
  if (!findHook(repo, "post-checkout")) return undefined;
  return {
    unlocked: () => runHook(repo, "post-checkout", [previous ?? ZERO_OID, base, "1"]).then(() => () => undefined),
  };
}
