// Stashes as the log sees them: lines of the stash list, and the autostash of a merge or rebase in progress.

import type { ByteString } from "../../bytes.js";
import { readCommit, treeOfCommit } from "../../git/objects/commit.js";
import { EMPTY_TREE, isOid, type Oid, ZERO_OID } from "../../git/objects/object.js";
import type { ObjectStore } from "../../git/objects/store.js";
import { formatReflogEntry, parseReflog, type ReflogEntry } from "../../git/refs/reflog.js";
import { type PathChange, treeChanges } from "../../git/trees/changes.js";
import type { Event } from "../log/events.js";
import type { Transaction } from "../transaction.js";
import type { State } from "./state.js";
import { STASH_LIST, STASH_REF } from "./state-files.js";

const AUTOSTASH_FILES = ["rebase-merge/autostash", "rebase-apply/autostash", "MERGE_AUTOSTASH"] as const;

export interface StashTrees {
  readonly base: Oid;
  readonly index: Oid;
  readonly files: Oid;
  readonly untracked: Oid;
}

/** Oldest first. */
export function stashListOf({ files }: State): ReflogEntry[] {
  return parseReflog(files.get(STASH_LIST) ?? "");
}

export function autostashOf({ files }: State): Oid | undefined {
  return AUTOSTASH_FILES.map((name) => files.get(name)?.slice(0, 40) ?? "").find(isOid);
}

/** One commit can be in the list twice. An entry's `from` is no part of it, as a drop rewrites that. */
function keyOf({ to, who, message }: ReflogEntry): string {
  return `${to} ${who.when.seconds} ${message}`;
}

export function missingFrom(others: readonly ReflogEntry[], entries: readonly ReflogEntry[]): ReflogEntry[] {
  const present = new Set(others.map(keyOf));
  return entries.filter((entry) => !present.has(keyOf(entry)));
}

/** The entries that these events took out of the list. */
export function stashesDroppedBy(events: readonly Event[]): ReflogEntry[] {
  return events.flatMap((event) =>
    event.type === "StateFileChanged" && event.name === STASH_LIST
      ? missingFrom(parseReflog(event.to ?? ""), parseReflog(event.from ?? ""))
      : [],
  );
}

export function treesOfStash(objects: ObjectStore, stash: Oid): StashTrees {
  const { tree, parents } = readCommit(objects, stash);
  const [base = tree, index = base, untracked = EMPTY_TREE] = parents.map((parent) => treeOfCommit(objects, parent));
  return { base, index, files: tree, untracked };
}

/** What making the stash did to the files, if it left them as `left` has them. */
export function filesTakenBy(objects: ObjectStore, { base, files, untracked }: StashTrees, left = base): PathChange[] {
  return [...treeChanges(objects, files, left), ...treeChanges(objects, untracked, EMPTY_TREE)];
}

/** Sets the list, oldest first, and the ref that goes with it. */
export function setStashList(tx: Transaction, entries: readonly ReflogEntry[]): void {
  const lines: ByteString[] = entries.map((entry, n) =>
    formatReflogEntry({ ...entry, from: entries[n - 1]?.to ?? ZERO_OID }),
  );
  const newest = entries.at(-1);
  tx.setStateFile(STASH_LIST, newest ? lines.join("") : null);
  if (newest) tx.moveRef(STASH_REF, newest.to, undefined);
  else tx.deleteRef(STASH_REF);
}
