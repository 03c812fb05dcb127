import type { ByteString } from "../bytes.js";
import type { Oid } from "../git/objects/object.js";
import { isInside } from "../git/paths.js";
import { shortRefName } from "../git/refs/names.js";
import { resolveValue } from "../history/state/state.js";
import type { Transaction } from "../history/transaction.js";
import { commitWithId, requireHead } from "./commits.js";
import { Failure } from "./failure.js";
import { restore } from "./files.js";
import type { Gitlet } from "./gitlet.js";

export function refOf(name: ByteString): ByteString {
  return `refs/heads/${name}`;
}

export function tipOf({ state }: Transaction, name: ByteString): Oid | undefined {
  return resolveValue(state, state.refs.get(refOf(name)) ?? null);
}

export function currentName(tx: Transaction): ByteString {
  return shortRefName(tx.branch ?? "HEAD");
}

/** Git cannot store both `a` and `a/b`. */
export function requireRoomFor(tx: Transaction, name: ByteString): void {
  const ref = refOf(name);
  for (const other of tx.state.refs.keys())
    if (isInside(ref, other) || isInside(other, ref)) throw new Failure("operands");
}

export function makeCurrent(tx: Transaction, name: ByteString): void {
  if (tx.branch !== refOf(name))
    tx.switchHead(`ref: ${refOf(name)}`, `checkout: moving from ${currentName(tx)} to ${name}`);
}

export function branch(session: Gitlet, name: ByteString): Promise<void> {
  return session.change((tx) => {
    requireRoomFor(tx, name);
    if (tipOf(tx, name) !== undefined) throw new Failure("branchExists");
    tx.moveRef(refOf(name), requireHead(tx.head), `branch: Created from ${currentName(tx)}`);
  });
}

export function removeBranch(session: Gitlet, name: ByteString): Promise<void> {
  return session.change((tx) => {
    if (tipOf(tx, name) === undefined) throw new Failure("noBranch");
    if (tx.branch === refOf(name)) throw new Failure("removingCurrent");
    tx.deleteRef(refOf(name));
  });
}

export function checkoutBranch(session: Gitlet, name: ByteString): Promise<void> {
  return session.change((tx) => {
    const tip = tipOf(tx, name);
    if (tip === undefined) throw new Failure("noBranchToCheckOut");
    if (tx.branch === refOf(name)) throw new Failure("alreadyCurrent");
    restore(tx, tip);
    makeCurrent(tx, name);
  });
}

export async function reset(session: Gitlet, id: ByteString): Promise<void> {
  const target = await commitWithId(session.repo, id);
  await session.change((tx) => {
    restore(tx, target);
    tx.moveHead(target, `reset: moving to ${target}`);
  });
}
