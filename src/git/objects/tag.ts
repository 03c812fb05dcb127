import type { ByteString } from "../../bytes.js";
import { ReelError } from "../../errors.js";
import { formatSignature, parseSignature, type Signature } from "../identity.js";
import { parseCommitLinks } from "./commit.js";
import { type Header, headerValue, parseHeaders, serializeHeaders } from "./headers.js";
import { corruptObject, isOid, type ObjectReader, type ObjectType, type Oid } from "./object.js";

export interface Tag {
  readonly object: Oid;
  readonly type: ObjectType;
  readonly name: ByteString;
  /** The oldest tags have none. */
  readonly tagger: Signature | undefined;
  /** With the signature, if there is one. */
  readonly message: ByteString;
}

interface TypedReader extends ObjectReader {
  header(oid: Oid): { readonly type: ObjectType } | undefined;
}

const TYPES: readonly ObjectType[] = ["commit", "tree", "blob", "tag"];
const MAX_TAG_DEPTH = 1000;

export function parseTag(oid: Oid, data: Buffer): Tag {
  const { headers, message } = parseHeaders(data.toString("latin1"));
  const object = headerValue(headers, "object") ?? "";
  const type = TYPES.find((known) => known === headerValue(headers, "type"));
  const name = headerValue(headers, "tag");
  if (!isOid(object) || !type || name === undefined) throw corruptObject(oid, "the tag lacks its object, type or name");
  const tagger = headerValue(headers, "tagger");
  return { object, type, name, tagger: tagger === undefined ? undefined : parseSignature(tagger), message };
}

export function serializeTag({ object, type, name, tagger, message }: Tag): Buffer {
  const headers: Header[] = Object.entries({ object, type, tag: name });
  if (tagger) headers.push(["tagger", formatSignature(tagger)]);
  return serializeHeaders(headers, message);
}

/** Follows tags, and a commit to its tree, until `type` is reached or nothing leads further. */
export function peelTowards(objects: TypedReader, start: Oid, type?: ObjectType): { oid: Oid; type: ObjectType } {
  let oid = start;
  for (let depth = 0; depth < MAX_TAG_DEPTH; depth++) {
    const found = objects.header(oid)?.type;
    if (!found) throw new ReelError("missing-object", `bad object ${oid}`);
    if (found === "tag" && type !== "tag") oid = parseTag(oid, objects.readAs(oid, "tag")).object;
    else if (found !== "commit" || type !== "tree") return { oid, type: found };
    else return { oid: parseCommitLinks(oid, objects.readAs(oid, "commit").toString("latin1")).tree, type };
  }
  throw corruptObject(start, "its tags nest without end");
}

/** The object of `type` that `oid` stands for; with no type, the first that is not a tag. */
export function peel(objects: TypedReader, oid: Oid, type?: ObjectType): Oid {
  const found = peelTowards(objects, oid, type);
  if (type && found.type !== type)
    throw new ReelError("unknown-revision", `object ${found.oid} is a ${found.type}, not a ${type}`);
  return found.oid;
}
