// The lines that replay one commit: pick, reword, edit, squash, fixup and revert.

import type { ByteString } from "../../bytes.js";
import { ReelError } from "../../errors.js";
import { identityFor } from "../../git/identity.js";
import { type Commit, readCommit, readCommitAsUtf8, treeOfCommit } from "../../git/objects/commit.js";
import type { Oid } from "../../git/objects/object.js";
import type { GitRepo } from "../../git/repository.js";
import { abbreviator } from "../../git/revisions/abbreviate.js";
import { appendSignoff, appendTrailer } from "../../git/text/message.js";
import type { MergeInputs } from "../../history/log/events.js";
import type { MergeResult } from "../../merge/result.js";
import { commentCharOf } from "../commit/message.js";
import { conflictsComment } from "../merge-commit/message.js";
import { advanceTo, applyMerge, requireNothingStaged } from "../three-way/apply.js";
import { type CommitRequest, commitIndex, noteRewritten, stopAt } from "./committing.js";
import { extendChain } from "./fixups.js";
import type { Next, Run, RunStart } from "./run.js";
import type { Rebase, ReplayOptions, Sequence } from "./state.js";
import { isFixup, nextAction, type PickLine } from "./todo.js";

/** A line, its commit, and the parent from which that commit's change is measured. */
interface Picked {
  readonly line: PickLine;
  readonly original: Commit;
  readonly parent: Oid | undefined;
}

export async function runPick(run: Run, sequence: Sequence, line: PickLine): Promise<Next> {
  const { tx, repo } = run;
  const { options } = sequence;
  const original = readCommitAsUtf8(repo.objects, line.commit);
  const parent = parentToMeasureFrom(line, original, options);
  const isUnborn = tx.head === undefined || (sequence.kind === "rebase" && tx.head === sequence.newRoot);
  if (isUnborn && isFixup(line)) throw new ReelError("invalid-argument", "cannot fixup root commit");
  if (!options.noCommit) requireNothingStaged(tx, tx.headTree, run.action());

  const afterwards = afterPick(line);
  const mayReuse = options.fastForward && !isFixup(line) && line.command !== "revert";
  if (mayReuse && parent === (isUnborn ? undefined : tx.head)) {
    fastForward(run, line.commit);
    return afterwards(run);
  }

  const result = await mergeChange(run, options, { line, original, parent });
  if (sequence.kind === "picks" || !result.isClean) run.tellOfMerge(result);
  const request =
    sequence.kind === "rebase" && isFixup(line)
      ? foldIn(run, sequence, line, original)
      : plainRequest(run, options, { line, original, parent });
  const stop = (reason: "conflict" | "empty"): Next => {
    const combined = sequence.kind === "rebase" && isFixup(line) ? sequence.fixups?.combined : undefined;
    const note = result.isClean ? "" : conflictsComment(repo, result.conflicts.keys(), options.cleanup);
    const message = combined ?? request.message + note;
    tx.setStateFile("MERGE_MSG", message);
    if (sequence.kind === "rebase")
      stopAt(run, sequence, {
        commit: line.commit,
        message,
        // Git needs an author to go on, even where the commit that is amended keeps its own.
        author: request.author ?? (tx.head ? readCommit(repo.objects, tx.head).author : undefined),
        amend: request.amend ? tx.head : undefined,
      });
    return { status: "stopped", reason, line };
  };
  const markAsPending = (): void =>
    tx.setStateFile(line.command === "revert" ? "REVERT_HEAD" : "CHERRY_PICK_HEAD", `${line.commit}\n`);

  if (sequence.kind === "picks" && (!options.noCommit || line.command === "revert")) markAsPending();
  if (!result.isClean) return stop("conflict");
  if (sequence.kind === "picks") tx.setStateFile("MERGE_MSG", request.message);
  if (options.noCommit) return undefined;

  const changesNothing = result.tree === tx.headTree;
  const wasEmpty = original.tree === treeOfCommit(repo.objects, original.parents[0]);
  const ifEmptyBefore = options.allowEmpty || options.empty === "keep" ? "keep" : "stop";
  const fate = !changesNothing ? "commit" : wasEmpty ? ifEmptyBefore : options.empty;
  if (fate === "drop") {
    run.notices.push({ kind: "dropped", commit: line.commit });
    for (const name of ["CHERRY_PICK_HEAD", "MERGE_MSG"]) tx.setStateFile(name, null);
    // If the dropped commit was the last of several fixups, their combined message still has to be tidied.
    if (!request.amend || isFixup(nextAction(sequence.todo))) return noteRewritten(run, line.commit);
  }
  const below =
    request.amend && tx.head ? treeOfCommit(repo.objects, readCommit(repo.objects, tx.head).parents[0]) : tx.headTree;
  if (fate !== "keep" && fate !== "drop" && result.tree === below) {
    if (line.command === "revert") tx.setStateFile("REVERT_HEAD", null);
    else if (!request.amend) markAsPending();
    return stop("empty");
  }
  return commitIndex(run, sequence, request, afterwards);
}

export function fastForward(run: Run, commit: Oid): void {
  advanceTo(run.tx, treeOfCommit(run.repo.objects, commit));
  run.tx.moveHead(commit, `${run.action()}: fast-forward`);
}

/** Opens the editor on HEAD's message. */
export function rewordHead(run: Run, rebase: Rebase, command: string, original: Oid | undefined): Next | Promise<Next> {
  const { message } = readCommitAsUtf8(run.repo.objects, run.tx.head ?? rebase.onto);
  const request = { message, amend: true, edit: true, verify: true, reflogAction: run.action(command), original };
  return commitIndex(run, rebase, { ...request, source: ["commit", "HEAD"] }, (next) => noteRewritten(next, original));
}

/** What a line still has to do once its commit is made. */
function afterPick(line: PickLine): RunStart {
  return (run) => {
    const { sequence, tx } = run;
    if (sequence?.kind !== "rebase") return undefined;
    if (!isFixup(nextAction(sequence.todo))) sequence.fixups = undefined;
    if (line.command === "reword") return rewordHead(run, sequence, line.command, line.commit);
    if (line.command !== "edit") return noteRewritten(run, line.commit);
    const { message, author } = readCommitAsUtf8(run.repo.objects, line.commit);
    stopAt(run, sequence, { commit: line.commit, message, author, amend: tx.head });
    return { status: "stopped", reason: "edit", line };
  };
}

function parentToMeasureFrom({ commit }: PickLine, { parents }: Commit, { mainline }: ReplayOptions): Oid | undefined {
  if (parents.length > 1 && mainline === undefined) {
    throw new ReelError("invalid-argument", `commit ${commit} is a merge but no -m option was given.`);
  }
  if (parents.length > 0 && (mainline ?? 1) > parents.length) {
    throw new ReelError("invalid-argument", `commit ${commit} does not have parent ${mainline}`);
  }
  return parents[(mainline ?? 1) - 1];
}

function firstLine(message: ByteString): ByteString {
  return /^(?:[ \t\r]*\n)*([^\n]*)/.exec(message)?.[1] ?? "";
}

async function mergeChange(run: Run, options: ReplayOptions, { line, original, parent }: Picked): Promise<MergeResult> {
  const { tx, repo } = run;
  const label = `${abbreviator(repo)(line.commit)} (${firstLine(original.message)})`;
  const after = { tree: original.tree, label };
  const before = {
    tree: treeOfCommit(repo.objects, parent),
    label: parent === undefined ? "(empty tree)" : `parent of ${label}`,
  };
  const [base, theirs] = line.command === "revert" ? [after, before] : [before, after];
  const inputs: MergeInputs = {
    base: base.tree,
    ours: tx.state.index.tree,
    theirs: [theirs.tree],
    labels: { base: base.label, ours: "HEAD", theirs: [theirs.label] },
    strategy: options.strategy ?? null,
    options: options.strategyOptions,
  };
  const result = await run.context.merger.merge(inputs);
  applyMerge(tx, inputs, result);
  return result;
}

function signOff({ config, environment }: GitRepo, options: ReplayOptions, message: ByteString): ByteString {
  return options.signoff ? appendSignoff(message, identityFor("committer", config, environment), "#", config) : message;
}

function plainRequest(run: Run, options: ReplayOptions, { line, original, parent }: Picked): CommitRequest {
  const isRevert = line.command === "revert";
  let message = isRevert
    ? revertMessage(line.commit, original, parent)
    : original.message.replace(/^(?:[ \t\r]*\n)+/, "");
  if (options.recordOrigin && !isRevert)
    message = appendTrailer(message, `(cherry picked from commit ${line.commit})`, run.repo.config);
  return {
    message: signOff(run.repo, options, message),
    author: isRevert ? undefined : original.author,
    edit: options.edit,
    reflogAction: run.action(line.command),
    original: line.commit,
  };
}

function revertMessage(commit: Oid, { message, parents }: Commit, parent: Oid | undefined): ByteString {
  const subject = firstLine(message);
  const title = /^Revert "(?!Revert ")/.test(subject)
    ? `Reapply ${subject.slice("Revert ".length)}`
    : `Revert "${subject}"`;
  return `${title}\n\nThis reverts commit ${commit}${parents.length > 1 ? `, reversing\nchanges made to ${parent}` : ""}.\n`;
}

/** Each fixup amends HEAD with the messages so far; the last one of a chain settles the message. */
function foldIn(run: Run, rebase: Rebase, line: PickLine, original: Commit): CommitRequest {
  const { repo, tx } = run;
  const chain = extendChain(rebase.fixups, line, {
    head: readCommitAsUtf8(repo.objects, tx.head ?? rebase.onto).message,
    own: original.message,
    comment: commentCharOf(repo),
    signOff: (message) => signOff(repo, rebase.options, message),
  });
  rebase.fixups = chain;
  const request = { amend: true, reflogAction: run.action(line.command), original: line.commit };
  if (isFixup(nextAction(rebase.todo))) return { ...request, message: chain.combined, cleanup: "verbatim" };
  return chain.settled === undefined
    ? { ...request, message: chain.combined, edit: true }
    : { ...request, message: chain.settled, cleanup: "verbatim" };
}
