// Looks for deltas: each object is tried against the few that come before it in a list sorted by likeness.

import { DeltaEncoder } from "../../../kernels/delta.js";
import { kernels } from "../../../kernels/load.js";
import type { Span } from "../../../kernels/memory.js";
import type { Job, Performer } from "../../../kernels/workers.js";
import { deflate } from "../../../kernels/zlib/deflate.js";
import type { DiskPath } from "../../../system/disk.js";
import type { Oid } from "../../objects/object.js";
import { ObjectStore, type StoreOptions } from "../../objects/store.js";

export interface Candidate {
  readonly oid: Oid;
  readonly size: number;
  /** The longest chain that it may end, given the deltas that already rest on it. */
  readonly maxDepth: number;
  /** Objects that share a number above zero were tried against each other when their pack was made. */
  readonly searchedIn: number;
  /** Whether it can be had whole and compressed from a pack. */
  readonly isStoredWhole: boolean;
  /** The receiver has it: it is not sent, but deltas may rest on it. */
  readonly isBaseOnly: boolean;
}

interface SearchInput {
  readonly directory: DiskPath;
  readonly storeOptions: StoreOptions;
  readonly window: number;
  readonly level: number;
  /** Each is of one type. */
  readonly tasks: readonly (readonly Candidate[])[];
}

/** For each candidate of a task, in order. One buffer, since thousands cost far more to send between threads. */
export interface SearchOutput {
  /** The place of its base in the task, or -1. */
  readonly bases: Int32Array;
  /** Of its delta or content before compression. */
  readonly sizes: Uint32Array;
  /** Where its compressed bytes end in `data`. It has none if the stored ones will do. */
  readonly ends: Uint32Array;
  readonly data: Uint8Array;
}

interface Slot {
  readonly candidate: Candidate;
  readonly place: number;
  depth: number;
  content: Span | undefined;
  encoder: DeltaEncoder | undefined;
}

/** Larger objects get no new delta. */
export const MAX_SEARCHED_SIZE = 128 << 20;
/** Too small for a delta to pay. */
const MIN_SIZE = 50;
/** The most content that one thread's window holds. Its indexes take up to as much again. */
const WINDOW_MEMORY = 128 << 20;

export const searchJob: Job<SearchInput, SearchOutput> = {
  name: "search",
  start(input) {
    const store = new ObjectStore(input.directory, input.storeOptions);
    const search = new DeltaSearch(store, input);
    return { perform: (task) => search.perform(task), close: () => store.close() };
  },
};

export class DeltaSearch implements Performer<SearchOutput> {
  constructor(
    private readonly store: ObjectStore,
    private readonly input: SearchInput,
  ) {}

  perform(task: number): SearchOutput {
    const candidates = this.input.tasks[task] ?? [];
    const bases = new Int32Array(candidates.length).fill(-1);
    const sizes = new Uint32Array(candidates.length);
    const ends = new Uint32Array(candidates.length);
    const pieces: Buffer[] = [];
    let end = 0;
    /** The most promising first. */
    const window: Slot[] = [];
    try {
      candidates.forEach((candidate, place) => {
        const slot: Slot = { candidate, place, depth: 0, content: undefined, encoder: undefined };
        window.unshift(slot);
        const best = candidate.isBaseOnly || candidate.size < MIN_SIZE ? undefined : this.findBase(slot, window);
        const data = best?.delta ?? (candidate.isBaseOnly || candidate.isStoredWhole ? undefined : this.whole(slot));
        if (data) {
          const piece = deflate(data, this.input.level);
          pieces.push(piece);
          sizes[place] = data.length;
          end += piece.length;
        }
        ends[place] = end;
        if (best) {
          bases[place] = best.base.place;
          if (slot.depth >= candidate.maxDepth) release(window.shift());
          window.unshift(...window.splice(window.indexOf(best.base), 1));
        }
        this.trim(window);
      });
    } finally {
      window.forEach(release);
    }
    return { bases, sizes, ends, data: Buffer.concat(pieces) };
  }

  private findBase(target: Slot, window: readonly Slot[]): { base: Slot; delta: Buffer } | undefined {
    const { size, maxDepth, searchedIn } = target.candidate;
    let best: { base: Slot; delta: Buffer } | undefined;
    for (const base of window) {
      if (base === target || base.depth >= maxDepth) continue;
      if (searchedIn > 0 && base.candidate.searchedIn === searchedIn) continue;
      // A deeper base must earn its place with a smaller delta, or chains would reach the limit and start afresh.
      const toBeat = best ? best.delta.length : size / 2 - 20;
      const limit = Math.floor((toBeat * (maxDepth - base.depth)) / (maxDepth - (best?.base.depth ?? 0)));
      if (limit <= Math.max(size - base.candidate.size, 0) || size < base.candidate.size / 32) continue;
      base.encoder ??= new DeltaEncoder(this.load(base));
      const delta = base.encoder.encode(this.load(target), limit);
      if (!delta || (best && delta.length === best.delta.length && base.depth >= best.base.depth)) continue;
      best = { base, delta };
      target.depth = base.depth + 1;
    }
    return best;
  }

  private trim(window: Slot[]): void {
    let held = window.reduce((total, { candidate }) => total + candidate.size, 0);
    while (window.length > this.input.window || (held > WINDOW_MEMORY && window.length > 1)) {
      held -= window.at(-1)?.candidate.size ?? 0;
      release(window.pop());
    }
  }

  private load(slot: Slot): Span {
    if (!slot.content) {
      const { data } = this.store.read(slot.candidate.oid);
      slot.content = { pointer: kernels().memory.copyIn(data), length: data.length };
    }
    return slot.content;
  }

  private whole(slot: Slot): Buffer {
    const { pointer, length } = this.load(slot);
    return kernels().memory.copyOut(pointer, length);
  }
}

function release(slot: Slot | undefined): void {
  slot?.encoder?.release();
  if (slot?.content) kernels().memory.release(slot.content.pointer);
}
