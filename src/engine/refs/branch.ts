import type { ByteString } from "../../bytes.js";
import { ReelError } from "../../errors.js";
import { keysIn, valuesIn } from "../../git/config/edit.js";
import { isOid, type Oid, ZERO_OID } from "../../git/objects/object.js";
import { isValidBranchName, shortRefName } from "../../git/refs/names.js";
import type { RefValue } from "../../git/refs/store.js";
import { upstreamOf } from "../../git/refs/upstream.js";
import type { GitRepo } from "../../git/repository.js";
import { graphOf } from "../../git/revisions/graph.js";
import { expandShorthand } from "../../git/revisions/ref-names.js";
import { fullRefName, resolveCommit } from "../../git/revisions/resolve.js";
import { branchesInUseElsewhere } from "../../git/worktrees.js";
import { type Invocation, transact } from "../../history/transact.js";
import type { Transaction } from "../../history/transaction.js";
import { setUpTracking } from "./tracking.js";

interface NewBranch {
  readonly name: ByteString;
  /** A revision; the current branch unless given. */
  readonly start?: ByteString | undefined;
  /** Move the branch if it exists. */
  readonly force?: boolean | undefined;
  readonly track?: boolean | undefined;
}

function branchRef(repo: GitRepo, name: ByteString): ByteString {
  const expanded = name.includes("@{") ? shortRefName(expandShorthand(repo, name)) : name;
  if (!isValidBranchName(expanded)) throw new ReelError("invalid-argument", `'${name}' is not a valid branch name`);
  return `refs/heads/${expanded}`;
}

/** Where a branch is checked out or being rebased, in this work tree or another. */
function placeInUse(tx: Transaction, ref: ByteString): ByteString | undefined {
  const rebasing = ["merge", "apply"].map((kind) => tx.state.files.get(`rebase-${kind}/head-name`));
  return ref === tx.branch || rebasing.includes(`${ref}\n`)
    ? tx.repo.workTree
    : branchesInUseElsewhere(tx.repo).get(ref);
}

/** The full name for a new branch, which must be free unless `force` is set. */
export function claimBranch(
  tx: Transaction,
  name: ByteString,
  force = false,
  { evenIfCurrent = false } = {},
): ByteString {
  const ref = branchRef(tx.repo, name);
  if (!tx.state.refs.has(ref)) return ref;
  if (!force) throw new ReelError("already-exists", `a branch named '${shortRefName(ref)}' already exists`);
  const place = evenIfCurrent && ref === tx.branch ? undefined : placeInUse(tx, ref);
  if (place)
    throw new ReelError("checked-out-elsewhere", `cannot force update the branch '${name}' checked out at '${place}'`);
  return ref;
}

/** Plans a branch at `start`, and returns the upstream that it was given, if any. */
export function planBranch(
  tx: Transaction,
  ref: ByteString,
  start: ByteString,
  track: boolean | undefined,
): ByteString | undefined {
  const { repo } = tx;
  const commit = resolveCommit(repo, start);
  const startRef = fullRefName(repo, start);
  tx.moveRef(ref, commit, `branch: ${tx.state.refs.has(ref) ? "Reset to" : "Created from"} ${start}`);
  return setUpTracking(tx, shortRefName(ref), startRef && repo.refs.follow(startRef).name, track);
}

/** Returns the upstream that the branch was given, if any. */
export function createBranch(
  repo: GitRepo,
  invocation: Invocation,
  { name, start, force, track }: NewBranch,
): Promise<ByteString | undefined> {
  return transact(repo, invocation, (tx) =>
    planBranch(tx, claimBranch(tx, name, force), start ?? shortRefName(tx.branch ?? "HEAD"), track),
  );
}

interface Deletion {
  readonly deleted: { readonly name: ByteString; readonly was: RefValue }[];
  /** As in Git, a branch that cannot be deleted does not stop the others. */
  readonly refused: ReelError[];
}

export function deleteBranches(
  repo: GitRepo,
  invocation: Invocation,
  names: readonly ByteString[],
  { force = false, remote = false } = {},
): Promise<Deletion> {
  return transact(repo, invocation, (tx) => {
    const result: Deletion = { deleted: [], refused: [] };
    for (const typed of names) {
      const name = typed.includes("@{") ? shortRefName(expandShorthand(repo, typed)) : typed;
      const ref = `refs/${remote ? "remotes" : "heads"}/${name}`;
      const was = tx.state.refs.get(ref);
      const place = placeInUse(tx, ref);
      const refuse = (...[code, message, details]: ConstructorParameters<typeof ReelError>): unknown =>
        result.refused.push(new ReelError(code, message, { ...details, exitCode: 1 }));
      if (place) refuse("checked-out-elsewhere", `Cannot delete branch '${name}' checked out at '${place}'`);
      else if (was === undefined) refuse("not-found", `${remote ? "remote-tracking " : ""}branch '${name}' not found.`);
      else if (!force && !remote && isOid(was) && !isMerged(tx, ref, was)) {
        refuse("not-merged", `The branch '${name}' is not fully merged.`, {
          hint: "Use -D to delete it anyway; 'reel undo' can bring it back.",
        });
      } else {
        tx.deleteRef(ref);
        for (const key of remote ? [] : keysIn(tx.configText, `branch.${name}`)) tx.setConfig(key, []);
        result.deleted.push({ name, was });
      }
    }
    return result;
  });
}

function isMerged(tx: Transaction, ref: ByteString, tip: Oid): boolean {
  const upstream = upstreamOf(tx.repo.config, ref);
  const target = (upstream && tx.repo.refs.resolve(upstream)) ?? tx.head;
  return target !== undefined && graphOf(tx.repo).isAncestor(tip, target);
}

interface BranchRename {
  /** The current branch unless given. */
  readonly from?: ByteString | undefined;
  readonly to: ByteString;
  readonly force?: boolean | undefined;
  /** Keep the old name too. */
  readonly copy?: boolean | undefined;
}

/** Renames or copies a branch, with its reflog and settings. */
export function renameBranch(
  repo: GitRepo,
  invocation: Invocation,
  { from, to, force, copy }: BranchRename,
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

/** Sets the upstream of a branch, or with null removes it. Returns the branch's and the upstream's short names. */
export function setUpstream(
  repo: GitRepo,
  invocation: Invocation,
  branch: ByteString | undefined,
  upstream: ByteString | null,
): Promise<{ name: ByteString; upstream: ByteString | undefined }> {
  return transact(repo, invocation, (tx) => {
    const ref = branch === undefined || branch === "HEAD" ? tx.branch : branchRef(repo, branch);
    if (ref === undefined) throw new ReelError("invalid-argument", "HEAD does not point to any branch");
    const name = shortRefName(ref);
    if (upstream === null) {
      if (!repo.config.get(`branch.${name}.merge`))
        throw new ReelError("not-found", `Branch '${name}' has no upstream information`);
      for (const key of ["remote", "merge"]) tx.setConfig(`branch.${name}.${key}`, []);
      return { name, upstream: undefined };
    }
    if (!tx.state.refs.has(ref)) throw new ReelError("not-found", `branch '${name}' does not exist`);
    const target = fullRefName(repo, upstream);
    if (target === undefined)
      throw new ReelError("not-found", `the requested upstream branch '${upstream}' does not exist`);
    return { name, upstream: setUpTracking(tx, name, repo.refs.follow(target).name, true) };
  });
}
