import { DamagedData } from "../damage.js";
import { kernels } from "../load.js";
import type { Pointer, Span } from "../memory.js";

interface InflateExports {
  inflate(state: Pointer, input: Pointer, length: number, out: Pointer, room: number, history: number): number;
}

/** Compressed bytes, brought into kernel memory a window at a time. */
export interface InflateSource {
  /** The bytes from `position` on, until the next call: at least `MIN_WINDOW`, unless the source ends sooner. */
  window(position: number): Span;
}

export const MIN_WINDOW = 1024;
/** No stream grows by more than this factor, which bounds the size that a header can honestly declare. */
export const MAX_EXPANSION = 1032;

const [DONE, NEEDS_INPUT, NEEDS_ROOM] = [0, 1, 2];
const STATE_SIZE = 512;
const STATE_FIELDS = 48;
const HISTORY = 1 << 15;
const MAX_MATCH = 258;

/** One zlib stream, and how far it has been read. */
class Inflation {
  /** The bytes of output that lie at the start of the caller's block. */
  filled = 0;

  constructor(
    private readonly state: Pointer,
    private readonly source: InflateSource,
    public position: number,
  ) {
    const { bytes } = kernels().memory;
    for (let at = 0; at < STATE_FIELDS; at++) bytes[state + at] = 0;
  }

  /** Inflates into a block until the stream ends, which returns true, or until the next symbol does not fit. */
  fill(block: Pointer, size: number): boolean {
    const { exports, memory } = kernels<InflateExports>();
    for (;;) {
      const { pointer, length } = this.source.window(this.position);
      const status = exports.inflate(this.state, pointer, length, block + this.filled, size - this.filled, this.filled);
      const consumed = memory.bytes.readUInt32LE(this.state);
      this.position += consumed;
      this.filled += memory.bytes.readUInt32LE(this.state + 4);
      if (status === DONE || status === NEEDS_ROOM) return status === DONE;
      if (status !== NEEDS_INPUT) throw new DamagedData("its compressed data is invalid");
      if (consumed === 0) throw new DamagedData("its compressed data is cut short");
    }
  }
}

let sharedState: Pointer | undefined;

/** For streams that are finished before any other begins. */
function beginShared(source: InflateSource, position: number): Inflation {
  sharedState ??= kernels().memory.allocate(STATE_SIZE);
  return new Inflation(sharedState, source, position);
}

export function wrongSize(): DamagedData {
  return new DamagedData("it is not of the size that it declares");
}

/** Inflates the stream at `position` into a new block of exactly `size` bytes, which the caller releases. */
export function inflateBlock(source: InflateSource, position: number, size: number): Pointer {
  const { memory } = kernels();
  const block = memory.allocate(size);
  try {
    const inflation = beginShared(source, position);
    if (!inflation.fill(block, size) || inflation.filled !== size) throw wrongSize();
    return block;
  } catch (error) {
    memory.release(block);
    throw error;
  }
}

/** Gives `use` the first `length` bytes of a stream or somewhat more; fewer only if it has no more. */
export function inflateStart<T>(source: InflateSource, position: number, length: number, use: (start: Span) => T): T {
  return kernels().memory.scoped((arena) => {
    const pointer = arena.allocate(length + MAX_MATCH);
    const inflation = beginShared(source, position);
    inflation.fill(pointer, length + MAX_MATCH);
    return use({ pointer, length: inflation.filled });
  });
}

/**
 * Inflates a stream of any size in bounded memory, and returns the position just after it.
 * A chunk lasts until `onChunk` returns, which may itself use the kernels. Damage may show only after the last chunk.
 */
export function inflateChunks(source: InflateSource, position: number, onChunk: (chunk: Span) => void): number {
  const { memory } = kernels();
  const size = HISTORY + (1 << 19);
  return memory.scoped((arena) => {
    const inflation = new Inflation(arena.allocate(STATE_SIZE), source, position);
    const block = arena.allocate(size);
    for (;;) {
      const kept = inflation.filled;
      const isDone = inflation.fill(block, size);
      if (inflation.filled > kept) onChunk({ pointer: block + kept, length: inflation.filled - kept });
      if (isDone) return inflation.position;
      memory.bytes.copyWithin(block, block + inflation.filled - HISTORY, block + inflation.filled);
      inflation.filled = HISTORY;
    }
  });
}
