// The ways in which a rebase ends.
import { type ByteString, splitLines } from "../../bytes.js";
import { ReelError } from "../../errors.js";
import { type Oid, ZERO_OID } from "../../git/objects/object.js";
import { shortRefName } from "../../git/refs/names.js";
import { findHook } from "../../programs/programs.js";
import { copyNotes } from "../commit/copy-notes.js";
import { runHook } from "../hooks.js";
import { applyAutostash } from "../stash/autostash.js";
import { LABEL_REFS } from "./branching.js";
import type { Next, Run, SequenceOutcome } from "./run.js";
import type { Rebase } from "./state.js";

export async function reapplyAutostash(run: Run, stash: Oid | undefined): Promise<void> {
  if (stash !== undefined) run.notices.push({ kind: "autostash", state: await applyAutostash(run.tx, stash), stash });
}

/** Removes all trace of the rebase. */
export function forgetRebase(run: Run): void {
  const { tx } = run;
  for (const ref of [...tx.state.refs.keys()]) if (ref.startsWith(LABEL_REFS)) tx.deleteRef(ref);
  for (const name of [...tx.state.files.keys()])
    if (/^(?:rebase-apply\/|REBASE_HEAD$|AUTO_MERGE$)/.test(name)) tx.setStateFile(name, null);
  run.sequence = undefined;
}

export async function finishRebase(run: Run, rebase: Rebase): Promise<Next> {
  const { tx, repo } = run;
  const { branch, rewritten } = rebase;
  run.label = "finish the rebase";
  if (branch !== undefined && tx.head !== undefined) {
    if (tx.state.refs.get(branch) !== rebase.origHead) return { status: "failed", error: movedMeanwhile(branch) };
    tx.moveRef(branch, tx.head, `${run.action("finish")}: ${branch} onto ${rebase.onto}`);
    tx.switchHead(`ref: ${branch}`, `${run.action("finish")}: returning to ${branch}`);
  }
  const [updatedRefs, failedRefs]: [ByteString[], ByteString[]] = [[], []];
  for (const { ref, before, after } of rebase.refUpdates.filter((update) => update.after !== ZERO_OID)) {
    if ((tx.state.refs.get(ref) ?? ZERO_OID) !== before) failedRefs.push(ref);
    else {
      tx.moveRef(ref, after, "rewritten during rebase");
      updatedRefs.push(ref);
    }
  }
  copyNotes(
    tx,
    "rebase",
    splitLines(rewritten).map((line) => line.split(" ")),
  );
  forgetRebase(run);
  await reapplyAutostash(run, rebase.autostash);

  const outcome: SequenceOutcome = { status: "finished", branch, updatedRefs: updatedRefs.sort(), failedRefs };
  if (rewritten === "" || !findHook(repo, "post-rewrite")) return outcome;
  return { unlocked: () => runHook(repo, "post-rewrite", ["rebase"], { input: rewritten }).then(() => () => outcome) };
}

function movedMeanwhile(branch: ByteString): ReelError {
  return new ReelError("overlap", `'${shortRefName(branch)}' has moved since the rebase began`, {
    hint: "The result is at HEAD. Keep it with 'reel rebase --quit' and 'reel switch -c <name>'.",
    exitCode: 1,
  });
}
