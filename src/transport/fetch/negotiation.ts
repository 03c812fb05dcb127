// Finds the commits that both sides have, by offering ours, newest first, in rounds that grow.
import type { Oid } from "../../git/objects/object.js";
import type { CommitGraph, CommitNode } from "../../git/revisions/graph.js";
import { DateQueue } from "../../git/revisions/queue.js";
import type { FetchRequest } from "../types.js";
import { protocolError } from "../wire/packets.js";

const FIRST_ROUND_SIZE = 16;
const LARGEST_ROUND_SIZE = 4096;
const MAX_ROUNDS = 24;
/** Once something is known to be common, this many offers in a row may fail. */
const MAX_IN_VAIN = 256;

export class Negotiation {
  /** The offers that the remote took. One that keeps no state must hear them again in each request. */
  readonly acknowledged = new Set<Oid>();
  private readonly graph: CommitGraph;
  private readonly advertised: ReadonlySet<Oid>;
  private readonly queue = new DateQueue<CommitNode>();
  private readonly seen = new Set<Oid>();
  /** Queued, and not known to be an ancestor of a common commit. */
  private readonly open = new Set<Oid>();
  private readonly offered = new Set<Oid>();
  private readonly implied = new Set<Oid>();
  private rounds = 0;
  private inVain = 0;

  constructor({ graph, tips, common }: FetchRequest) {
    this.graph = graph;
    this.advertised = new Set(common);
    for (const oid of [...common, ...tips]) this.enqueue(oid);
  }

  /** The next commits to offer. After the last round, the remote is to send its pack. */
  nextRound(): { haves: Oid[]; isLast: boolean } {
    const size = Math.min(FIRST_ROUND_SIZE * 2 ** this.rounds++, LARGEST_ROUND_SIZE);
    const haves: Oid[] = [];
    while (haves.length < size && this.open.size > 0) {
      const node = this.queue.pop();
      if (!node) break;
      if (this.open.delete(node.oid)) haves.push(node.oid);
      if (this.advertised.has(node.oid) || this.implied.has(node.oid)) this.implyAncestors(node.oid);
      for (const parent of node.parents) this.enqueue(parent);
    }
    const isHopeless = this.rounds >= MAX_ROUNDS || (this.acknowledged.size > 0 && this.inVain >= MAX_IN_VAIN);
    if (isHopeless) for (const oid of this.advertised) if (this.open.has(oid)) haves.push(oid);
    for (const oid of haves) this.offered.add(oid);
    this.inVain += haves.length;
    return { haves, isLast: isHopeless || this.open.size === 0 };
  }

  acknowledge(oid: Oid): void {
    if (!this.offered.has(oid)) throw protocolError(`the remote acknowledged ${oid}, which was not offered`);
    if (this.acknowledged.has(oid)) return;
    this.acknowledged.add(oid);
    this.inVain = 0;
    this.implyAncestors(oid);
  }

  private enqueue(oid: Oid): void {
    if (this.seen.has(oid)) return;
    this.seen.add(oid);
    if (!this.implied.has(oid)) this.open.add(oid);
    this.queue.push(this.graph.node(oid));
  }

  /** Marks the ancestors met so far. The queue carries the mark further down. */
  private implyAncestors(common: Oid): void {
    const pending = [...this.graph.node(common).parents];
    for (let oid = pending.pop(); oid !== undefined; oid = pending.pop()) {
      if (this.implied.has(oid)) continue;
      this.implied.add(oid);
      this.open.delete(oid);
      if (this.seen.has(oid)) pending.push(...this.graph.node(oid).parents);
    }
  }
}
