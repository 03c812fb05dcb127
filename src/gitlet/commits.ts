// Making commits, and finding them.
import { type ByteString, lowerAscii } from "../bytes.js";
import { ReelError } from "../errors.js";
import { now, type Timestamp } from "../git/dates/timestamp.js";
import { writeIndexTree } from "../git/index/as-tree.js";
import { serializeCommit, subjectOf } from "../git/objects/commit.js";
import type { Oid } from "../git/objects/object.js";
import type { GitRepo } from "../git/repository.js";
import { graphOf } from "../git/revisions/graph.js";
import { walk } from "../git/revisions/walk.js";
import type { Transaction } from "../history/transaction.js";
import { Failure } from "./failure.js";

/** Only another program can take away the commit at HEAD, as by undoing `init`. */
export function requireHead(head: Oid | undefined): Oid {
  if (head !== undefined) return head;
  throw new ReelError("corrupt-ref", "the current branch has no commit", {
    hint: "If 'init' was undone, run 'reel --git-dir .gitlet redo'.",
  });
}

export function writeCommit(repo: GitRepo, tree: Oid, parents: Oid[], message: ByteString, when: Timestamp): Oid {
  const author = { name: "Gitlet", email: "gitlet@localhost", when };
  const commit = { tree, parents, author, committer: author, message: `${message}\n`, extraHeaders: [] };
  return repo.objects.write("commit", serializeCommit(commit));
}

/** Commits the index to the current branch. `merged` are the parents after the first. */
export function commitIndex(tx: Transaction, message: ByteString, ...merged: Oid[]): void {
  const { repo } = tx;
  const tree = writeIndexTree(repo.objects, tx.index);
  const oid = writeCommit(repo, tree, [requireHead(tx.head), ...merged], message, now(repo.environment));
  tx.moveHead(oid, `commit${merged.length > 0 ? " (merge)" : ""}: ${subjectOf(message)}`);
}

/** Every commit, whether or not a branch still reaches it. */
export async function allCommits(repo: GitRepo): Promise<Oid[]> {
  const { recordedCommits } = await import("../engine/reading/log/recorded-commits.js");
  return [...walk(graphOf(repo), { include: await recordedCommits(repo) })].map(({ oid }) => oid);
}

/** Blobs, trees and the commits that reel makes for its own records neither match nor make a prefix ambiguous. */
export async function commitWithId(repo: GitRepo, id: ByteString): Promise<Oid> {
  const prefix = lowerAscii(id);
  const [match, other] = prefix === "" ? [] : (await allCommits(repo)).filter((oid) => oid.startsWith(prefix));
  if (match === undefined || other !== undefined) throw new Failure("noCommit");
  return match;
}
