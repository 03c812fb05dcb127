// The messages that Git proposes for a merge commit and for a squash.

import { type ByteString, splitLines, trimEnd } from "../../bytes.js";
import { formatDate } from "../../git/dates/format.js";
import { readCommit, subjectOf } from "../../git/objects/commit.js";
import type { Header } from "../../git/objects/headers.js";
import type { Oid } from "../../git/objects/object.js";
import type { RepoPath } from "../../git/paths.js";
import { shortRefName } from "../../git/refs/names.js";
import type { GitRepo } from "../../git/repository.js";
import { abbreviator } from "../../git/revisions/abbreviate.js";
import { graphOf } from "../../git/revisions/graph.js";
import { walk } from "../../git/revisions/walk.js";
import { commentLines, SCISSORS } from "../../git/text/message.js";
import { wildmatch } from "../../git/text/wildmatch.js";
import { cleanupModeOf, commentCharOf } from "../commit/message.js";
import type { MergeHead } from "./heads.js";
import { logLengthOf, type MergeRequest } from "./options.js";

const KINDS = [
  ["branch", "branches"],
  ["remote-tracking branch", "remote-tracking branches"],
  ["tag", "tags"],
  ["commit", "commits"],
] as const;

const SIGNATURE = /^-----BEGIN (?:PGP SIGNATURE|PGP MESSAGE|SIGNED MESSAGE|SSH SIGNATURE)-----/m;

interface Origin {
  /** The repository, which is `.` for this one. */
  readonly source: ByteString;
  /** Undefined for the source's HEAD. */
  readonly kind: (typeof KINDS)[number][0] | undefined;
  /** With its quotes. */
  readonly name: ByteString;
}

function parseOrigin({ origin }: MergeHead): Origin {
  const [, what, source] = /^(.*?) of (.*)$/s.exec(origin) ?? [];
  if (what === undefined || source === undefined) return { source: origin, kind: undefined, name: origin };
  const kind = KINDS.find(([word]) => word !== "commit" && what.startsWith(`${word} `))?.[0];
  return { source, kind: kind ?? "commit", name: kind ? what.slice(kind.length + 1) : what };
}

function headingOf(head: MergeHead): ByteString {
  const { source, kind, name } = parseOrigin(head);
  const what = kind === "tag" ? `tag ${name}` : name;
  return source === "." || kind === undefined ? what.replace(/^'(.*)'$/s, "$1") : `${what} of ${source}`;
}

function titleOf({ config }: GitRepo, heads: readonly MergeHead[], into: ByteString): ByteString {
  const origins = heads.map(parseOrigin);
  const parts = [...new Set(origins.map(({ source }) => source))].map((source) => {
    const own = origins.filter((origin) => origin.source === source);
    const lists = KINDS.flatMap(([one, many]) => {
      const names = own.filter(({ kind }) => kind === one).map(({ name }) => name);
      const last = names.pop();
      return last === undefined
        ? []
        : [names.length === 0 ? `${one} ${last}` : `${many} ${names.join(", ")} and ${last}`];
    });
    if (lists.length === 0) return source;
    if (own.some(({ kind }) => kind === undefined)) lists.unshift("HEAD");
    return lists.join(", ") + (source === "." ? "" : ` of ${source}`);
  });
  const patterns = config.getAll("merge.suppressDest");
  const unnamed = patterns.length === 0 ? ["master", "main"] : patterns.slice(patterns.lastIndexOf("") + 1);
  const isUnnamed = unnamed.some((pattern) => wildmatch(pattern, into, { pathname: true }));
  return `Merge ${parts.join("; ")}${isUnnamed ? "" : ` into ${into}`}\n`;
}

function endLine(text: ByteString): ByteString {
  return text === "" || text.endsWith("\n") ? text : `${text}\n`;
}

function tagMessages(repo: GitRepo, heads: readonly MergeHead[]): ByteString {
  const tagged = heads.filter(({ tag }) => tag !== undefined);
  const texts = tagged.map((head) => {
    const heading = tagged.length > 1 ? `\n${commentLines(headingOf(head), commentCharOf(repo))}` : "";
    return heading + endLine(head.tag?.message.split(SIGNATURE)[0] ?? "");
  });
  return texts.join("") === "" ? "" : `\n${texts.join("")}`;
}

function shortLog(repo: GitRepo, ours: Oid, head: MergeHead, limit: number): ByteString {
  const { config, objects } = repo;
  const commits = [...walk(graphOf(repo), { include: [head.commit], exclude: [ours] })].filter(
    ({ parents }) => parents.length < 2,
  );
  const { source, kind } = parseOrigin(head);
  const isDescribed = source === "." && kind === "branch" && config.getBoolean("merge.branchDesc");
  const description = (isDescribed && config.get(`branch.${headingOf(head)}.description`)) || "";
  const lines = [
    ...splitLines(description).map((line) => `: ${line}`),
    ...commits
      .slice(0, limit)
      .map(({ oid }) => subjectOf(readCommit(objects, oid).message).replace(/^[ \t]+/, "") || oid),
    ...(commits.length > limit ? ["..."] : []),
  ];
  const count = commits.length > limit ? ` (${commits.length} commits)` : "";
  return `\n* ${headingOf(head)}:${count}\n${lines.map((line) => `  ${line}\n`).join("")}`;
}

/** Without a final line feed, unless the user's message has one. */
export function mergeMessage(
  repo: GitRepo,
  ours: Oid,
  heads: readonly MergeHead[],
  request: MergeRequest,
  branch: ByteString | undefined,
): ByteString {
  const { message, intoName = shortRefName(branch ?? "HEAD") } = request;
  const log = logLengthOf(repo, request);
  if (message !== undefined && log === 0) return message;
  const start = endLine((message ?? titleOf(repo, heads, intoName)) + tagMessages(repo, heads));
  return (start + (log > 0 ? heads.map((head) => shortLog(repo, ours, head, log)).join("") : "")).slice(0, -1);
}

/** A signed tag goes into the merge commit whole, so that it can be verified after the tag is gone. */
export function mergeTagHeaders({ objects }: GitRepo, heads: readonly MergeHead[]): Header[] {
  return heads
    .filter(({ tag }) => tag && SIGNATURE.test(tag.message))
    .map(({ object }) => ["mergetag", objects.readAs(object, "tag").toString("latin1").replace(/\n$/, "")]);
}

export function squashMessage(repo: GitRepo, ours: Oid, heads: readonly MergeHead[]): ByteString {
  let text = "Squashed commit of the following:\n";
  const abbreviate = abbreviator(repo);
  for (const { oid, parents } of walk(graphOf(repo), { include: heads.map(({ commit }) => commit), exclude: [ours] })) {
    const { author, message } = readCommit(repo.objects, oid);
    const body = splitLines(trimEnd(message).replace(/^(?:[ \t\r]*\n)+/, "")).map((line) => `    ${trimEnd(line)}\n`);
    text += `\ncommit ${oid}\n${parents.length > 1 ? `Merge: ${parents.map((parent) => abbreviate(parent)).join(" ")}\n` : ""}`;
    text += `Author: ${author.name} <${author.email}>\nDate:   ${formatDate(author.when, "default")}\n`;
    if (body.length > 0) text += `\n${body.join("")}`;
  }
  return text;
}

/** The comment that ends MERGE_MSG when there are conflicts. */
export function conflictsComment(repo: GitRepo, paths: Iterable<RepoPath>, cleanup?: ByteString): ByteString {
  const cut = `${SCISSORS}\nDo not modify or remove the line above.\nEverything below it will be ignored.\n\n`;
  const list = `Conflicts:\n${[...paths].map((path) => `\t${path}\n`).join("")}`;
  return `\n${commentLines((cleanupModeOf(repo, cleanup, true) === "scissors" ? cut : "") + list, commentCharOf(repo))}`;
}
