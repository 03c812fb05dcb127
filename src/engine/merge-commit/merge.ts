import type { ByteString } from "../../bytes.js";
import { hasCode, ReelError } from "../../errors.js";
import type { GitRepo } from "../../git/repository.js";
import { type Invocation, transact } from "../../history/transact.js";
import { exists } from "../../system/disk.js";
import { clearMergeState } from "../checkout/checkout-tree.js";
import { moveHeadForReset, resetMerge } from "../checkout/reset.js";
import { cleanupModeOf, composeMessage } from "../commit/message.js";
import { consultHook, runHook } from "../hooks.js";
import { Merger, requireStrategy } from "../three-way/merger.js";
import {
  AUTOSTASH_NOTES,
  type AutostashFate,
  MERGE_AUTOSTASH,
  restoreAutostash,
  shelveAutostash,
} from "./autostash.js";
import { fastForwardOf, type MergeOptions, type MergeReport } from "./options.js";
import { commitMerge, type MergeOutcome, type PendingCommit, planMerge } from "./plan.js";

function requireConsistent(repo: GitRepo, options: MergeOptions): void {
  for (const name of options.strategies ?? []) requireStrategy(name);
  cleanupModeOf(repo, options.cleanup, false);
  const rival = fastForwardOf(repo, options) === "never" ? "--no-ff" : options.commit ? "--commit" : undefined;
  if (options.squash && rival)
    throw new ReelError("invalid-argument", `options '--squash' and '${rival}' cannot be used together`);
}

async function tell({ onReport }: MergeOptions, reports: readonly MergeReport[]): Promise<void> {
  for (const report of reports) await onReport?.(report);
}

/** Merges as one operation, however often hooks and the editor make it leave the lock. A conflict is an outcome. */
export async function merge(repo: GitRepo, command: Invocation, options: MergeOptions): Promise<MergeOutcome> {
  repo.requireWorkTree();
  requireConsistent(repo, options);
  const invocation = { continuation: {}, ...command };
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
  return outcome;
}

interface Stage<Outcome> {
  readonly outcome: Outcome;
  readonly reports: readonly MergeReport[];
}

async function begin(
  repo: GitRepo,
  invocation: Invocation,
  options: MergeOptions,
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

async function finalMessage(repo: GitRepo, { commit }: PendingCommit, options: MergeOptions): Promise<ByteString> {
  const { edit = false, cleanup, noVerify } = options;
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
  options: MergeOptions,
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
  options: MergeOptions,
): Promise<void> {
  const isFinished = kind === "fast-forward" || kind === "committed";
  if (isFinished || (options.squash && kind !== "up-to-date"))
    await runHook(repo, "post-merge", [options.squash ? "1" : "0"]);
  if (!isFinished || !exists(`${repo.gitDir}/${MERGE_AUTOSTASH}`)) return;
  const fate = await transact(repo, invocation, restoreAutostash);
  if (fate) await tell(options, [{ kind: "note", text: AUTOSTASH_NOTES[fate] }]);
}

/** Goes back to before the merge. Edits to files that it did not touch stay. */
export function abortMerge(repo: GitRepo, invocation: Invocation): Promise<AutostashFate | undefined> {
  repo.requireWorkTree();
  return transact(repo, invocation, (tx) => {
    if (!tx.state.files.has("MERGE_HEAD"))
      throw new ReelError("nothing-to-do", "There is no merge to abort (MERGE_HEAD missing).");
    resetMerge(tx, tx.headTree);
    if (tx.head !== undefined) moveHeadForReset(tx, tx.head, "HEAD");
    clearMergeState(tx);
    return restoreAutostash(tx);
  });
}

/** Forgets the merge, and leaves the index and the files as they are. Returns whether an autostash was shelved. */
export function quitMerge(repo: GitRepo, invocation: Invocation): Promise<boolean> {
  return transact(repo, invocation, (tx) => {
    for (const name of ["MERGE_HEAD", "MERGE_MSG", "MERGE_MODE", "MERGE_RR", "AUTO_MERGE"]) tx.setStateFile(name, null);
    return shelveAutostash(tx);
  });
}
