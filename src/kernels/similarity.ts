import { ReelError } from "../errors.js";
import { type Fingerprint, fingerprintWork, lendPrint, roomFor } from "./fingerprint.js";
import { kernels } from "./load.js";
import { Arena, type Pointer } from "./memory.js";

interface SimilarityExports {
  printOverlap(table: Pointer, a: Pointer, aEnd: Pointer, b: Pointer, bEnd: Pointer): number;
  searchAreaSize(sourceCount: number): number;
  beginSearch(area: Pointer, files: Pointer, ranks: Pointer, count: number, threshold: number, table: Pointer): number;
  indexSources(area: Pointer, postings: Pointer): void;
  searchSources(area: Pointer, file: Pointer, slots: Pointer): number;
}

/** The score of identical files. */
export const MAX_SCORE = 60000;
/** The kernels count bytes in 32 bits. */
export const MAX_SCORED_SIZE = 2 ** 32 - 1;

const MAX_SOURCES = 2 ** 24 - 1;
const FILE_SIZE = 16;
const SLOT_SIZE = 8;
const SLOTS = 4;

export interface Sample {
  /** The size of the file in bytes. */
  readonly size: number;
  readonly print: Fingerprint;
}

export interface NamedSample extends Sample {
  /** Equal for files with the same base name. */
  readonly name: number;
}

export interface Candidate {
  /** An index into the sources. */
  readonly source: number;
  readonly score: number;
  readonly sameName: boolean;
}

/** Stands for a file that is not to be scored. It still passes through the slots, and so bears on the order of ties. */
export const UNSCORED: Sample = { size: 0, print: new Uint8Array(0) };

/** Whether files of these sizes can score `threshold`. */
export function sizesAllow(a: number, b: number, threshold: number): boolean {
  return a > 0 && b > 0 && Math.min(a, b) * MAX_SCORE >= Math.max(a, b) * threshold;
}

/** Git's score for two files that are not both empty. */
export function similarity(a: Sample, b: Sample): number {
  const { exports } = kernels<SimilarityExports>();
  const [first, second] = [lendPrint(a.print, 0), lendPrint(b.print, 1)];
  const overlap = exports.printOverlap(
    fingerprintWork(),
    first,
    first + a.print.length,
    second,
    second + b.print.length,
  );
  return Math.floor(((overlap >>> 0) * MAX_SCORE) / Math.max(a.size, b.size));
}

/** What `SimilaritySearch` finds, but by scoring every source: cheaper for a few pairs than setting up an index. */
export function scanSources(sources: readonly NamedSample[], destination: NamedSample, threshold: number): Candidate[] {
  const slots: Candidate[] = [];
  for (const [source, sample] of sources.entries()) {
    const score = sizesAllow(sample.size, destination.size, threshold) ? similarity(sample, destination) : 0;
    const next = { source, score, sameName: sample.name === destination.name };
    const worst = slots.reduce((found, slot) => (bestFirst(slot, found) > 0 ? slot : found), slots[0] ?? next);
    if (slots.length < SLOTS) slots.push(next);
    else if (bestFirst(next, worst) < 0) slots[slots.indexOf(worst)] = next;
  }
  return slots.filter(({ score }) => score >= threshold);
}

export function bestFirst(a: Candidate, b: Candidate): number {
  return b.score - a.score || Number(b.sameName) - Number(a.sameName);
}

/** An index of sources in this thread's kernel memory, which it holds until it is closed. */
export class SimilaritySearch {
  /** How many pairs the index could not rule out. */
  pairsScored = 0;
  private readonly arena = new Arena(kernels().memory);
  private readonly area: Pointer;
  private readonly query: Pointer;
  private readonly sourceByRank: number[];
  private lastSize = 1;

  /** `sources` are in path order, and `threshold` is above 0. */
  constructor(
    sources: readonly NamedSample[],
    private readonly threshold: number,
  ) {
    if (sources.length > MAX_SOURCES) {
      throw new ReelError("limit-exceeded", `cannot search more than ${MAX_SOURCES} files for renames`);
    }
    const { exports, memory } = kernels<SimilarityExports>();
    const ranked = sources.map((sample, index) => ({ sample, index })).sort((a, b) => a.sample.size - b.sample.size);
    this.sourceByRank = ranked.map(({ index }) => index);
    try {
      this.query = this.arena.allocate(FILE_SIZE + SLOTS * SLOT_SIZE);
      this.area = this.arena.allocate(exports.searchAreaSize(sources.length));
      const files = this.arena.allocate(sources.length * FILE_SIZE);
      const ranks = this.arena.allocate(sources.length * 4);
      let print = this.arena.allocate(sources.reduce((total, source) => total + roomFor(source.print), 0));
      for (const [rank, { sample, index }] of ranked.entries()) {
        memory.bytes.set(sample.print, print);
        describe(files + rank * FILE_SIZE, sample, print);
        memory.bytes.writeUInt32LE(rank, ranks + index * 4);
        print += roomFor(sample.print);
      }
      const postingsSize = exports.beginSearch(this.area, files, ranks, sources.length, threshold, fingerprintWork());
      exports.indexSources(this.area, this.arena.allocate(postingsSize));
    } catch (error) {
      this.close();
      throw error;
    }
  }

  /**
   * Those of Git's four best sources that reach the threshold, with equals in Git's order.
   * Destinations must not be empty, and must come in order of size.
   */
  candidatesFor(destination: NamedSample): Candidate[] {
    if (destination.size < this.lastSize) throw new Error("destinations must be searched in order of size");
    this.lastSize = destination.size;
    const { exports, memory } = kernels<SimilarityExports>();
    const slots = this.query + FILE_SIZE;
    describe(this.query, destination, lendPrint(destination.print, 0));
    this.pairsScored += exports.searchSources(this.area, this.query, slots);
    const candidates: Candidate[] = [];
    for (let slot = slots; slot < slots + SLOTS * SLOT_SIZE; slot += SLOT_SIZE) {
      const merit = memory.bytes.readInt32LE(slot);
      if (merit >> 1 < this.threshold) continue;
      const source = this.sourceByRank[memory.bytes.readUInt32LE(slot + 4)] ?? 0;
      candidates.push({ source, score: merit >> 1, sameName: (merit & 1) === 1 });
    }
    return candidates;
  }

  close(): void {
    this.arena.releaseAll();
  }
}

/** Writes the `File` of assembly/similarity/postings.ts. */
function describe(file: Pointer, sample: NamedSample, print: Pointer): void {
  const { bytes } = kernels().memory;
  bytes.writeUInt32LE(sample.size, file);
  bytes.writeUInt32LE(print, file + 4);
  bytes.writeUInt32LE(print + sample.print.length, file + 8);
  bytes.writeUInt32LE(sample.name, file + 12);
}
