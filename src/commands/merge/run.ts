import type { ByteString } from "../../bytes.js";
import { inCommitEncoding } from "../../engine/api/commit-encoding.js";
import { outcomeOf } from "../../engine/api/convert.js";
import type { Notice } from "../../engine/api/notices.js";
import type { MergeOptions } from "../../engine/api/options.js";
import type { Outcome } from "../../engine/api/results.js";
import type { Scope } from "../../engine/api/scope.js";
import { cleanupModeOf, composeMessage } from "../../engine/commit/message.js";
import { consultHook, runHook } from "../../engine/hooks.js";
import { AUTOSTASH_NOTES, MERGE_AUTOSTASH } from "../../engine/merge-commit/autostash.js";
import { fastForwardOf, type MergeReport, type MergeRequest } from "../../engine/merge-commit/options.js";
import { commitMerge, type MergeOutcome, type PendingCommit, planMerge } from "../../engine/merge-commit/plan.js";
import { restoreAutostash } from "../../engine/merge-commit/restore-autostash.js";
import { Merger, requireStrategy } from "../../engine/three-way/merger.js";
import { hasCode, ReelError } from "../../errors.js";
import type { GitRepo } from "../../git/repository.js";
import { type Invocation, transact } from "../../history/transact.js";
import { exists } from "../../system/disk.js";

function requireConsistent(repo: GitRepo, options: MergeRequest): void {
  for (const name of options.strategies ?? []) requireStrategy(name);
  cleanupModeOf(repo, options.cleanup, false);
  const rival = fastForwardOf(repo, options) === "never" ? "--no-ff" : options.commit ? "--commit" : undefined;
  if (options.squash && rival)
    throw new ReelError("invalid-argument", `options '--squash' and '${rival}' cannot be used together`);
}

const LEVELS = { progress: "progress", line: "result", stashed: "result", note: "advice" } as const;

function noticeOf(report: MergeReport): Notice {
  return report.kind === "changes"
    ? { kind: "merged", from: report.from, to: report.to }
    : { kind: "message", level: LEVELS[report.kind], text: report.text };
}

/** Called before the next hook or editor runs, and with no lock held. */
async function tell({ onNotice }: MergeRequest, reports: readonly MergeReport[]): Promise<void> {
  for (const report of reports) await onNotice?.(noticeOf(report));
}

/** Merges as one operation, however often hooks and the editor make it leave the lock. A conflict is an outcome. */
export async function merge(
  scope: Scope,
  revisions: ByteString | readonly ByteString[] | undefined,
  given: MergeOptions,
): Promise<Outcome> {
  const { repo } = scope;
  const invocation = { continuation: {}, ...scope.invocation };
  const options = { ...given, heads: [revisions ?? []].flat(), message: inCommitEncoding(scope, given.message) };
  repo.requireWorkTree();
  requireConsistent(repo, options);
  const begun = await begin(repo, invocation, options);
  const { outcome, reports } =
    begun.outcome.kind === "pending"
      ? await conclude(repo, invocation, begun.outcome, begun.reports, options)
      : { outcome: begun.outcome, reports: begun.reports };
  try {
    await tell(options, reports);
  } finally {
    // Even if nobody reads the output any more, the local changes must come back.
    await wrapUp(repo, invocation, outcome, options);
  }
  const { kind } = outcome;
  return outcomeOf(
    repo,
    kind === "conflicted" ? "conflict" : kind === "up-to-date" || kind === "stopped" ? kind : "done",
  );
}

interface Stage<Result> {
  readonly outcome: Result;
  readonly reports: readonly MergeReport[];
}

async function begin(
  repo: GitRepo,
  invocation: Invocation,
  options: MergeRequest,
): Promise<Stage<MergeOutcome | PendingCommit>> {
  const merger = new Merger(repo, invocation.monitor);
  let reports: MergeReport[] = [];
  try {
    const outcome = await transact(repo, invocation, (tx) => {
      reports = [];
      return planMerge(tx, merger, options, reports);
    });
    return { outcome, reports };
  } catch (error) {
    // A refusal stashes and finishes nothing, so only what led up to it is true.
    const attempts = reports.filter(({ kind }) => kind === "progress" || kind === "line");
    if (hasCode(error, "local-changes", "unmerged") && !reports.some(({ kind }) => kind === "changes"))
      await tell(options, attempts);
    throw error;
  } finally {
    await merger.close();
  }
}

async function finalMessage(repo: GitRepo, { commit }: PendingCommit, options: MergeRequest): Promise<ByteString> {
  const { cleanup, noVerify } = options;
  const edit = options.terminal?.edit ?? false;
  const variables = { GIT_INDEX_FILE: repo.indexPath, ...(!edit && { GIT_EDITOR: ":" }) };
  try {
    if (!noVerify) await consultHook(repo, "pre-merge-commit", [], { variables });
    const signoff = options.signoff ? commit.committer : undefined;
    const draft = { text: commit.message, source: ["merge"], isUntidied: true };
    return await composeMessage(repo, draft, {
      edit,
      cleanup,
      signoff,
      verify: !noVerify,
      variables,
      file: "MERGE_MSG",
    });
  } catch (error) {
    if (!hasCode(error, "hook-failed", "empty-message")) throw error;
    const hint = "Not committing merge; use 'reel commit' to complete the merge.";
    throw new ReelError(error.code, error.rawMessage, { hint, exitCode: 1 });
  }
}

async function conclude(
  repo: GitRepo,
  invocation: Invocation,
  pending: PendingCommit,
  earlier: readonly MergeReport[],
  options: MergeRequest,
): Promise<Stage<MergeOutcome>> {
  await tell(options, earlier);
  const message = await finalMessage(repo, pending, options).catch(async (error: unknown) => {
    // What the editor left in MERGE_MSG belongs to this operation, and must not pass for another program's work.
    await transact(repo, invocation, () => {});
    throw error;
  });
  const reports = await transact(repo, invocation, (tx) => {
    if (tx.head === pending.ours && tx.state.files.has("MERGE_HEAD")) return commitMerge(tx, pending, message);
    throw new ReelError("overlap", "the merge was ended by another command while its message was being prepared", {
      hint: "Nothing more was committed. Your message is in .git/COMMIT_EDITMSG.",
    });
  });
  return { outcome: { kind: "committed" }, reports };
}

async function wrapUp(
  repo: GitRepo,
  invocation: Invocation,
  { kind }: MergeOutcome,
  options: MergeRequest,
): Promise<void> {
  const isFinished = kind === "fast-forward" || kind === "committed";
  if (isFinished || (options.squash && kind !== "up-to-date"))
    await runHook(repo, "post-merge", [options.squash ? "1" : "0"]);
  if (!isFinished || !exists(`${repo.gitDir}/${MERGE_AUTOSTASH}`)) return;
  const fate = await transact(repo, invocation, restoreAutostash);
  if (fate) await tell(options, [{ kind: "note", text: AUTOSTASH_NOTES[fate] }]);
}
