// `switch --merge`: brings local edits over to another commit by a three-way merge.
import type { ByteString } from "../../bytes.js";
import { ReelError } from "../../errors.js";
import { displacing } from "../../git/index/clashes.js";
import type { Oid } from "../../git/objects/object.js";
import type { RepoPath } from "../../git/paths.js";
import { editTree } from "../../git/trees/edit.js";
import type { MergeInputs } from "../../history/log/events.js";
import type { Transaction } from "../../history/transaction.js";
import { scanWorkTree } from "../../worktree/scan.js";
import { computeMerge } from "../stash/merge.js";
import {
  differencesFromIndex,
  entriesFor,
  requireNothingInTheWay,
  type Versions,
  versionsBetween,
} from "./checkout-tree.js";
import { stageFiles } from "./staging.js";

export interface NamedTree {
  readonly tree: Oid;
  /** For the conflict markers. */
  readonly name: ByteString;
}

/** The edits end up unstaged, and what they were is saved. Returns the paths in conflict. */
export async function carryEdits(tx: Transaction, from: NamedTree, to: NamedTree): Promise<RepoPath[]> {
  const { objects } = tx.repo;
  requireNothingStaged(tx, from.tree);
  const changed = scanWorkTree(tx.workTree).changed.map(({ entry }) => entry.path);
  // Note how the files stand before reading them, so that an edit made after the read is noticed and not overwritten.
  for (const path of changed) tx.files.examine(path);
  const edits: Versions = new Map([...stageFiles(tx.workTree, changed)].map(([path, [file]]) => [path, file ?? null]));
  const local = editTree(objects, from.tree, edits);
  const labels = { base: from.name, ours: to.name, theirs: ["local"] };
  const inputs: MergeInputs = { base: from.tree, ours: to.tree, theirs: [local], labels, strategy: null, options: [] };
  const { tree, conflicts, isClean } = await computeMerge(tx.repo, inputs);

  const files = versionsBetween(tx, local, tree);
  requireNothingInTheWay(tx, new Map([...files].filter(([path]) => !edits.get(path))), "checkout", 128);
  const entries = entriesFor(tx.index, differencesFromIndex(tx, to.tree));
  for (const [path, stages] of conflicts) entries.set(path, [...stages]);
  tx.editIndex(displacing(tx.index, entries));
  tx.writeFiles(files, { conflicts });
  tx.note({ type: "MergeComputed", inputs, tree, isClean });
  return [...conflicts.keys()];
}

/** The merge could not keep what is staged apart from what is not. */
function requireNothingStaged(tx: Transaction, tree: Oid): void {
  const paths = [...differencesFromIndex(tx, tree).keys()].sort();
  if (paths.length === 0) return;
  const problem = `cannot continue with staged changes in the following files:\n\t${paths.join("\n\t")}`;
  const hint = "Nothing was changed. Commit, stash or unstage them first.";
  throw new ReelError("local-changes", problem, { hint, paths });
}
