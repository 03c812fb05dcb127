import { kernels } from "../../../kernels/load.js";
import type { Span } from "../../../kernels/memory.js";

interface Slot<Block> {
  readonly block: Block;
  readonly home: Map<number, Slot<Block>>;
  readonly key: number;
  older: Slot<Block> | undefined;
  newer: Slot<Block> | undefined;
}

/** Counted for each block, so that many tiny ones also fill the cache. */
const OVERHEAD = 256;

/**
 * Owns blocks of kernel memory for several packs, and releases the least recently used beyond a shared budget.
 * A block lasts at least until the next one is added.
 */
export class BlockCache<Block extends Span> {
  private readonly byOwner = new Map<object, Map<number, Slot<Block>>>();
  private oldest: Slot<Block> | undefined;
  private newest: Slot<Block> | undefined;
  private size = 0;

  constructor(private readonly budget: number) {}

  get(owner: object, key: number): Block | undefined {
    const slot = this.byOwner.get(owner)?.get(key);
    if (slot && slot !== this.newest) {
      this.unlink(slot);
      this.link(slot);
    }
    return slot?.block;
  }

  /** `key` must not be in the cache. */
  add(owner: object, key: number, block: Block): Block {
    this.size += block.length + OVERHEAD;
    while (this.oldest && this.size > this.budget) this.remove(this.oldest);
    let home = this.byOwner.get(owner);
    if (!home) {
      home = new Map();
      this.byOwner.set(owner, home);
    }
    const slot = { block, home, key, older: undefined, newer: undefined };
    home.set(key, slot);
    this.link(slot);
    return block;
  }

  drop(owner: object, key: number): void {
    const slot = this.byOwner.get(owner)?.get(key);
    if (slot) this.remove(slot);
  }

  forget(owner: object): void {
    for (const slot of this.byOwner.get(owner)?.values() ?? []) this.remove(slot);
    this.byOwner.delete(owner);
  }

  private remove(slot: Slot<Block>): void {
    this.unlink(slot);
    slot.home.delete(slot.key);
    this.size -= slot.block.length + OVERHEAD;
    kernels().memory.release(slot.block.pointer);
  }

  private link(slot: Slot<Block>): void {
    slot.older = this.newest;
    slot.newer = undefined;
    if (this.newest) this.newest.newer = slot;
    this.newest = slot;
    this.oldest ??= slot;
  }

  private unlink({ older, newer }: Slot<Block>): void {
    if (older) older.newer = newer;
    else this.oldest = newer;
    if (newer) newer.older = older;
    else this.newest = older;
  }
}
