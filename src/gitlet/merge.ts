// Gitlet's merge: whole files against one split point, committed even if they conflict.
import { type ByteString, toBuffer } from "../bytes.js";
import { entriesFor, type Versions } from "../engine/checkout/checkout-tree.js";
import { ReelError } from "../errors.js";
import type { Oid } from "../git/objects/object.js";
import type { GitRepo } from "../git/repository.js";
import { graphOf } from "../git/revisions/graph.js";
import { isRegular, Mode, type Version } from "../git/trees/tree.js";
import type { Transaction } from "../history/transaction.js";
import { currentName, refOf, tipOf } from "./branches.js";
import { commitIndex, requireHead } from "./commits.js";
import { Failure } from "./failure.js";
import { filesOf, requireNothingInTheWay, restore, workingId, writeWorkingFiles } from "./files.js";
import type { Gitlet } from "./gitlet.js";
import { stageOf } from "./staging.js";

export async function merge(session: Gitlet, name: ByteString): Promise<void> {
  const report = await session.change((tx) => planMerge(tx, name));
  if (report) session.ui.line(report);
}

/** Returns what to tell the user. It fails before it plans anything, so that `pull` can keep its fetch. */
export function planMerge(tx: Transaction, name: ByteString): string | undefined {
  if (stageOf(tx).length > 0) throw new Failure("uncommitted");
  const given = tipOf(tx, name);
  if (given === undefined) throw new Failure("noBranch");
  if (tx.branch === refOf(name)) throw new Failure("mergingItself");
  const head = requireHead(tx.head);
  const split = splitPoint(tx.repo, head, given);
  if (split === given) return "Given branch is an ancestor of the current branch.";
  if (split === head) {
    restore(tx, given);
    tx.moveHead(given, `merge ${name}: Fast-forward`);
    return "Current branch fast-forwarded.";
  }

  const { changes, conflicts } = decideFiles(tx.repo, split, head, given);
  requireNothingInTheWay(tx, changes);
  for (const path of changes.keys()) {
    const entry = tx.index.get(path);
    if (entry && isRegular(entry.mode) && workingId(tx.workTree, path) !== entry.oid) throw new Failure("uncommitted");
  }
  if (changes.size === 0) throw new Failure("noChanges");
  tx.editIndex(entriesFor(tx.index, changes));
  writeWorkingFiles(tx, changes);
  commitIndex(tx, `Merged ${name} into ${currentName(tx)}.`, given);
  return conflicts > 0 ? "Encountered a merge conflict." : undefined;
}

/** The best common ancestor that a breadth-first search from `head` meets first. */
function splitPoint(repo: GitRepo, head: Oid, given: Oid): Oid {
  const graph = graphOf(repo);
  const bases = new Set(graph.mergeBases(head, given));
  const met = new Set([head]);
  for (const oid of met) {
    if (bases.has(oid)) return oid;
    for (const parent of graph.node(oid).parents) met.add(parent);
  }
  throw new ReelError("invalid-argument", "the two branches have no commit in common");
}

function decideFiles(repo: GitRepo, split: Oid, head: Oid, given: Oid): { changes: Versions; conflicts: number } {
  const [atSplit, atHead, atGiven] = [filesOf(repo, split), filesOf(repo, head), filesOf(repo, given)];
  const changes: Versions = new Map();
  let conflicts = 0;
  for (const path of new Set([...atSplit.keys(), ...atGiven.keys()])) {
    const [base, ours, theirs] = [atSplit.get(path), atHead.get(path), atGiven.get(path)];
    if (theirs?.oid === base?.oid || theirs?.oid === ours?.oid) continue;
    if (ours?.oid === base?.oid) changes.set(path, theirs ?? null);
    else {
      changes.set(path, conflictOf(repo, ours, theirs));
      conflicts++;
    }
  }
  return { changes, conflicts };
}

function conflictOf({ objects }: GitRepo, ours: Version | undefined, theirs: Version | undefined): Version {
  const bytes = (side: Version | undefined): Buffer => (side ? objects.readAs(side.oid, "blob") : Buffer.alloc(0));
  const parts = [toBuffer("<<<<<<< HEAD\n"), bytes(ours), toBuffer("=======\n"), bytes(theirs), toBuffer(">>>>>>>\n")];
  return { mode: Mode.file, oid: objects.write("blob", Buffer.concat(parts)) };
}
