// Makes a commit's id again from the tree and parents that the log held when it was made.
import { splitLines, toBuffer } from "../../bytes.js";
import { parseCommitLinks, readCommit } from "../../git/objects/commit.js";
import { hashObject } from "../../git/objects/hash.js";
import { EMPTY_TREE, type Oid } from "../../git/objects/object.js";
import type { GitRepo } from "../../git/repository.js";
import { graphOf } from "../../git/revisions/graph.js";
import { treeChanges } from "../../git/trees/changes.js";
import { headOf, type State } from "../../history/state/state.js";

export interface Making {
  /** The state just before HEAD moved. */
  readonly before: State;
  /** The commits that a merge in the same operation brought in. */
  readonly merged: readonly Oid[];
  /** Whether it may hold only some of what was staged, as after `commit PATH`. */
  readonly mayBePartial: boolean;
}

/** The log does not hold a commit's names, dates and message; they are taken from the commit. */
export function rebuildCommit(repo: GitRepo, oid: Oid, making: Making): { rebuilt: Oid; isAmended: boolean } {
  const { objects } = repo;
  const { before, mayBePartial } = making;
  const text = objects.readAs(oid, "commit").toString("latin1");
  const actual = parseCommitLinks(oid, text);
  const head = headOf(before);
  const previous = head === undefined ? undefined : readCommit(objects, head);

  const merged = making.merged.length > 0 ? making.merged : splitLines(before.files.get("MERGE_HEAD") ?? "");
  const isOnNothing = head === undefined || before.files.get("rebase-merge/squash-onto")?.startsWith(head);
  const isAmended = merged.length === 0 && !isOnNothing && previous?.parents.join() === actual.parents.join();
  const heads = [...new Set([...(isOnNothing ? [] : [head]), ...merged])];
  // A merge may leave out a head that another contains.
  const isKept = (one: Oid): boolean =>
    actual.parents.includes(one) || !heads.some((other) => other !== one && graphOf(repo).isAncestor(one, other));
  const parents = isAmended ? actual.parents : heads.filter(isKept);

  let { tree } = before.index;
  if (mayBePartial && tree !== actual.tree) {
    const leftOut = new Set(treeChanges(objects, actual.tree, tree).map(({ path }) => path));
    const committed = treeChanges(objects, previous?.tree ?? EMPTY_TREE, actual.tree);
    if (!committed.some(({ path }) => leftOut.has(path))) tree = actual.tree;
  }
  const links = `tree ${tree}\n${parents.map((parent) => `parent ${parent}\n`).join("")}`;
  return { rebuilt: hashObject("commit", toBuffer(links + text.slice(actual.end))), isAmended };
}
