import { ReelError } from "../errors.js";

/** An address in kernel memory. */
export type Pointer = number;

/** A range of kernel memory. */
export interface Span {
  readonly pointer: Pointer;
  readonly length: number;
}

const PAGE = 1 << 16;
const ALIGNMENT = 16;
/** Kernels load wide words past the end of their input, so this much memory always follows the last block. */
const PADDING = 64;
/** Few gaps fit a block of this size, so the search for one is long. */
const LARGE_BLOCK = 1 << 14;
const LIMIT = 2 ** 32 - PAGE;

interface Gap {
  start: Pointer;
  end: Pointer;
}

/**
 * The memory of one thread's kernels, which the host hands out. Blocks are 16-byte aligned and not cleared.
 * Allocating may grow the memory, which empties every view of it: keep pointers, and take views afresh.
 */
export class KernelMemory {
  private whole: Buffer;
  private top: Pointer;
  private readonly sizes = new Map<Pointer, number>();
  /** Free ranges below `top`, in address order, none touching another. */
  private readonly gaps: Gap[] = [];
  /** No gap is larger. With `latest`, this spares a search of thousands for a block that is taken and freed in turn. */
  private largestGap = 0;
  /** Where in `gaps` the last release went. */
  private latest = 0;

  constructor(
    private readonly memory: WebAssembly.Memory,
    heapStart: Pointer,
  ) {
    this.whole = Buffer.from(memory.buffer);
    this.top = align(heapStart);
  }

  /** All of the memory, until the next allocation. */
  get bytes(): Buffer {
    return this.whole;
  }

  /** A range of the memory, until the next allocation. */
  view(pointer: Pointer, length: number): Buffer {
    return this.whole.subarray(pointer, pointer + length);
  }

  allocate(length: number): Pointer {
    const size = align(Math.max(length, 1));
    const pointer = this.takeGap(size) ?? this.extend(size);
    this.sizes.set(pointer, size);
    return pointer;
  }

  release(pointer: Pointer): void {
    const size = this.sizes.get(pointer);
    if (size === undefined) throw new Error(`kernel memory at ${pointer} is not allocated`);
    this.sizes.delete(pointer);
    const freed = { start: pointer, end: pointer + size };
    let index = this.firstGapAfter(pointer);
    let merged = 0;
    const next = this.gaps[index];
    if (next?.start === freed.end) {
      freed.end = next.end;
      merged++;
    }
    const previous = index > 0 ? this.gaps[index - 1] : undefined;
    if (previous?.end === freed.start) {
      freed.start = previous.start;
      index--;
      merged++;
    }
    if (freed.end === this.top) {
      this.top = freed.start;
      this.gaps.length = index;
    } else {
      this.gaps.splice(index, merged, freed);
      this.largestGap = Math.max(this.largestGap, freed.end - freed.start);
      this.latest = index;
    }
  }

  /** Allocates a block that holds a copy of `data`, which must not itself be a view of this memory. */
  copyIn(data: Uint8Array): Pointer {
    const pointer = this.allocate(data.length);
    this.whole.set(data, pointer);
    return pointer;
  }

  copyOut(pointer: Pointer, length: number): Buffer {
    const copy = Buffer.allocUnsafe(length);
    copy.set(new Uint8Array(this.whole.buffer, pointer, length));
    return copy;
  }

  /** Runs `action` with an arena whose blocks are all released when it ends. */
  scoped<T>(action: (arena: Arena) => T): T {
    const arena = new Arena(this);
    try {
      return action(arena);
    } finally {
      arena.releaseAll();
    }
  }

  private takeGap(size: number): Pointer | undefined {
    if (size > this.largestGap) return undefined;
    const fits = (gap: Gap | undefined): boolean => gap !== undefined && gap.end - gap.start >= size;
    const index = size >= LARGE_BLOCK && fits(this.gaps[this.latest]) ? this.latest : this.gaps.findIndex(fits);
    const gap = index < 0 ? undefined : this.gaps[index];
    if (!gap) {
      this.largestGap = size - 1;
      return undefined;
    }
    gap.start += size;
    if (gap.start === gap.end) this.gaps.splice(index, 1);
    return gap.start - size;
  }

  private firstGapAfter(pointer: Pointer): number {
    let low = 0;
    for (let high = this.gaps.length; low < high; ) {
      const middle = (low + high) >>> 1;
      if ((this.gaps[middle]?.start ?? 0) < pointer) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  private extend(size: number): Pointer {
    const needed = this.top + size + PADDING;
    if (needed > this.whole.length) this.grow(needed);
    this.top += size;
    return this.top - size;
  }

  private grow(needed: number): void {
    // Pages cost nothing until they are touched, whereas each growth may start a garbage collection.
    const wanted = Math.max(needed, Math.min(Math.max(this.whole.length * 2, 1 << 22), LIMIT));
    try {
      if (wanted > LIMIT) throw new RangeError("beyond 32-bit addresses");
      this.memory.grow(Math.ceil((wanted - this.whole.length) / PAGE));
    } catch (cause) {
      throw new ReelError("limit-exceeded", `out of memory: ${Math.ceil(needed / 2 ** 20)} MiB are needed`, { cause });
    }
    this.whole = Buffer.from(this.memory.buffer);
  }
}

/** Blocks that are released together. */
export class Arena {
  private readonly blocks: Pointer[] = [];

  constructor(private readonly memory: KernelMemory) {}

  allocate(length: number): Pointer {
    return this.own(this.memory.allocate(length));
  }

  copyIn(data: Uint8Array): Pointer {
    return this.own(this.memory.copyIn(data));
  }

  /** Takes over a block that was allocated elsewhere. */
  own(pointer: Pointer): Pointer {
    this.blocks.push(pointer);
    return pointer;
  }

  releaseAll(): void {
    for (let block = this.blocks.pop(); block !== undefined; block = this.blocks.pop()) this.memory.release(block);
  }
}

function align(size: number): number {
  return Math.ceil(size / ALIGNMENT) * ALIGNMENT;
}
