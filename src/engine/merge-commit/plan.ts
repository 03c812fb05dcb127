// The part of a merge that runs under the lock: all of it, unless a hook or editor has a say in the commit.

import type { ByteString } from "../../bytes.js";
import { ReelError } from "../../errors.js";
import { identityFor } from "../../git/identity.js";
import { type Commit, readCommit } from "../../git/objects/commit.js";
import { EMPTY_TREE, type Oid } from "../../git/objects/object.js";
import type { RepoPath } from "../../git/paths.js";
import type { GitRepo } from "../../git/repository.js";
import { abbreviator } from "../../git/revisions/abbreviate.js";
import { graphOf } from "../../git/revisions/graph.js";
import { appendSignoff, cleanMessage } from "../../git/text/message.js";
import type { MergeInputs } from "../../history/log/events.js";
import type { Transaction } from "../../history/transaction.js";
import { findHook } from "../../programs/programs.js";
import { clearMergeState, reflogMessage, requireNoConflicts, switchTrees } from "../checkout/checkout-tree.js";
import { createCommit } from "../commit/create.js";
import { cleanupModeOf, commentCharOf } from "../commit/message.js";
import type { Signing } from "../commit/signing.js";
import { createAutostash } from "../stash/autostash.js";
import { applyMerge, requireNothingStaged } from "../three-way/apply.js";
import type { Merger } from "../three-way/merger.js";
import { mergeTrivially } from "../three-way/resolve.js";
import { AUTOSTASH_NOTES, MERGE_AUTOSTASH, shelveAutostash } from "./autostash.js";
import { independentHeads, isPassingTag, type MergeHead, resolveHeads } from "./heads.js";
import { conflictsComment, mergeMessage, mergeTagHeaders, squashMessage } from "./message.js";
import { type FastForward, fastForwardOf, type MergeReport, type MergeRequest } from "./options.js";
import { type Attempt, bestAttempt, line, strategiesFor } from "./strategies.js";
import { requireGoodSignature } from "./verification.js";

export interface MergeOutcome {
  /** `stopped` is a clean merge that waits to be committed. A squash that fast-forwards moves no ref. */
  readonly kind: "up-to-date" | "initial" | "fast-forward" | "committed" | "stopped" | "conflicted";
  readonly conflicts?: readonly RepoPath[];
}

/** A merge commit that lacks only its final message. */
export interface PendingCommit {
  readonly kind: "pending";
  readonly ours: Oid;
  readonly commit: Commit;
  readonly sign: Signing;
  /** How it was made, as in `Merge made by the 'ort' strategy.` */
  readonly summary: ByteString;
  readonly reflog: ByteString;
}

/** Git's status when a strategy could not start. */
const NOT_MERGED = 2;

export function commitMerge(tx: Transaction, pending: PendingCommit, message: ByteString): MergeReport[] {
  const from = tx.headTree;
  tx.moveHead(createCommit(tx.repo, { ...pending.commit, message }, pending.sign), pending.reflog);
  clearMergeState(tx);
  return [
    { kind: "progress", text: pending.summary },
    { kind: "changes", from, to: pending.commit.tree },
  ];
}

function requireNothingUnderWay(tx: Transaction): void {
  requireNoConflicts(tx.index, "Merging is not possible because you have unmerged files.");
  for (const [file, command] of Object.entries({ MERGE_HEAD: "merge", CHERRY_PICK_HEAD: "cherry-pick" })) {
    if (!tx.state.files.has(file)) continue;
    throw new ReelError("in-progress", `You have not concluded your ${command} (${file} exists).`, {
      hint: `Commit it first, or give it up with 'reel ${command} --abort'.`,
    });
  }
}

function startBranch(tx: Transaction, heads: readonly MergeHead[], options: MergeRequest): MergeOutcome {
  const refusal = (message: string): ReelError => new ReelError("invalid-argument", message);
  const [only, other] = heads;
  if (options.squash) throw refusal("Squash commit into empty head not supported yet");
  if (fastForwardOf(tx.repo, options) === "never")
    throw refusal("Non-fast-forward commit does not make sense into an empty head");
  if (!only || other) throw refusal("Can merge only exactly one commit into empty head");
  switchTrees(tx, EMPTY_TREE, readCommit(tx.repo.objects, only.commit).tree, "merge", 128);
  tx.moveHead(only.commit, "initial pull");
  return { kind: "initial" };
}

/** Adds to `reports` as it goes, so that they can be told even if it refuses. */
export async function planMerge(
  tx: Transaction,
  merger: Merger,
  options: MergeRequest,
  reports: MergeReport[],
): Promise<MergeOutcome | PendingCommit> {
  requireNothingUnderWay(tx);
  const { repo, head } = tx;
  const heads = independentHeads(repo, resolveHeads(repo, options.heads), head);
  if (options.verifySignatures ?? repo.config.getBoolean("merge.verifySignatures"))
    for (const { commit } of heads) reports.push({ kind: "progress", text: requireGoodSignature(repo, commit) });
  if (head === undefined) return startBranch(tx, heads, options);
  tx.setOrigHead(head);
  // An earlier squash may have left an autostash, which this merge must not overwrite or take for its own.
  if (await shelveAutostash(tx)) reports.push({ kind: "note", text: AUTOSTASH_NOTES.shelved });
  if (heads.length > 0) return new MergePlan(tx, head, heads, options, reports).run(merger);
  reports.push({ kind: "progress", text: `Already up to date.${options.squash ? " (nothing to squash)" : ""}` });
  return { kind: "up-to-date" };
}

class MergePlan {
  readonly #repo: GitRepo;
  readonly #theirs: Oid[];
  readonly #strategies: ByteString[];
  readonly #fastForward: FastForward;
  readonly #commits: boolean;

  constructor(
    private readonly tx: Transaction,
    private readonly ours: Oid,
    private readonly heads: readonly MergeHead[],
    private readonly options: MergeRequest,
    private readonly reports: MergeReport[],
  ) {
    const { repo } = tx;
    this.#repo = repo;
    this.#theirs = heads.map(({ commit }) => commit);
    this.#strategies = strategiesFor(repo, options, heads.length);
    this.#commits = !options.squash && options.commit !== false;
    const asked = fastForwardOf(repo, options);
    const needsCommit =
      this.#strategies.some((name) => name === "ours" || name === "subtree") ||
      heads.some((head) => isPassingTag(repo, head));
    this.#fastForward = needsCommit && asked === "allow" ? "never" : asked;
  }

  async run(merger: Merger): Promise<MergeOutcome | PendingCommit> {
    const { tx, ours, options, reports } = this;
    const graph = graphOf(this.#repo);
    const bases = this.#theirs.reduce((found, head) => found.flatMap((base) => graph.mergeBases(base, head)), [ours]);
    if (bases.length === 0 && !options.allowUnrelatedHistories) {
      throw new ReelError("invalid-argument", "refusing to merge unrelated histories", {
        hint: "Pass --allow-unrelated-histories if that is what you mean.",
      });
    }
    const theirs = this.#theirs.length === 1 ? this.#theirs[0] : undefined;
    const base = bases.length === 1 ? bases[0] : undefined;
    if (theirs && base === ours && this.#fastForward !== "never") return this.#moveForward(theirs);
    if (this.#fastForward === "only") throw new ReelError("not-merged", "Not possible to fast-forward, aborting.");

    this.#stashIfAsked();
    requireNothingStaged(tx, tx.headTree, "merge", NOT_MERGED);
    if (theirs && base && this.#commits && this.#strategies.every((name) => name === "resolve" || name === "octopus")) {
      const result = mergeTrivially(this.#repo, base, ours, theirs);
      reports.push(line("Trying really trivial in-index merge..."), line(result ? "Wonderful." : "Nope."));
      if (result) {
        applyMerge(tx, this.#inputsFor("resolve"), result, NOT_MERGED);
        return this.#commit(result.tree, [ours, theirs], "In-index merge");
      }
    }
    const said: MergeReport[] = [];
    const candidates = this.#strategies.map((strategy) => this.#inputsFor(strategy));
    const attempt = await bestAttempt(merger, candidates, (report) => said.push(report)).catch((error: unknown) => {
      for (const report of said) reports.push(report);
      throw error;
    });
    // What a strategy said is told only if its result can be applied.
    applyMerge(tx, attempt.inputs, attempt.result, NOT_MERGED);
    for (const report of said) reports.push(report);
    if (!attempt.result.isClean || !this.#commits) return this.#stop(attempt);

    const isSubsumed = this.#fastForward !== "never" && this.#theirs.some((head) => graph.isAncestor(ours, head));
    const summary = `Merge made by the '${attempt.inputs.strategy}' strategy.`;
    return this.#commit(attempt.result.tree, isSubsumed ? this.#theirs : [ours, ...this.#theirs], summary);
  }

  #inputsFor(strategy: ByteString): MergeInputs {
    const labels = { base: "merged common ancestors", ours: "HEAD", theirs: this.heads.map(({ name }) => name) };
    const options = this.options.strategyOptions ?? [];
    return { base: null, ours: this.ours, theirs: this.#theirs, labels, strategy, options };
  }

  #reflog(summary: ByteString): ByteString {
    const action = ["merge", ...this.heads.map(({ name }) => name)].join(" ");
    return reflogMessage(this.tx, action, summary);
  }

  #stashIfAsked(): void {
    if (!(this.options.autostash ?? this.#repo.config.getBoolean("merge.autoStash"))) return;
    const stash = createAutostash(this.tx);
    if (stash === undefined) return;
    this.tx.setStateFile(MERGE_AUTOSTASH, `${stash}\n`);
    this.tx.endStep("autostash");
    this.reports.push({ kind: "stashed", text: `Created autostash: ${abbreviator(this.#repo)(stash)}` });
  }

  #moveForward(theirs: Oid): MergeOutcome {
    const { tx, options, reports } = this;
    const abbreviate = abbreviator(this.#repo);
    const [from, to] = [tx.headTree, readCommit(this.#repo.objects, theirs).tree];
    const summary = `Fast-forward${options.message === undefined ? "" : " (no commit created; -m option ignored)"}`;
    reports.push({ kind: "progress", text: `Updating ${abbreviate(this.ours)}..${abbreviate(theirs)}` });
    this.#stashIfAsked();
    switchTrees(tx, from, to, "merge");
    clearMergeState(tx);
    reports.push({ kind: "progress", text: summary });
    if (options.squash) this.#squash();
    else tx.moveHead(theirs, this.#reflog(summary));
    reports.push({ kind: "changes", from, to });
    return { kind: "fast-forward" };
  }

  #squash(): void {
    this.tx.setStateFile("SQUASH_MSG", squashMessage(this.#repo, this.ours, this.heads));
    this.reports.push(line("Squash commit -- not updating HEAD"));
  }

  #writeMergeState(message: ByteString): void {
    this.tx.setStateFile("MERGE_HEAD", this.heads.map(({ object }) => `${object}\n`).join(""));
    this.tx.setStateFile("MERGE_MODE", this.#fastForward === "never" ? "no-ff" : "");
    this.tx.setStateFile("MERGE_MSG", `${message}\n`);
  }

  #stop({ result }: Attempt): MergeOutcome {
    const { tx, options, reports } = this;
    if (options.squash) this.#squash();
    else this.#writeMergeState(mergeMessage(this.#repo, this.ours, this.heads, options, tx.branch));
    const conflicts = [...result.conflicts.keys()];
    if (result.isClean) {
      reports.push({ kind: "note", text: "Automatic merge went well; stopped before committing as requested" });
    } else {
      const comment = conflictsComment(this.#repo, conflicts, options.cleanup);
      tx.setStateFile("MERGE_MSG", (tx.state.files.get("MERGE_MSG") ?? "") + comment);
      reports.push(line("Automatic merge failed; fix conflicts and then commit the result."));
    }
    if (tx.state.files.has(MERGE_AUTOSTASH))
      reports.push({ kind: "note", text: "Your local changes come back when the merge is committed or aborted." });
    return { kind: result.isClean ? "stopped" : "conflicted", conflicts };
  }

  #commit(tree: Oid, parents: readonly Oid[], summary: ByteString): MergeOutcome | PendingCommit {
    const { tx, options } = this;
    const repo = this.#repo;
    const author = identityFor("author", repo.config, repo.environment);
    const committer = identityFor("committer", repo.config, repo.environment);
    const draft = mergeMessage(this.#repo, this.ours, this.heads, options, tx.branch);
    const commit = {
      tree,
      parents,
      author,
      committer,
      message: draft,
      extraHeaders: mergeTagHeaders(repo, this.heads),
    };
    const reflog = this.#reflog(summary);
    const pending: PendingCommit = { kind: "pending", ours: this.ours, commit, sign: options.sign, summary, reflog };

    const hooks = ["prepare-commit-msg", ...(options.noVerify ? [] : ["pre-merge-commit", "commit-msg"])];
    const comment = commentCharOf(repo, draft);
    const signed = options.signoff ? appendSignoff(draft, committer, comment, repo.config) : draft;
    const message = cleanMessage(signed, cleanupModeOf(repo, options.cleanup, false), comment);
    if (options.terminal?.edit || message === "" || hooks.some((name) => findHook(repo, name))) {
      this.#writeMergeState(draft);
      return pending;
    }
    this.reports.push(...commitMerge(tx, pending, message));
    return { kind: "committed" };
  }
}
