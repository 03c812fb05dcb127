// The stash commands. Each that changes anything is one operation.

import type { ByteString } from "../../bytes.js";
import { unstashedOf } from "../../engine/api/convert.js";
import type { StashOptions, UnstashOptions } from "../../engine/api/options.js";
import type { Stashed, StashName, Unstashed } from "../../engine/api/results.js";
import type { Scope } from "../../engine/api/scope.js";
import { planSwitch } from "../../engine/checkout/switch.js";
import { runHook } from "../../engine/hooks.js";
import { applyStash } from "../../engine/stash/apply.js";
import { commitStash, requireStashable } from "../../engine/stash/create.js";
import { dropStash, findStash, readStash, requireListed, stashError, storeStash } from "../../engine/stash/list.js";
import { localChanges } from "../../engine/stash/local-changes.js";
import { pushStash } from "../../engine/stash/push.js";
import { EMPTY_TREE, type Oid, ZERO_OID } from "../../git/objects/object.js";
import type { GitRepo } from "../../git/repository.js";
import { resolveCommit, tryResolveRevision } from "../../git/revisions/resolve.js";
import { type PathChange, treeChanges, treeFiles } from "../../git/trees/changes.js";
import { editTree } from "../../git/trees/edit.js";
import { setStashList } from "../../history/state/stashes.js";
import { transact } from "../../history/transact.js";

export async function push({ repo, invocation }: Scope, options: StashOptions): Promise<Stashed | null> {
  repo.requireWorkTree();
  const saved = await transact(repo, invocation, (tx) => pushStash(tx, options));
  return saved ? { id: saved.oid, message: saved.message } : null;
}

/** Makes a stash commit without listing it. Undefined if there is nothing to save. */
export function create({ repo, invocation }: Scope, message: ByteString): Promise<Oid | undefined> {
  return transact(repo, invocation, async (tx) => {
    requireStashable(tx);
    const changes = localChanges(tx);
    const oid = changes.isEmpty ? undefined : commitStash(tx, { files: changes.tree }, message).oid;
    await repo.objects.flush();
    return oid;
  });
}

export function store(
  { repo, invocation }: Scope,
  revision: ByteString,
  message: ByteString = 'Created via "git stash store".',
): Promise<void> {
  return transact(repo, invocation, (tx) => {
    if (tryResolveRevision(repo, revision) === undefined) {
      throw stashError("unknown-revision", `Cannot update refs/stash with ${revision}`);
    }
    storeStash(tx, readStash(repo, resolveCommit(repo, revision), revision).oid, message);
  });
}

/** With `pop`, a stash that came back whole leaves the list. */
export function apply(
  { repo, invocation }: Scope,
  word: ByteString | undefined,
  { pop, index }: UnstashOptions,
): Promise<Unstashed> {
  repo.requireWorkTree();
  return transact(repo, invocation, async (tx) => {
    const stash = findStash(repo, word);
    if (pop) requireListed(stash);
    const applied = await applyStash(tx, stash, index);
    const dropped = pop && applied.isComplete ? stash : undefined;
    if (dropped) dropStash(tx, dropped);
    return unstashedOf({ ...applied, dropped });
  });
}

/** Pops a stash on a new branch at the commit that it was made on. `carried` are the local changes that came along. */
export async function branch(
  { repo, invocation }: Scope,
  name: ByteString,
  word: ByteString | undefined,
): Promise<Unstashed & { carried: readonly PathChange[]; hookCode: number }> {
  repo.requireWorkTree();
  const { commits, ...result } = await transact(repo, invocation, async (tx) => {
    const stash = findStash(repo, word);
    const { from } = planSwitch(tx, { create: name, target: stash.base });
    const carried = treeChanges(repo.objects, stash.trees.base, localChanges(tx).tree);
    tx.endStep(`switch to ${name}`);
    const applied = await applyStash(tx, stash, true);
    const dropped = applied.isComplete && stash.position !== undefined ? stash : undefined;
    if (dropped) dropStash(tx, dropped);
    return { ...unstashedOf({ ...applied, dropped }), carried, commits: [from.commit ?? ZERO_OID, stash.base] };
  });
  return { ...result, hookCode: await runHook(repo, "post-checkout", [...commits, "1"]) };
}

export function drop({ repo, invocation }: Scope, word: ByteString | undefined): Promise<StashName> {
  return transact(repo, invocation, (tx) => {
    const stash = findStash(repo, word);
    dropStash(tx, stash);
    return { name: stash.name, id: stash.oid };
  });
}

export function clear({ repo, invocation }: Scope): Promise<void> {
  return transact(repo, invocation, (tx) => setStashList(tx, []));
}

/** The two trees whose difference is what a stash holds. */
export function sidesOf(
  repo: GitRepo,
  word: ByteString | undefined,
  untracked: boolean | "only",
): { from: Oid; to: Oid } {
  const { objects } = repo;
  const { trees } = findStash(repo, word);
  if (untracked === "only") return { from: EMPTY_TREE, to: trees.untracked };
  return {
    from: trees.base,
    to: untracked ? editTree(objects, trees.files, treeFiles(objects, trees.untracked)) : trees.files,
  };
}
