// The stash commands. Each that changes anything is one operation.

import type { ByteString } from "../../bytes.js";
import { EMPTY_TREE, type Oid, ZERO_OID } from "../../git/objects/object.js";
import type { GitRepo } from "../../git/repository.js";
import { resolveCommit, tryResolveRevision } from "../../git/revisions/resolve.js";
import { type PathChange, treeChanges, treeFiles } from "../../git/trees/changes.js";
import { editTree } from "../../git/trees/edit.js";
import { setStashList } from "../../history/state/stashes.js";
import { type Invocation, transact } from "../../history/transact.js";
import { planSwitch } from "../checkout/switch.js";
import { runHook } from "../hooks.js";
import { type AppliedStash, applyStash } from "./apply.js";
import { type CreatedStash, commitStash, requireStashable } from "./create.js";
import { dropStash, findStash, type NamedStash, readStash, requireListed, stashError, storeStash } from "./list.js";
import { localChanges } from "./local-changes.js";
import { type PushOptions, pushStash } from "./push.js";

export interface Unstashed extends AppliedStash {
  readonly dropped: NamedStash | undefined;
}

export function push(repo: GitRepo, invocation: Invocation, options: PushOptions): Promise<CreatedStash | undefined> {
  repo.requireWorkTree();
  return transact(repo, invocation, (tx) => pushStash(tx, options));
}

/** Makes a stash commit without listing it. Undefined if there is nothing to save. */
export function create(repo: GitRepo, invocation: Invocation, message: ByteString): Promise<Oid | undefined> {
  return transact(repo, invocation, async (tx) => {
    requireStashable(tx);
    const changes = localChanges(tx);
    const oid = changes.isEmpty ? undefined : commitStash(tx, { files: changes.tree }, message).oid;
    await repo.objects.flush();
    return oid;
  });
}

export function store(
  repo: GitRepo,
  invocation: Invocation,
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
  repo: GitRepo,
  invocation: Invocation,
  word: ByteString | undefined,
  { pop, index }: { pop: boolean; index: boolean | undefined },
): Promise<Unstashed> {
  repo.requireWorkTree();
  return transact(repo, invocation, async (tx) => {
    const stash = findStash(repo, word);
    if (pop) requireListed(stash);
    const applied = await applyStash(tx, stash, index);
    const dropped = pop && applied.isComplete ? stash : undefined;
    if (dropped) dropStash(tx, dropped);
    return { ...applied, dropped };
  });
}

/** Pops a stash on a new branch at the commit that it was made on. `carried` are the local changes that came along. */
export async function branch(
  repo: GitRepo,
  invocation: Invocation,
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
    return { ...applied, dropped, carried, commits: [from.commit ?? ZERO_OID, stash.base] };
  });
  return { ...result, hookCode: await runHook(repo, "post-checkout", [...commits, "1"]) };
}

export function drop(repo: GitRepo, invocation: Invocation, word: ByteString | undefined): Promise<NamedStash> {
  return transact(repo, invocation, (tx) => {
    const stash = findStash(repo, word);
    dropStash(tx, stash);
    return stash;
  });
}

export function clear(repo: GitRepo, invocation: Invocation): Promise<void> {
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
