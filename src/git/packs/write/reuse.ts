// Finds the compressed bytes of packed objects, so that a new pack can take them as they are.

import { DamagedData, unlessDamaged } from "../../../kernels/damage.js";
import { kernels } from "../../../kernels/load.js";
import type { Span } from "../../../kernels/memory.js";
import { crc32InPlace } from "../../../kernels/zlib/checksums.js";
import type { Oid } from "../../objects/object.js";
import type { PackEntry } from "../read/entry.js";
import type { PackFile } from "../read/pack-file.js";
import type { PackIndex } from "../read/pack-index.js";

export interface StoredEntry {
  readonly layout: PackLayout;
  readonly entry: PackEntry;
  readonly end: number;
  readonly crc: number;
}

/** The entries of a pack in the order in which they lie, which shows where each ends. */
export class PackLayout {
  /** Whether any delta has been met in it. If not, whoever wrote the pack may not have looked for any. */
  hasDeltas = false;
  private readonly offsets: Float64Array;
  private readonly ranks: Uint32Array;

  constructor(
    /** Above zero. */
    readonly number: number,
    private readonly index: PackIndex,
    private readonly reader: PackFile,
  ) {
    const byRank = new Float64Array(index.count).map((_, rank) => index.offsetAt(rank));
    this.offsets = byRank.slice().sort();
    this.ranks = new Uint32Array(index.count);
    byRank.forEach((offset, rank) => {
      this.ranks[this.placeOf(offset)] = rank;
    });
  }

  /** Undefined if the entry is damaged, or the index has no checksum by which to tell. */
  describe(offset: number): StoredEntry | undefined {
    const place = this.placeOf(offset);
    const crc = this.index.crcAt(this.ranks[place] ?? 0);
    const entry = unlessDamaged(() => this.reader.entryAt(offset));
    if (!entry || crc === undefined) return undefined;
    this.hasDeltas ||= entry.base !== undefined;
    return { layout: this, entry, end: this.offsets[place + 1] ?? this.reader.end, crc };
  }

  baseOf({ base }: PackEntry): Oid | undefined {
    if (typeof base !== "number") return base;
    const place = this.placeOf(base);
    return this.offsets[place] === base ? this.index.oidAt(this.ranks[place] ?? -1) : undefined;
  }

  isIntact({ entry, end, crc }: StoredEntry): boolean {
    const measure = (): number => {
      let actual = 0;
      for (let at = entry.offset; at < end; ) {
        const piece = this.piece(at, end);
        actual = crc32InPlace(piece, actual);
        at += piece.length;
      }
      return actual;
    };
    return unlessDamaged(measure) === crc;
  }

  /** Some of the bytes from `start` to `end`, until the kernels are next used. */
  bytes(start: number, end: number): Buffer {
    const { pointer, length } = this.piece(start, end);
    return kernels().memory.view(pointer, length);
  }

  private piece(start: number, end: number): Span {
    const { pointer, length } = this.reader.window(start);
    if (length === 0) throw new DamagedData(`the pack of '${this.index.path}' is cut short`);
    return { pointer, length: Math.min(length, end - start) };
  }

  private placeOf(offset: number): number {
    let low = 0;
    for (let high = this.offsets.length; low < high; ) {
      const middle = (low + high) >>> 1;
      if ((this.offsets[middle] as number) < offset) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}
