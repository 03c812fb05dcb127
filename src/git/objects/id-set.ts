import type { Oid } from "./object.js";

const WORDS = 5;

/** A set of object ids that takes them as they lie in a tree, so that the millions already seen cost no string. */
export class IdSet {
  private size = 0;
  private ids = new Int32Array(256 * WORDS);
  /** Open addressing. Each holds an id's number plus one. */
  private slots = new Int32Array(512);
  private readonly scratch = Buffer.alloc(4 * WORDS);
  private readonly scratchView = viewOf(this.scratch);
  /** Unknown to whoever chose the ids, so that they cannot be made to collide. */
  private readonly salt = (Math.random() * 2 ** 32) | 1;

  /** Adds the binary id at `at`, and returns whether it is new. */
  addAt(bytes: DataView, at: number): boolean {
    const slot = this.slotOf(bytes, at);
    if (this.slots[slot] !== 0) return false;
    for (let word = 0; word < WORDS; word++) this.ids[this.size * WORDS + word] = bytes.getInt32(at + 4 * word, true);
    this.slots[slot] = ++this.size;
    if (this.size * WORDS === this.ids.length) this.grow();
    return true;
  }

  add(oid: Oid): boolean {
    this.scratch.write(oid, "hex");
    return this.addAt(this.scratchView, 0);
  }

  has(oid: Oid): boolean {
    this.scratch.write(oid, "hex");
    return this.slots[this.slotOf(this.scratchView, 0)] !== 0;
  }

  private home(first: number, last: number): number {
    return (Math.imul(first, this.salt) ^ Math.imul(last, ~this.salt | 1)) >>> (Math.clz32(this.slots.length) + 1);
  }

  private slotOf(bytes: DataView, at: number): number {
    const { ids, slots } = this;
    const first = bytes.getInt32(at, true);
    const last = bytes.getInt32(at + 16, true);
    for (let slot = this.home(first, last); ; slot = (slot + 1) & (slots.length - 1)) {
      const start = ((slots[slot] as number) - 1) * WORDS;
      if (
        start < 0 ||
        (ids[start] === first &&
          ids[start + 1] === bytes.getInt32(at + 4, true) &&
          ids[start + 2] === bytes.getInt32(at + 8, true) &&
          ids[start + 3] === bytes.getInt32(at + 12, true) &&
          ids[start + 4] === last)
      ) {
        return slot;
      }
    }
  }

  private grow(): void {
    const ids = new Int32Array(this.ids.length * 2);
    ids.set(this.ids);
    this.ids = ids;
    this.slots = new Int32Array(this.slots.length * 2);
    for (let number = 0; number < this.size; number++) {
      let slot = this.home(ids[number * WORDS] as number, ids[number * WORDS + 4] as number);
      while (this.slots[slot] !== 0) slot = (slot + 1) & (this.slots.length - 1);
      this.slots[slot] = number + 1;
    }
  }
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}
