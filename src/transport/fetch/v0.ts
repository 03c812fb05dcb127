import type { ByteString } from "../../bytes.js";
import type { Connection } from "../connection.js";
import type { FetchRequest, FetchSource, PackReceiver, RefListing, TransportContext } from "../types.js";
import { type Advertisement, checkedOid, introduction, readAdvertisement } from "../wire/advertisement.js";
import { FLUSH, type PacketReader, packets, unexpected } from "../wire/packets.js";
import { consumeWhole, sideBandData } from "../wire/side-band.js";
import { boundaryAfter, havePackets, wantLines, wishes } from "./lines.js";
import { Negotiation } from "./negotiation.js";
import { hasPrefix } from "./v2.js";

/** Reads the answer to one round, and returns whether the remote has heard enough. */
async function readAcknowledgments(reply: PacketReader, negotiation: Negotiation): Promise<boolean> {
  let isReady = false;
  for (let line = await reply.line(); line !== "NAK"; line = await reply.line()) {
    const [verb, oid = "", status] = line?.split(" ") ?? [];
    if (verb !== "ACK") throw unexpected(line, "ACK or NAK");
    if (status === undefined) break;
    if (status === "ready") isReady = true;
    else negotiation.acknowledge(checkedOid(oid));
  }
  return isReady;
}

/** The original protocol: the remote lists every ref at once, and a conversation ends with its pack. */
export class Version0Source implements FetchSource {
  private isSpent = false;

  constructor(
    private connection: Connection,
    private readonly advertisement: Advertisement,
    private readonly context: TransportContext,
    private readonly reconnect: () => Promise<Connection>,
  ) {}

  async listRefs(prefixes: readonly ByteString[]): Promise<RefListing> {
    return { refs: this.advertisement.refs.filter(({ name }) => hasPrefix(name, prefixes)) };
  }

  async fetch(request: FetchRequest, receive: PackReceiver): Promise<void> {
    if (request.wants.length === 0) return;
    if (this.isSpent) {
      await this.connection.close();
      this.connection = await this.reconnect();
      await readAdvertisement(this.connection.greeting, this.context);
    }
    this.isSpent = !this.connection.isStateless;
    const band = this.firstOffered("side-band-64k", "side-band");
    const { reply, shallowLines } = await this.negotiate(request, band);
    const boundary = boundaryAfter(request, shallowLines);
    const data = band.length > 0 ? sideBandData(reply, this.context) : reply.rest();
    await consumeWhole(data, (pack) => receive(pack, boundary));
  }

  close(): Promise<void> {
    return this.connection.close();
  }

  private firstOffered(...names: string[]): string[] {
    return names.filter((name) => this.advertisement.capabilities.has(name)).slice(0, 1);
  }

  private async negotiate(
    request: FetchRequest,
    band: readonly string[],
  ): Promise<{ reply: PacketReader; shallowLines: ByteString[] }> {
    const { advertisement, connection } = this;
    const multiAck = this.firstOffered("multi_ack_detailed", "multi_ack");
    const granted = wishes(request, this.context).filter((wish) => advertisement.capabilities.has(wish));
    const [first, ...others] = wantLines(request, advertisement.capabilities.has("shallow"));
    const opening = [first, ...multiAck, ...band, ...granted, ...introduction(advertisement)].join(" ");
    const wanted = packets([opening, ...others]) + FLUSH;
    const negotiation = new Negotiation(request);
    let shallowLines = advertisement.shallow.map((oid) => `shallow ${oid}`);
    for (let isFirst = true, isReady = false; ; isFirst = false) {
      const round = isReady ? { haves: [], isLast: true } : negotiation.nextRound();
      // A remote that acknowledges only one commit gets only one round.
      const isLast = round.isLast || multiAck.length === 0;
      const startsAfresh = isFirst || connection.isStateless;
      const known = startsAfresh ? wanted + havePackets(negotiation.acknowledged) : "";
      const text = known + havePackets(round.haves) + (isLast ? packets(["done"]) : FLUSH);
      const reply = await connection.request(text, { isLast });
      if (startsAfresh && request.depth !== undefined) shallowLines = await reply.section();
      isReady = await readAcknowledgments(reply, negotiation);
      if (isLast) return { reply, shallowLines };
    }
  }
}
