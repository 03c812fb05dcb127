import type { ByteString } from "../bytes.js";
import { formatDate } from "../git/dates/format.js";
import { inLocalZone } from "../git/dates/timestamp.js";
import { type Commit, readCommit } from "../git/objects/commit.js";
import type { Oid } from "../git/objects/object.js";
import { graphOf } from "../git/revisions/graph.js";
import { walk } from "../git/revisions/walk.js";
import { allCommits, requireHead } from "./commits.js";
import { Failure } from "./failure.js";
import type { Gitlet } from "./gitlet.js";

/** The message as it was given, without the line feed that ends it in Git's format. */
function messageOf({ message }: Commit): ByteString {
  return message.endsWith("\n") ? message.slice(0, -1) : message;
}

function printEntry({ repo, ui }: Gitlet, oid: Oid): void {
  const commit = readCommit(repo.objects, oid);
  ui.line(`===\ncommit ${oid}`);
  if (commit.parents.length > 1) ui.line(`Merge: ${commit.parents.map((parent) => parent.slice(0, 7)).join(" ")}`);
  ui.line(`Date: ${formatDate(inLocalZone(commit.committer.when.seconds, repo.environment), "default")}`);
  ui.line(`${messageOf(commit)}\n`);
}

export function log(session: Gitlet): void {
  const { repo } = session;
  const include = [requireHead(repo.refs.resolve("HEAD"))];
  for (const { oid } of walk(graphOf(repo), { include, firstParent: true })) printEntry(session, oid);
}

export async function globalLog(session: Gitlet): Promise<void> {
  for (const oid of await allCommits(session.repo)) printEntry(session, oid);
}

export async function find({ repo, ui }: Gitlet, message: ByteString): Promise<void> {
  const found = (await allCommits(repo)).filter((oid) => messageOf(readCommit(repo.objects, oid)) === message);
  if (found.length === 0) throw new Failure("noSuchMessage");
  for (const oid of found) ui.line(oid);
}
