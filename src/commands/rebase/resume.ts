// What can be done with a rebase that has stopped, whether reel or git began it.

import type { NoticeOptions } from "../../engine/api/options.js";
import type { Outcome, ResumeAction } from "../../engine/api/results.js";
import type { Scope } from "../../engine/api/scope.js";
import { rebaseOutcomeOf } from "../../engine/api/sequences.js";
import { clearMergeState, forceTree, requireNoConflicts } from "../../engine/checkout/checkout-tree.js";
import { operationsInProgress, type StateFiles, stateValue } from "../../engine/in-progress.js";
import { findLocalChanges } from "../../engine/sequencer/cleanliness.js";
import { type CommitRequest, commitIndex, noteRewritten, stopAt } from "../../engine/sequencer/committing.js";
import { forgetRebase, reapplyAutostash } from "../../engine/sequencer/finish.js";
import { hasSquash } from "../../engine/sequencer/fixups.js";
import { runSequence } from "../../engine/sequencer/machine.js";
import { type Next, type Run, type RunStart, readSequence } from "../../engine/sequencer/run.js";
import type { Rebase } from "../../engine/sequencer/state.js";
import { isFixup, nextAction, problemsIn } from "../../engine/sequencer/todo.js";
import { storeStash } from "../../engine/stash/list.js";
import { ReelError, unsupported } from "../../errors.js";
import { readCommitAsUtf8, treeOfCommit } from "../../git/objects/commit.js";
import { isOid } from "../../git/objects/object.js";
import type { GitRepo } from "../../git/repository.js";
import { readStateFiles } from "../../history/state/state-files.js";
import { editTodo, withRefUpdatesOf } from "./edit-todo.js";

export async function resumeRebase(
  scope: Scope,
  action: ResumeAction | "edit-todo",
  options: NoticeOptions,
): Promise<Outcome> {
  const { repo, invocation } = scope;
  const begin = action === "edit-todo" ? await editRemaining(repo) : ACTIONS[action];
  const outcome = await runSequence({ repo, invocation }, "rebase", options, (run) => {
    requireRebase(run.tx.state.files);
    run.label = `${action} the rebase`;
    return begin(run);
  });
  return rebaseOutcomeOf(repo, outcome, options);
}

function requireRebase(files: StateFiles): void {
  if (!operationsInProgress(files).includes("rebase")) throw new ReelError("nothing-to-do", "No rebase in progress?");
}

function asRebase(sequence: Run["sequence"]): Rebase {
  if (sequence?.kind !== "rebase") throw unsupported("going on with a rebase that 'git rebase --apply' began");
  return sequence;
}

/** Reads a value that both of Git's kinds of rebase keep. */
function sharedValue({ tx }: Run, name: string): string | undefined {
  return stateValue(tx.state.files, `rebase-merge/${name}`) ?? stateValue(tx.state.files, `rebase-apply/${name}`);
}

const ACTIONS: Readonly<Record<ResumeAction, RunStart>> = {
  continue(run) {
    requireNoConflicts(run.tx.index, "the conflicts must be resolved before the rebase can go on", 1);
    if (findLocalChanges(run.tx) === "unstaged") {
      throw new ReelError("local-changes", "cannot continue: You have unstaged changes.", {
        hint: "Stage them with 'reel add', or stash them.",
        exitCode: 1,
      });
    }
    return concludeStop(run, asRebase(run.sequence));
  },
  skip(run) {
    const rebase = asRebase(run.sequence);
    forceTree(run.tx, run.tx.headTree);
    clearMergeState(run.tx);
    return concludeStop(run, rebase);
  },
  async abort(run) {
    const { tx } = run;
    const [name, origHead = "", stash] = ["head-name", "orig-head", "autostash"].map((file) => sharedValue(run, file));
    if (!isOid(origHead))
      throw new ReelError("in-progress", "the rebase does not say where it began", {
        hint: "'reel rebase --quit' forgets it.",
      });
    const branch = name?.startsWith("refs/") ? name : undefined;
    const message = `${run.action("abort")}: returning to ${branch ?? origHead}`;
    forceTree(tx, treeOfCommit(run.repo.objects, origHead));
    if (branch) tx.moveRef(branch, origHead, message, { inHeadReflog: false });
    tx.switchHead(branch ? `ref: ${branch}` : origHead, message);
    clearMergeState(tx);
    forgetRebase(run);
    await reapplyAutostash(run, stash);
    return { status: "ended" };
  },
  quit(run) {
    const stash = sharedValue(run, "autostash");
    if (stash) {
      storeStash(run.tx, stash, "autostash");
      run.notices.push({ kind: "autostash", state: "stored", stash });
    }
    forgetRebase(run);
    return { status: "ended" };
  },
};

/** Finishes the line at which the rebase stopped, committing what is staged. */
function concludeStop(run: Run, rebase: Rebase): Next | Promise<Next> {
  const { tx } = run;
  const { commit, message, author, amend } = rebase.stop;
  const hasStaged = tx.state.index.tree !== tx.headTree || tx.state.files.has("MERGE_HEAD");
  const goOn: RunStart = (resumed) => {
    if (resumed.sequence?.kind === "rebase") stopAt(resumed, resumed.sequence, {});
    clearMergeState(resumed.tx);
    return commit === undefined ? undefined : noteRewritten(resumed, commit);
  };
  const request = { reflogAction: run.action("continue"), original: commit, amend: amend !== undefined, edit: true };
  if (!hasStaged) {
    const tidy = leaveChain(run, rebase);
    return tidy ? commitIndex(run, rebase, { ...request, ...tidy }, goOn) : goOn(run);
  }
  if (message === undefined || (amend !== undefined && amend !== tx.head)) {
    throw new ReelError("local-changes", "you have staged changes that belong to no line of the rebase", {
      hint: "Commit them, with --amend if they belong to the last commit, then run 'reel rebase --continue'.",
      exitCode: 1,
    });
  }
  rebase.fixups = undefined;
  return commitIndex(run, rebase, { ...request, message, author }, goOn);
}

/** Takes a fixup that was skipped out of its chain. If it was the last, HEAD's message still needs tidying. */
function leaveChain(run: Run, rebase: Rebase): Pick<CommitRequest, "message" | "edit" | "cleanup"> | undefined {
  const { fixups, stop } = rebase;
  const { head } = run.tx;
  if (!fixups || stop.amend === undefined || head === undefined) return undefined;
  const goesOn = isFixup(nextAction(rebase.todo));
  const wasSkipped = head === stop.amend && stop.commit !== undefined;
  const { message } = readCommitAsUtf8(run.repo.objects, head);
  const rest = wasSkipped ? { ...fixups, members: fixups.members.slice(0, -1), combined: message } : fixups;
  rebase.fixups = goesOn && rest.members.length > 0 ? rest : undefined;
  if (goesOn || !wasSkipped || rest.members.length === 0) return undefined;
  return { message, edit: hasSquash(rest), cleanup: "strip" };
}

async function editRemaining(repo: GitRepo): Promise<RunStart> {
  const files = readStateFiles(repo);
  requireRebase(files);
  const before = asRebase(readSequence(repo, files, "rebase"));
  const todo = await editTodo(
    repo,
    before.todo,
    "You are editing what remains of a rebase. Then run 'reel rebase --continue'.",
  );
  return (run) => {
    const rebase = asRebase(run.sequence);
    if (rebase.done !== before.done)
      throw new ReelError("overlap", "the rebase moved on while its list was being edited");
    rebase.todo = todo;
    rebase.refUpdates = withRefUpdatesOf(run.tx, todo, rebase.refUpdates);
    const problems = problemsIn(todo, rebase.doneCount > 0);
    return problems.length === 0
      ? { status: "ended" }
      : { status: "failed", error: new ReelError("invalid-argument", problems.join("\nerror: "), { exitCode: 1 }) };
  };
}
