// The lines of a fetch that both versions of the protocol share.
import type { ByteString } from "../../bytes.js";
import { hasCode, unsupported } from "../../errors.js";
import type { Oid } from "../../git/objects/object.js";
import type { FetchRequest, TransportContext } from "../types.js";
import { checkedOid, cut } from "../wire/advertisement.js";
import { packets, protocolError, unexpected } from "../wire/packets.js";

export function wishes({ includeTags }: FetchRequest, { monitor }: TransportContext): string[] {
  const quiet = monitor?.onProgress ? [] : ["no-progress"];
  return ["thin-pack", "ofs-delta", ...(includeTags ? ["include-tag"] : []), ...quiet];
}

export function wantLines({ wants, shallow, depth }: FetchRequest, canBeShallow: boolean): ByteString[] {
  if (!canBeShallow && (shallow.size > 0 || depth !== undefined)) throw unsupported("a shallow fetch from this server");
  return [
    ...[...new Set(wants)].map((oid) => `want ${oid}`),
    ...[...shallow].map((oid) => `shallow ${oid}`),
    ...(depth === undefined ? [] : [`deepen ${depth}`]),
  ];
}

export function havePackets(oids: Iterable<Oid>): ByteString {
  return packets([...oids].map((oid) => `have ${oid}`));
}

function isHere({ graph }: FetchRequest, oid: Oid): boolean {
  try {
    graph.node(oid);
    return true;
  } catch (error) {
    if (hasCode(error, "missing-object")) return false;
    throw error;
  }
}

/** Where history ends once the remote's `shallow` and `unshallow` lines are applied. */
export function boundaryAfter(request: FetchRequest, lines: readonly ByteString[]): Set<Oid> {
  const boundary = new Set(request.shallow);
  for (const line of lines) {
    const [verb, rest] = cut(line, " ");
    if (verb !== "shallow" && verb !== "unshallow") throw unexpected(line, "shallow or unshallow");
    const oid = checkedOid(rest);
    if (verb === "unshallow") {
      if (!request.shallow.has(oid)) throw protocolError(`the remote deepened ${oid}, which is not shallow`);
      boundary.delete(oid);
    } else if (request.depth !== undefined || !isHere(request, oid)) {
      // Unless a depth was asked for, a remote may not cut off history that is here.
      boundary.add(oid);
    }
  }
  return boundary;
}
