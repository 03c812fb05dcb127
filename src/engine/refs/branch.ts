// Naming and planning a branch, for `branch`, `switch` and `checkout`.
import type { ByteString } from "../../bytes.js";
import { ReelError } from "../../errors.js";
import { isValidBranchName, shortRefName } from "../../git/refs/names.js";
import type { GitRepo } from "../../git/repository.js";
import { expandShorthand } from "../../git/revisions/ref-names.js";
import { fullRefName, resolveCommit } from "../../git/revisions/resolve.js";
import { branchesInUseElsewhere } from "../../git/worktrees.js";
import type { Transaction } from "../../history/transaction.js";
import { setUpTracking } from "./tracking.js";

export function branchRef(repo: GitRepo, name: ByteString): ByteString {
  const expanded = name.includes("@{") ? shortRefName(expandShorthand(repo, name)) : name;
  if (!isValidBranchName(expanded)) throw new ReelError("invalid-argument", `'${name}' is not a valid branch name`);
  return `refs/heads/${expanded}`;
}

/** Where a branch is checked out or being rebased, in this work tree or another. */
export function placeInUse(tx: Transaction, ref: ByteString): ByteString | undefined {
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
    throw new ReelError(
      "checked-out-elsewhere",
      `cannot force update the branch '${name}' used by worktree at '${place}'`,
    );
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
