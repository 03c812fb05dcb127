import type { ByteString } from "../../bytes.js";
import type { Connection } from "../connection.js";
import type { FetchRequest, FetchSource, PackReceiver, RefListing, RemoteRef, TransportContext } from "../types.js";
import {
  type Advertisement,
  checkedOid,
  cut,
  introduction,
  isRemoteRefName,
  soundRefs,
} from "../wire/advertisement.js";
import { DELIMITER, FLUSH, type PacketReader, packets, protocolError, unexpected } from "../wire/packets.js";
import { consumeWhole, sideBandData } from "../wire/side-band.js";
import { boundaryAfter, havePackets, wantLines, wishes } from "./lines.js";
import { Negotiation } from "./negotiation.js";

export function hasPrefix(name: ByteString, prefixes: readonly ByteString[]): boolean {
  return prefixes.length === 0 || prefixes.some((prefix) => name.startsWith(prefix));
}

/** Version 2 of the protocol: each request is a command that stands alone. */
export class Version2Source implements FetchSource {
  constructor(
    private readonly connection: Connection,
    private readonly advertisement: Advertisement,
    private readonly context: TransportContext,
  ) {}

  async listRefs(prefixes: readonly ByteString[]): Promise<RefListing> {
    const options = ["peel", "symrefs", ...(this.offers("ls-refs", "unborn") ? ["unborn"] : [])];
    const reply = await this.command(
      "ls-refs",
      packets([...options, ...prefixes.map((start) => `ref-prefix ${start}`)]),
    );
    const refs: RemoteRef[] = [];
    let unbornHead: ByteString | undefined;
    for (const line of await reply.section()) {
      const [oid = "", name = "", ...words] = line.split(" ");
      const attributes = new Map(words.map((word) => cut(word, ":")));
      const [target, peeled] = [attributes.get("symref-target"), attributes.get("peeled")];
      if (oid === "unborn") {
        if (name === "HEAD" && target?.startsWith("refs/") && isRemoteRefName(target)) unbornHead = target;
      } else if (hasPrefix(name, prefixes)) {
        refs.push({ name, oid: checkedOid(oid), peeled: peeled === undefined ? peeled : checkedOid(peeled), target });
      }
    }
    return { refs: soundRefs(refs, this.context), unbornHead };
  }

  async fetch(request: FetchRequest, receive: PackReceiver): Promise<void> {
    if (request.wants.length === 0) return;
    const reply = await this.negotiate(request);
    let heading = await reply.line();
    let shallowLines: ByteString[] = [];
    if (heading === "shallow-info") {
      shallowLines = await reply.section();
      heading = reply.hasNextSection ? await reply.line() : undefined;
    }
    if (heading !== "packfile") throw unexpected(heading, "a pack");
    const boundary = boundaryAfter(request, shallowLines);
    await consumeWhole(sideBandData(reply, this.context), (pack) => receive(pack, boundary));
  }

  close(): Promise<void> {
    return this.connection.close();
  }

  /** Returns the reply that holds the pack. */
  private async negotiate(request: FetchRequest): Promise<PacketReader> {
    const wanted = packets([...wishes(request, this.context), ...wantLines(request, this.offers("fetch", "shallow"))]);
    const negotiation = new Negotiation(request);
    for (;;) {
      const { haves, isLast } = negotiation.nextRound();
      const offer = havePackets([...negotiation.acknowledged, ...haves]);
      const reply = await this.command("fetch", wanted + offer + packets(isLast ? ["done"] : []));
      if (isLast) return reply;
      const [heading, ...lines] = await reply.section();
      if (heading !== "acknowledgments") throw unexpected(heading, "acknowledgments");
      for (const line of lines) {
        if (line.startsWith("ACK ")) negotiation.acknowledge(checkedOid(line.slice(4)));
        else if (line !== "NAK" && line !== "ready") throw unexpected(line, "ACK or NAK");
      }
      if (lines.includes("ready") !== reply.hasNextSection) throw protocolError("a pack must follow 'ready' alone");
      if (reply.hasNextSection) return reply;
    }
  }

  private offers(command: string, feature: string): boolean {
    return this.advertisement.capabilities.get(command)?.split(" ").includes(feature) ?? false;
  }

  private command(name: string, args: ByteString): Promise<PacketReader> {
    if (!this.advertisement.capabilities.has(name)) throw protocolError(`the remote lacks the command '${name}'`);
    const head = packets([`command=${name}`, ...introduction(this.advertisement)]);
    return this.connection.request(head + DELIMITER + args + FLUSH, { version: 2 });
  }
}
