// Makes the commit for a line: in memory if it can, and through `commit` if an editor or a hook must run.
import { type ByteString, splitLines } from "../../bytes.js";
import { ReelError } from "../../errors.js";
import { now } from "../../git/dates.js";
import { identityFor, type Signature } from "../../git/identity.js";
import { readCommit } from "../../git/objects/commit.js";
import type { Oid } from "../../git/objects/object.js";
import { cleanMessage } from "../../git/text/message.js";
import { findHook } from "../../programs/programs.js";
import { clearMergeState } from "../checkout/checkout-tree.js";
import { commit } from "../commit/commit.js";
import { createCommit } from "../commit/create.js";
import { cleanupModeOf, commentCharOf } from "../commit/message.js";
import type { Next, Run, RunStart } from "./run.js";
import type { Rebase, Sequence, Stop } from "./state.js";
import { isFixup, nextAction } from "./todo.js";

export interface CommitRequest {
  readonly message: ByteString;
  /** Unless given, the user; or when amending, HEAD's author. */
  readonly author?: Signature | undefined;
  readonly amend?: boolean;
  readonly edit?: boolean | undefined;
  /** Whether the pre-commit and commit-msg hooks have a say. */
  readonly verify?: boolean;
  /** Unless given, an edited message loses its comments, and any other stays as it is. */
  readonly cleanup?: ByteString | undefined;
  /** What the prepare-commit-msg hook is told of the message. */
  readonly source?: readonly ByteString[];
  readonly reflogAction: ByteString;
  /** The commit that this one replaces. */
  readonly original?: Oid | undefined;
}

/** Commits the index, then goes on with `then`. */
export function commitIndex(
  run: Run,
  sequence: Sequence,
  request: CommitRequest,
  then: RunStart,
): Next | Promise<Next> {
  const { tx, repo, context } = run;
  const { options } = sequence;
  const { amend = false, edit = false, reflogAction } = request;
  const head = tx.head === undefined ? undefined : readCommit(repo.objects, tx.head);
  const isRoot = sequence.kind === "rebase" && tx.head === sequence.newRoot;
  const known =
    request.author ?? (amend ? head?.author : undefined) ?? identityFor("author", repo.config, repo.environment);
  const author = options.resetAuthorDate ? { ...known, when: now(repo.environment) } : known;
  const user = identityFor("committer", repo.config, repo.environment);
  const committer = options.committerDateIsAuthorDate ? { ...user, when: author.when } : user;
  const tidies = options.signoff || options.recordOrigin;
  const cleanup =
    request.cleanup ??
    options.cleanup ??
    repo.config.get("commit.cleanup") ??
    (edit ? "strip" : tidies ? "whitespace" : "verbatim");
  const showsSummary = sequence.kind === "picks" || edit;

  if (!edit && !request.verify && !["prepare-commit-msg", "post-commit"].some((hook) => findHook(repo, hook))) {
    const merged = splitLines(tx.state.files.get("MERGE_HEAD") ?? "");
    const parents = amend && head ? head.parents : [...(tx.head === undefined || isRoot ? [] : [tx.head]), ...merged];
    const message = cleanMessage(request.message, cleanupModeOf(repo, cleanup, false), commentCharOf(repo));
    const extraHeaders = amend && head ? head.extraHeaders : [];
    const made = { tree: tx.state.index.tree, parents, author, committer, message, extraHeaders };
    const created = createCommit(repo, made, options.sign);
    tx.moveHead(created, `${reflogAction}: ${splitLines(message)[0] ?? ""}`);
    clearMergeState(tx);
    if (showsSummary) run.notices.push({ kind: "committed", commit: created, hasEarlierDate: true });
    return then(run);
  }

  // While the editor or a hook runs, the state is that of a stop at a conflict, so --continue works if either fails.
  const stop: Stop = { commit: request.original, message: request.message, author, amend: amend ? tx.head : undefined };
  if (sequence.kind === "rebase") stopAt(run, sequence, stop);
  const source = request.source ?? (edit && sequence.kind === "picks" ? ["merge"] : undefined);
  const unlocked = async (): Promise<RunStart> => {
    try {
      const { oid } = await commit(repo, context.invocation, {
        message: request.message,
        edit,
        cleanup,
        amend,
        sign: options.sign,
        allowEmpty: true,
        allowEmptyMessage: !edit,
        noVerify: !request.verify,
        replay: { author, committer, reflogAction, isRoot, source },
        describe: context.terminal?.describe,
      });
      const hasEarlierDate = amend || tx.state.files.has("CHERRY_PICK_HEAD");
      if (oid && showsSummary) await context.onNotice?.({ kind: "committed", commit: oid, hasEarlierDate });
    } catch (error) {
      if (error instanceof ReelError) return () => ({ status: "failed", error });
      throw error;
    }
    return (resumed) => {
      if (resumed.sequence?.kind === "rebase") stopAt(resumed, resumed.sequence, {});
      return then(resumed);
    };
  };
  return { unlocked };
}

export function stopAt({ tx }: Run, rebase: Rebase, stop: Stop): void {
  rebase.stop = stop;
  tx.setStateFile("REBASE_HEAD", stop.commit === undefined ? null : `${stop.commit}\n`);
}

/** Notes that HEAD replaces `original`; or will, once the fixups that follow have been folded in. */
export function noteRewritten({ tx, sequence }: Run, original: Oid | undefined): undefined {
  if (sequence?.kind !== "rebase") return;
  sequence.awaitingRewrite = [...sequence.awaitingRewrite, ...(original ? [original] : [])];
  if (isFixup(nextAction(sequence.todo))) return;
  sequence.rewritten += sequence.awaitingRewrite.map((old) => `${old} ${tx.head}\n`).join("");
  sequence.awaitingRewrite = [];
}
