import { type ByteString, fromText, lowerAscii, trimEnd } from "../../bytes.js";
import { formatSignature, parseSignature, type Signature } from "../identity.js";
import { type Header, headerValue, parseHeaders, serializeHeaders } from "./headers.js";
import { corruptObject, EMPTY_TREE, isOid, type ObjectReader, type Oid } from "./object.js";

export interface Commit {
  readonly tree: Oid;
  readonly parents: readonly Oid[];
  readonly author: Signature;
  readonly committer: Signature;
  readonly message: ByteString;
  /** Such as `encoding`, `mergetag` and `gpgsig`, in order. */
  readonly extraHeaders: readonly Header[];
}

/** Reads the tree and parents from the start of a commit's text; `end` is where the next header begins. */
export function parseCommitLinks(oid: Oid, text: ByteString): { tree: Oid; parents: Oid[]; end: number } {
  const tree = text.slice(5, 45);
  if (!text.startsWith("tree ") || !isOid(tree) || text[45] !== "\n")
    throw corruptObject(oid, "the commit names no tree");
  const parents: Oid[] = [];
  let end = 46;
  for (; text.startsWith("parent ", end); end += 48) {
    const parent = text.slice(end + 7, end + 47);
    if (!isOid(parent) || text[end + 47] !== "\n") throw corruptObject(oid, "the commit has a malformed parent");
    parents.push(parent);
  }
  return { tree, parents, end };
}

/** Lenient about names and dates, so serializing the result need not give the same bytes. */
export function parseCommit(oid: Oid, data: Buffer): Commit {
  const text = data.toString("latin1");
  const { tree, parents, end } = parseCommitLinks(oid, text);
  const { headers, message } = parseHeaders(text.slice(end));
  return {
    tree,
    parents,
    author: parseSignature(headerValue(headers, "author") ?? ""),
    committer: parseSignature(headerValue(headers, "committer") ?? ""),
    message,
    extraHeaders: headers.filter(([name]) => name !== "author" && name !== "committer"),
  };
}

export function readCommit(objects: ObjectReader, oid: Oid): Commit {
  return parseCommit(oid, objects.readAs(oid, "commit"));
}

/** No commit, as on an unborn branch or above a root, has the empty tree. */
export function treeOfCommit(objects: ObjectReader, commit: Oid | null | undefined): Oid {
  return commit === undefined || commit === null ? EMPTY_TREE : readCommit(objects, commit).tree;
}

export function serializeCommit(commit: Commit): Buffer {
  const headers: Header[] = [
    ["tree", commit.tree],
    ...commit.parents.map((parent): Header => ["parent", parent]),
    ["author", formatSignature(commit.author)],
    ["committer", formatSignature(commit.committer)],
    ...commit.extraHeaders,
  ];
  return serializeHeaders(headers, commit.message);
}

/** The lines of a message's first paragraph, and the rest from the start of its second. */
export function splitMessage(message: ByteString): { title: ByteString[]; body: ByteString } {
  const title: ByteString[] = [];
  let isPastTitle = false;
  for (let at = 0; at < message.length; ) {
    const end = message.indexOf("\n", at) + 1 || message.length;
    const line = trimEnd(message.slice(at, end));
    if (line === "") isPastTitle = title.length > 0;
    else if (isPastTitle) return { title, body: message.slice(at) };
    else title.push(line);
    at = end;
  }
  return { title, body: "" };
}

/** The first paragraph, on one line. */
export function subjectOf(message: ByteString): ByteString {
  return splitMessage(message).title.join(" ");
}

/** A commit with its names and message in UTF-8, whatever its `encoding` header says they are stored in. */
export function parseCommitAsUtf8(oid: Oid, data: Buffer): Commit {
  const stored = parseCommit(oid, data);
  const encoding = headerValue(stored.extraHeaders, "encoding");
  return encoding === undefined ? stored : parseCommit(oid, toUtf8(data, encoding));
}

export function readCommitAsUtf8(objects: ObjectReader, oid: Oid): Commit {
  return parseCommitAsUtf8(oid, objects.readAs(oid, "commit"));
}

/** Like Git, leaves text alone if it cannot be converted. */
function toUtf8(data: Buffer, encoding: ByteString): Buffer {
  try {
    // To TextDecoder, Latin-1 means Windows-1252.
    const isLatin1 = ["iso-8859-1", "iso8859-1", "latin1", "latin-1"].includes(lowerAscii(encoding));
    const text = isLatin1 ? data.toString("latin1") : new TextDecoder(encoding, { fatal: true }).decode(data);
    return Buffer.from(fromText(text), "latin1");
  } catch {
    return data;
  }
}
