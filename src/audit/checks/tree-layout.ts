// Finds the entries that a tree does not share with an earlier one, by their bytes, so that only those are parsed.
import type { Oid } from "../../git/objects/object.js";
import { parseTree, type TreeEntry } from "../../git/trees/tree.js";

const ID_SIZE = 20;

export class TreeLayout {
  /** Where each entry starts, and then where the last ends. That lies past the data if the tree is cut short. */
  readonly #bounds = [0];
  readonly #view: DataView;

  constructor(
    private readonly oid: Oid,
    private readonly data: Buffer,
  ) {
    this.#view = new DataView(data.buffer, data.byteOffset, data.length);
    for (let at = 0; at < data.length; this.#bounds.push(at)) {
      while (at < data.length && data[at] !== 0) at++;
      at += 1 + ID_SIZE;
    }
  }

  get count(): number {
    return this.#bounds.length - 1;
  }

  /** Leaves out entries that stand at the same place in `earlier`, counted from either end. It must be well formed. */
  entriesNotIn(earlier: TreeLayout | undefined): TreeEntry[] {
    if (!earlier) return parseTree(this.oid, this.data);
    const shift = earlier.count - this.count;
    const runs: TreeEntry[][] = [];
    for (let first = 0, place = 0; place <= this.count; place++) {
      if (place < this.count && !this.#equals(place, earlier, place) && !this.#equals(place, earlier, place + shift))
        continue;
      if (first < place) runs.push(parseTree(this.oid, this.data.subarray(this.#bounds[first], this.#bounds[place])));
      first = place + 1;
    }
    return runs.length === 1 && runs[0] ? runs[0] : runs.flat();
  }

  #equals(place: number, other: TreeLayout, otherPlace: number): boolean {
    if (otherPlace < 0 || otherPlace >= other.count) return false;
    const start = this.#bounds[place] ?? 0;
    const end = this.#bounds[place + 1] ?? 0;
    const offset = (other.#bounds[otherPlace] ?? 0) - start;
    if (other.#bounds[otherPlace + 1] !== end + offset || end > this.data.length) return false;
    // From the end, since ids differ more often than names. The last word may overlap the one before.
    for (let at = end - 4; at > start - 4; at -= 4) {
      const word = Math.max(at, start);
      if (this.#view.getInt32(word, true) !== other.#view.getInt32(word + offset, true)) return false;
    }
    return true;
  }
}
