import type { ByteString } from "../../bytes.js";
import { countChangedLines } from "../../diff/line-counts.js";
import { diff } from "../../engine/reading/diff.js";
import { formatDate } from "../../git/dates/format.js";
import { readCommit, subjectOf, treeOfCommit } from "../../git/objects/commit.js";
import type { Oid } from "../../git/objects/object.js";
import { shortRefName } from "../../git/refs/names.js";
import type { GitRepo } from "../../git/repository.js";
import { abbreviator } from "../../git/revisions/abbreviate.js";
import { formatShortStat, formatSummary } from "../diff/changes.js";
import { pathStyle } from "../text/paths.js";

/** As in `1a2b3c4 The subject`. */
export function commitLine(repo: GitRepo, oid: Oid): ByteString {
  return `${abbreviator(repo)(oid)} ${subjectOf(readCommit(repo.objects, oid).message)}`;
}

/** What Git prints about a commit that it has just made. */
export async function summarizeCommit(
  repo: GitRepo,
  oid: Oid,
  { showsDate = false, marksRoot = false } = {},
): Promise<ByteString> {
  const { tree, parents, author, committer, message } = readCommit(repo.objects, oid);
  const branch = repo.refs.currentBranch();
  const place =
    (branch === undefined ? "detached HEAD" : shortRefName(branch)) +
    (marksRoot && parents.length === 0 ? " (root-commit)" : "");
  let text = `[${place} ${abbreviator(repo)(oid)}] ${subjectOf(message)}\n`;
  if (author.name !== committer.name || author.email !== committer.email)
    text += ` Author: ${author.name} <${author.email}>\n`;
  if (showsDate) text += ` Date: ${formatDate(author.when, "default")}\n`;
  if (parents.length > 1) return text;

  const from = treeOfCommit(repo.objects, parents[0]);
  const { changes, blobs } = await diff(repo, { from, to: tree }, { renames: {} });
  const quote = pathStyle(repo);
  return (
    text +
    formatShortStat(changes.map((change) => countChangedLines(blobs, change))) +
    changes.map((change) => formatSummary(change, quote)).join("")
  );
}
