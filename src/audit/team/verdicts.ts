// Remembers whether recently checked objects were whole. A long log asks millions of times, too often for a Map of strings.
import type { Oid } from "../../git/objects/object.js";

const ID_WORDS = 5;
/** An id, then 0 for a free slot, 1 for false and 2 for true. */
const SLOT_WORDS = ID_WORDS + 1;
const FIRST_SLOTS = 1 << 8;
/** Ids can be made to share their first bits, so where each goes must not be known beforehand. */
const SCATTER = (Math.random() * 2 ** 32) | 1;

/** An open-addressed table that is never more than half full. */
class Table {
  size = 0;
  #words = new Int32Array(FIRST_SLOTS * SLOT_WORDS);
  #shift = 32 - Math.log2(FIRST_SLOTS);

  get(id: Int32Array): number {
    return this.#words[this.#find(id) + ID_WORDS] ?? 0;
  }

  set(id: Int32Array, value: number): void {
    const at = this.#find(id);
    const words = this.#words;
    if (words[at + ID_WORDS] === 0) this.size++;
    for (let word = 0; word < ID_WORDS; word++) words[at + word] = id[word] ?? 0;
    words[at + ID_WORDS] = value;
    if (2 * this.size * SLOT_WORDS > words.length) this.#grow();
  }

  clear(): this {
    this.#words.fill(0);
    this.size = 0;
    return this;
  }

  /** The slot that holds the id, or else the free one where it belongs. */
  #find(id: Int32Array): number {
    const words = this.#words;
    const mixed = Math.imul(Math.imul(id[0] ?? 0, SCATTER) + (id[1] ?? 0), SCATTER);
    for (let at = (mixed >>> this.#shift) * SLOT_WORDS; ; at = (at + SLOT_WORDS) % words.length) {
      let word = 0;
      while (word < ID_WORDS && words[at + word] === id[word]) word++;
      if (word === ID_WORDS || words[at + ID_WORDS] === 0) return at;
    }
  }

  #grow(): void {
    const old = this.#words;
    [this.#words, this.size] = [new Int32Array(2 * old.length), 0];
    this.#shift--;
    for (let at = 0; at < old.length; at += SLOT_WORDS) {
      const value = old[at + ID_WORDS];
      if (value) this.set(old.subarray(at, at + ID_WORDS), value);
    }
  }
}

/** Forgets what was not asked for during a whole generation. */
export class Verdicts {
  #young = new Table();
  #old = new Table();
  readonly #id = new Int32Array(ID_WORDS);

  constructor(private readonly limit: number) {}

  get(oid: Oid): boolean | undefined {
    const id = this.#parse(oid);
    let value = this.#young.get(id);
    if (value === 0) {
      value = this.#old.get(id);
      if (value !== 0) this.#young.set(id, value);
    }
    return value === 0 ? undefined : value === 2;
  }

  set(oid: Oid, verdict: boolean): void {
    this.#young.set(this.#parse(oid), verdict ? 2 : 1);
  }

  /** Called between walks, since a walk that forgot could go round many times. */
  age(): void {
    if (this.#young.size >= this.limit) [this.#old, this.#young] = [this.#young, this.#old.clear()];
  }

  #parse(oid: Oid): Int32Array {
    for (let word = 0, at = 0; word < ID_WORDS; word++) {
      let value = 0;
      for (const end = at + 8; at < end; at++) {
        const code = oid.charCodeAt(at);
        value = (value << 4) | ((code & 15) + 9 * (code >> 6));
      }
      this.#id[word] = value;
    }
    return this.#id;
  }
}
