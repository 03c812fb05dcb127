// What the engine's operations return, in the library's own lasting shapes.

import type { FileChange } from "../../diff/renames/detect.js";
import { percent } from "../../diff/renames/threshold.js";
import type { Signature } from "../../git/identity.js";
import { readCommitAsUtf8 } from "../../git/objects/commit.js";
import type { Oid } from "../../git/objects/object.js";
import type { GitRepo } from "../../git/repository.js";
import { formatPosition } from "../../history/log/records.js";
import type { Restored } from "../../history/reverse/reversal.js";
import { STASH_REF } from "../../history/state/state-files.js";
import { operationsInProgress } from "../in-progress.js";
import type { Reversed } from "../operations/undo.js";
import type { Status as EngineStatus } from "../reading/status.js";
import type { Unstashed as EngineUnstashed } from "../stash/apply.js";
import type { Transfer } from "./notices.js";
import type { Change, Commit, Outcome, PutBack, RefUpdate, Reversal, Status, Unstashed } from "./results.js";

export function changeOf({ path, before, after, source }: FileChange): Change {
  if (!source) return { kind: before && after ? "modified" : after ? "added" : "deleted", path };
  const kind = source.kind === "rename" ? "renamed" : "copied";
  return { kind, path, from: source.path, similarity: percent(source.score) };
}

export function statusOf({ branch, base, staged, unstaged, conflicts, untracked, stateFiles }: EngineStatus): Status {
  return {
    branch: branch?.replace(/^refs\/heads\//, "") ?? null,
    head: base ?? null,
    staged: staged.map(changeOf),
    unstaged: unstaged.map(changeOf),
    conflicts: conflicts.map(({ path }) => path),
    untracked,
    inProgress: operationsInProgress(stateFiles),
  };
}

export function commitOf({ objects }: GitRepo, id: Oid): Commit {
  const { parents, message, author, committer } = readCommitAsUtf8(objects, id);
  const dated = ({ name, email, when }: Signature): Commit["author"] => ({
    name,
    email,
    time: new Date(when.seconds * 1000),
  });
  return { id, parents, message, author: dated(author), committer: dated(committer) };
}

export function outcomeOf(repo: GitRepo, status: Outcome["status"]): Outcome {
  // An autostash that could not be applied cleanly goes to the top of the list.
  const mayConflict = status === "conflict" || repo.refs.readReflog(STASH_REF).at(-1)?.message === "autostash";
  const conflicts = mayConflict ? repo.readIndex().unmergedPaths() : [];
  return { status, head: repo.refs.resolve("HEAD") ?? null, conflicts };
}

export function unstashedOf({ merge, hasTrackedChanges, blocked, isComplete, dropped }: EngineUnstashed): Unstashed {
  return {
    status: isComplete ? "done" : merge.isClean ? "blocked" : "conflict",
    conflicts: [...merge.conflicts.keys()],
    blocked,
    messages: [...(hasTrackedChanges ? [] : ["Already up to date."]), ...merge.messages.map(({ text }) => text)],
    dropped: dropped ? { name: dropped.name, id: dropped.oid } : null,
  };
}

export function isRefused({ change }: Pick<Transfer, "change">): boolean {
  return change === "rejected" || change === "declined";
}

export function updatesOf(transfers: readonly Transfer[]): RefUpdate[] {
  return transfers.flatMap(({ destination, from, to, change, reason }) => {
    const refusal = isRefused({ change }) ? (reason ?? change) : null;
    return destination === null || change === "none" ? [] : { ref: destination, from, to, refusal };
  });
}

export function putBackOf({ operation, refs, indexPaths, files, overlaps: _, ...rest }: Restored): PutBack {
  return {
    recordedAs: operation,
    refs: refs.map(({ name }) => name).sort(),
    moves: refs.map(({ name, from, to }) => ({ ref: name, from, to })),
    indexPaths: indexPaths.toSorted(),
    files: files.toSorted(),
    ...rest,
  };
}

export function reversalOf({ operation, step, restored, strandedBlobs = [] }: Reversed): Reversal {
  const { id, origin, command, args, program, time } = operation;
  const steps = operation.steps.map(({ label, events, ...position }) => ({
    cursor: formatPosition(position),
    label,
    events,
  }));
  return {
    ...putBackOf(restored),
    operation: id,
    step: step ? formatPosition(step) : null,
    strandedBlobs,
    recorded: { origin, command, args, ...(program !== undefined && { program }), time: new Date(time), steps },
  };
}
