// The list of stashes: the ref refs/stash, and its reflog.

import type { ByteString } from "../../bytes.js";
import { ReelError } from "../../errors.js";
import { identityFor, type Signature } from "../../git/identity.js";
import { readCommit } from "../../git/objects/commit.js";
import { type Oid, ZERO_OID } from "../../git/objects/object.js";
import { formatReflogEntry, type ReflogEntry } from "../../git/refs/reflog.js";
import type { GitRepo } from "../../git/repository.js";
import { fullRefName, resolveCommit, tryResolveRevision } from "../../git/revisions/resolve.js";
import { type StashTrees, setStashList, stashListOf, treesOfStash } from "../../history/state/stashes.js";
import { STASH_LIST, STASH_REF } from "../../history/state/state-files.js";
import type { Transaction } from "../../history/transaction.js";

/** A stash commit, taken apart. */
export interface Stash {
  readonly oid: Oid;
  /** The commit that it was made on. */
  readonly base: Oid;
  readonly trees: StashTrees;
}

export interface NamedStash extends Stash {
  /** As Git repeats it in messages. */
  readonly name: ByteString;
  /** Its place in the list, newest first, if it was named as an entry. */
  readonly position: number | undefined;
}

/** Most of Git's refusals to stash exit with 1. */
export function stashError(code: ReelError["code"], message: ByteString, hint?: ByteString): ReelError {
  return new ReelError(code, message, { exitCode: 1, hint });
}

/** A stash needs no configured identity: Git's stand-in fills what is missing. */
export function stashIdentity({ config, environment }: GitRepo, role: "author" | "committer"): Signature {
  const variables = { ...environment.variables };
  for (const [key, standIn] of Object.entries({ name: "git stash", email: "git@stash" })) {
    const isConfigured = (config.get(`${role}.${key}`) ?? config.get(`user.${key}`)) !== undefined;
    if (!isConfigured) variables[`GIT_${role}_${key}`.toUpperCase()] ??= standIn;
  }
  return identityFor(role, config, { ...environment, variables });
}

/** Newest first. */
export function listStashes(repo: GitRepo): ReflogEntry[] {
  return repo.refs.resolve(STASH_REF) === undefined ? [] : repo.refs.readReflog(STASH_REF).toReversed();
}

export function readStash({ objects }: GitRepo, oid: Oid, name: ByteString = oid): Stash {
  const [base, index] = readCommit(objects, oid).parents;
  if (!base || !index) throw new ReelError("invalid-argument", `'${name}' is not a stash-like commit`);
  return { oid, base, trees: treesOfStash(objects, oid) };
}

/** The stash that a number or a revision names; without either, the newest. */
export function findStash(repo: GitRepo, word: ByteString | undefined): NamedStash {
  const entries = listStashes(repo);
  if (word === undefined && entries.length === 0) throw stashError("not-found", "No stash entries found.");
  const name = word === undefined || /^\d+$/.test(word) ? `${STASH_REF}@{${word ?? 0}}` : word;
  const [, ref, selector = ""] = /^([^@]+)@\{([^}]*)\}$/.exec(name) ?? [];
  const isEntry = ref !== undefined && fullRefName(repo, ref) === STASH_REF;
  const number = isEntry && /^\d{1,8}$/.test(selector) ? Number(selector) : undefined;
  if (number !== undefined && number >= entries.length) {
    throw new ReelError("not-found", `log for '${ref}' only has ${entries.length} entries`);
  }
  if (tryResolveRevision(repo, name) === undefined) {
    throw stashError("unknown-revision", `${name} is not a valid reference`);
  }
  const oid = resolveCommit(repo, name);
  const position = number ?? (isEntry ? entries.findIndex(({ to }) => to === oid) : -1);
  return { ...readStash(repo, oid, name), name, position: position < 0 ? undefined : position };
}

/** Puts a stash commit at the top of the list, unless it is there already. */
export function storeStash(tx: Transaction, stash: Oid, message: ByteString): void {
  const from = tx.state.refs.get(STASH_REF) ?? ZERO_OID;
  if (from === stash) return;
  const line = formatReflogEntry({ from, to: stash, who: stashIdentity(tx.repo, "committer"), message });
  tx.setStateFile(STASH_LIST, (tx.state.files.get(STASH_LIST) ?? "").replace(/[^\n]$/, "$&\n") + line);
  tx.moveRef(STASH_REF, stash, undefined);
}

export function requireListed({ name, position }: NamedStash): void {
  if (position === undefined) throw stashError("invalid-argument", `'${name}' is not a stash reference`);
}

export function dropStash(tx: Transaction, stash: NamedStash): void {
  requireListed(stash);
  const entries = stashListOf(tx.state);
  const place = entries.length - 1 - (stash.position ?? 0);
  if (entries[place]?.to !== stash.oid) throw stashError("busy", "the stash list has just changed", "Try again.");
  setStashList(tx, entries.toSpliced(place, 1));
}
