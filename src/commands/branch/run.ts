import type { ByteString } from "../../bytes.js";
import type { BranchOptions } from "../../engine/api/options.js";
import type { Deletion, Tracking } from "../../engine/api/results.js";
import type { Scope } from "../../engine/api/scope.js";
import { branchRef, claimBranch, placeInUse, planBranch } from "../../engine/refs/branch.js";
import { setUpTracking } from "../../engine/refs/tracking.js";
import { type ErrorCode, ReelError } from "../../errors.js";
import { keysIn, valuesIn } from "../../git/config/edit.js";
import { isOid, type Oid, ZERO_OID } from "../../git/objects/object.js";
import { shortRefName } from "../../git/refs/names.js";
import { upstreamOf } from "../../git/refs/upstream.js";
import { graphOf } from "../../git/revisions/graph.js";
import { expandShorthand } from "../../git/revisions/ref-names.js";
import { fullRefName } from "../../git/revisions/resolve.js";
import { transact } from "../../history/transact.js";
import type { Transaction } from "../../history/transaction.js";

export function createBranch(
  { repo, invocation }: Scope,
  name: ByteString,
  start: ByteString | undefined,
  { force, track }: BranchOptions,
): Promise<Tracking> {
  return transact(repo, invocation, (tx) => {
    const upstream = planBranch(tx, claimBranch(tx, name, force), start ?? shortRefName(tx.branch ?? "HEAD"), track);
    return { branch: name, upstream: upstream ?? null };
  });
}

export async function deleteBranch(
  scope: Scope,
  name: ByteString,
  options: { readonly force?: boolean },
): Promise<void> {
  const [refusal] = (await deleteBranches(scope, [name], options)).refused;
  if (refusal) throw new ReelError(refusal.code, refusal.message, refusal);
}

/** As in Git, a branch that cannot be deleted does not stop the others. */
export function deleteBranches(
  { repo, invocation }: Scope,
  names: readonly ByteString[],
  { force, remote }: { readonly force?: boolean; readonly remote?: boolean },
): Promise<Deletion> {
  return transact(repo, invocation, (tx) => {
    const deleted: Deletion["deleted"][number][] = [];
    const refused: Deletion["refused"][number][] = [];
    const refuse = (code: ErrorCode, message: ByteString, hint?: ByteString): unknown =>
      refused.push({ code, message, hint });
    for (const typed of names) {
      const name = typed.includes("@{") ? shortRefName(expandShorthand(repo, typed)) : typed;
      const ref = `refs/${remote ? "remotes" : "heads"}/${name}`;
      const was = tx.state.refs.get(ref);
      const place = placeInUse(tx, ref);
      if (place) refuse("checked-out-elsewhere", `cannot delete branch '${name}' used by worktree at '${place}'`);
      else if (was === undefined) refuse("not-found", `${remote ? "remote-tracking " : ""}branch '${name}' not found.`);
      else if (!force && !remote && isOid(was) && !isMerged(tx, ref, was)) {
        refuse(
          "not-merged",
          `The branch '${name}' is not fully merged.`,
          "Use -D to delete it anyway; 'reel undo' can bring it back.",
        );
      } else {
        tx.deleteRef(ref);
        for (const key of remote ? [] : keysIn(tx.configText, `branch.${name}`)) tx.setConfig(key, []);
        deleted.push({ name, was });
      }
    }
    return { deleted, refused };
  });
}

function isMerged(tx: Transaction, ref: ByteString, tip: Oid): boolean {
  const upstream = upstreamOf(tx.repo.config, ref);
  const target = (upstream && tx.repo.refs.resolve(upstream)) ?? tx.head;
  return target !== undefined && graphOf(tx.repo).isAncestor(tip, target);
}

/** Renames or copies a branch, with its reflog and settings. */
export function renameBranch(
  { repo, invocation }: Scope,
  from: ByteString | undefined,
  to: ByteString,
  { force, copy }: { readonly force?: boolean; readonly copy?: boolean },
): Promise<void> {
  return transact(repo, invocation, (tx) => {
    const oldRef = from === undefined ? tx.branch : branchRef(repo, from);
    if (oldRef === undefined)
      throw new ReelError(
        "invalid-argument",
        `cannot ${copy ? "copy" : "rename"} the current branch while not on any.`,
      );
    const tip = tx.state.refs.get(oldRef);
    const isCurrent = oldRef === tx.branch;
    if (tip === undefined && (copy || !isCurrent))
      throw new ReelError("not-found", `No branch named '${shortRefName(oldRef)}'.`);
    if (tip !== undefined && !isOid(tip))
      throw new ReelError(
        "invalid-argument",
        `'${shortRefName(oldRef)}' is a symbolic ref, so it cannot be ${copy ? "copied" : "renamed"}`,
      );
    const newRef = branchRef(repo, to) === oldRef ? oldRef : claimBranch(tx, to, force);
    const place = copy || isCurrent ? undefined : placeInUse(tx, oldRef);
    if (place) throw new ReelError("checked-out-elsewhere", `cannot rename the branch '${from}' in use at '${place}'`);

    const message = `Branch: ${copy ? "copied" : "renamed"} ${oldRef} to ${newRef}`;
    if (tip !== undefined) {
      const reflog = copy || newRef === oldRef ? tx.saveReflog(oldRef) : tx.deleteRef(oldRef);
      tx.replaceReflog(newRef, reflog ?? null);
      tx.moveRef(newRef, tip, undefined);
      tx.appendReflog(newRef, tip, tip, message);
    }
    if (isCurrent && !copy) {
      tx.switchHead(`ref: ${newRef}`, undefined);
      if (tip !== undefined) tx.appendReflog("HEAD", tip, ZERO_OID, message);
      tx.appendReflog("HEAD", newRef === oldRef ? tip : undefined, tip, message);
    }
    const [oldSection, newSection] = [oldRef, newRef].map((ref) => `branch.${shortRefName(ref)}`) as [string, string];
    for (const key of newRef === oldRef ? [] : keysIn(tx.configText, oldSection)) {
      tx.setConfig(newSection + key.slice(oldSection.length), valuesIn(tx.configText, key));
      if (!copy) tx.setConfig(key, []);
    }
  });
}

/** Sets the upstream of a branch, or with null removes it. */
export function setUpstream(
  { repo, invocation }: Scope,
  branch: ByteString | undefined,
  upstream: ByteString | null,
): Promise<Tracking> {
  return transact(repo, invocation, (tx) => {
    const ref = branch === undefined || branch === "HEAD" ? tx.branch : branchRef(repo, branch);
    if (ref === undefined) throw new ReelError("invalid-argument", "HEAD does not point to any branch");
    const name = shortRefName(ref);
    if (upstream === null) {
      if (!repo.config.get(`branch.${name}.merge`))
        throw new ReelError("not-found", `Branch '${name}' has no upstream information`);
      for (const key of ["remote", "merge"]) tx.setConfig(`branch.${name}.${key}`, []);
      return { branch: name, upstream: null };
    }
    if (!tx.state.refs.has(ref)) throw new ReelError("not-found", `branch '${name}' does not exist`);
    const target = fullRefName(repo, upstream);
    if (target === undefined)
      throw new ReelError("not-found", `the requested upstream branch '${upstream}' does not exist`);
    return { branch: name, upstream: setUpTracking(tx, name, repo.refs.follow(target).name, true) ?? null };
  });
}
