// The lines that shape history: label, reset, merge and update-ref.

import type { ByteString } from "../../bytes.js";
import { ReelError } from "../../errors.js";
import { identityFor } from "../../git/identity.js";
import { readCommitAsUtf8, treeOfCommit } from "../../git/objects/commit.js";
import { EMPTY_TREE, type Oid, ZERO_OID } from "../../git/objects/object.js";
import type { GitRepo } from "../../git/repository.js";
import { graphOf } from "../../git/revisions/graph.js";
import type { MergeInputs } from "../../history/log/events.js";
import { createCommit } from "../commit/create.js";
import { conflictsComment } from "../merge-commit/message.js";
import { advanceTo, applyMerge, requireNothingStaged } from "../three-way/apply.js";
import { commitIndex, noteRewritten, stopAt } from "./committing.js";
import { fastForward, rewordHead } from "./pick.js";
import { type Next, type Run, todoSyntax } from "./run.js";
import type { Rebase } from "./state.js";
import type { MergeLine } from "./todo.js";

export const LABEL_REFS = "refs/rewritten/";
export const NEW_ROOT = "[new root]";

export function createNewRoot(repo: GitRepo): Oid {
  const { config, environment } = repo;
  const author = identityFor("author", config, environment);
  const committer = identityFor("committer", config, environment);
  repo.objects.write("tree", Buffer.alloc(0));
  return createCommit(repo, { tree: EMPTY_TREE, parents: [], author, committer, message: "", extraHeaders: [] }, false);
}

function headOf({ tx }: Run, rebase: Rebase): Oid {
  return tx.head ?? rebase.onto;
}

export function runLabel(run: Run, rebase: Rebase, name: ByteString): undefined {
  const ref = LABEL_REFS + name;
  run.tx.moveRef(ref, headOf(run, rebase), `${run.action("label")} '${name}'`);
  // Git deletes the labels in this list when it is the one to finish.
  const list = "rebase-merge/refs-to-delete";
  run.tx.setStateFile(list, `${run.tx.state.files.get(list) ?? ""}${ref}\n`);
}

export function runUpdateRef(run: Run, rebase: Rebase, ref: ByteString): undefined {
  const before =
    rebase.refUpdates.find((update) => update.ref === ref)?.before ?? run.tx.state.refs.get(ref) ?? ZERO_OID;
  rebase.refUpdates = [
    ...rebase.refUpdates.filter((update) => update.ref !== ref),
    { ref, before, after: headOf(run, rebase) },
  ];
}

/** A label of this rebase, or else any revision. */
function lookUp({ tx, repo }: Run, word: ByteString): { commit: Oid; name: ByteString } {
  const labelled = tx.state.refs.get(LABEL_REFS + word);
  const commit = labelled ?? (word === "HEAD" ? tx.head : todoSyntax(repo).resolve(word));
  if (commit === undefined) throw new ReelError("unknown-revision", `could not resolve '${word}'`, { exitCode: 1 });
  return { commit, name: labelled ? LABEL_REFS + word : word };
}

export function runReset(run: Run, rebase: Rebase, text: ByteString): undefined {
  const name = text.startsWith(NEW_ROOT) ? NEW_ROOT : (text.split(/[ \t]/)[0] ?? "");
  if (name === NEW_ROOT) rebase.newRoot ??= createNewRoot(run.repo);
  const commit = name === NEW_ROOT && rebase.newRoot ? rebase.newRoot : lookUp(run, name).commit;
  advanceTo(run.tx, treeOfCommit(run.repo.objects, commit), { action: "reset" });
  run.tx.moveHead(commit, `${run.action("reset")}: '${name}'`);
}

export async function runMerge(run: Run, rebase: Rebase, line: MergeLine): Promise<Next> {
  const { tx, repo } = run;
  const { options } = rebase;
  const [, names = "", subject] = /^(.*?)(?:[ \t]+#(?:[ \t]+(.*))?)?$/s.exec(line.text) ?? [];
  const others = names.split(/[ \t]+/).map((word) => lookUp(run, word));
  const theirs = others.map(({ commit }) => commit);
  const head = headOf(run, rebase);
  requireNothingStaged(tx, tx.headTree, "merge");

  const [only] = theirs;
  if (head === rebase.newRoot) {
    if (only === undefined || theirs.length > 1)
      throw new ReelError("invalid-argument", `octopus merge cannot be executed on top of a ${NEW_ROOT}`);
    fastForward(run, only);
    return undefined;
  }
  const original = line.commit === undefined ? undefined : readCommitAsUtf8(repo.objects, line.commit);
  if (options.fastForward && line.commit && original?.parents.join() === [head, ...theirs].join()) {
    fastForward(run, line.commit);
    return line.flag === "c" ? rewordHead(run, rebase, "merge", line.commit) : noteRewritten(run, line.commit);
  }
  const graph = graphOf(repo);
  const isNeeded = (commit: Oid, place: number): boolean =>
    !graph.isAncestor(commit, head) &&
    !theirs.some((other, n) => (other === commit ? n < place : graph.isAncestor(commit, other)));
  const needed = others.filter(({ commit }, place) => isNeeded(commit, place));
  if (needed.length === 0) return noteRewritten(run, line.commit);

  const inputs: MergeInputs = {
    base: null,
    ours: head,
    theirs: needed.map(({ commit }) => commit),
    labels: { base: "", ours: "HEAD", theirs: needed.map(({ name }) => name) },
    strategy: options.strategy ?? null,
    options: options.strategyOptions,
  };
  const result = await run.context.merger.merge(inputs);
  applyMerge(tx, inputs, result);
  const message =
    original?.message ?? `${subject || `Merge ${others.length > 1 ? "branches" : "branch"} '${names}'`}\n`;
  tx.setStateFile("MERGE_HEAD", inputs.theirs.map((commit) => `${commit}\n`).join(""));
  tx.setStateFile("MERGE_MODE", "no-ff");
  tx.setStateFile("MERGE_MSG", message);
  if (!result.isClean) {
    run.tellOfMerge(result);
    const note = conflictsComment(repo, result.conflicts.keys(), run.sequence?.options.cleanup);
    stopAt(run, rebase, { commit: line.commit, message: message + note, author: original?.author });
    return { status: "stopped", reason: "conflict", line };
  }
  const edit = line.flag !== "C";
  const reflogAction = run.action("merge");
  const request = { message, author: original?.author, edit, verify: edit, reflogAction, original: line.commit };
  return commitIndex(run, rebase, request, (resumed) => noteRewritten(resumed, line.commit));
}
