import { checkFitsInMemory, DamagedData } from "./damage.js";
import { kernels } from "./load.js";
import type { Pointer, Span } from "./memory.js";
import { STAGE_SIZE, stage } from "./stage.js";

interface DeltaExports {
  deltaResultSize(delta: Pointer, length: number): number;
  applyDelta(base: Pointer, baseLength: number, delta: Pointer, length: number, out: Pointer, size: number): number;
  deltaIndexSize(baseLength: number): number;
  indexDeltaBase(base: Pointer, baseLength: number, index: Pointer): void;
  encodeDelta(
    base: Pointer,
    baseLength: number,
    index: Pointer,
    target: Pointer,
    targetLength: number,
    out: Pointer,
    limit: number,
  ): number;
}

/** The two sizes that start a delta take no more than this. */
export const DELTA_HEADER_SIZE = 20;
/** A larger result is allocated only after a dry run has shown that the delta really makes it. */
const TRUSTED_SIZE = 1 << 20;
const ENCODER_SLACK = 16;

function check(status: number): void {
  if (status >= 0) return;
  const problems = ["is malformed", "was made for another base", "does not make the size that it declares"];
  throw new DamagedData(`its delta ${problems[-status - 1]}`);
}

/** The size that a delta declares for its result. The start of the delta is enough. */
export function deltaResultSize(delta: Span): number {
  const size = kernels<DeltaExports>().exports.deltaResultSize(delta.pointer, delta.length);
  check(size);
  return size;
}

/** Rebuilds an object in a new block, which the caller releases. */
export function applyDelta(base: Span, delta: Span): Span {
  const { exports, memory } = kernels<DeltaExports>();
  const length = deltaResultSize(delta);
  const run = (out: Pointer): number =>
    exports.applyDelta(base.pointer, base.length, delta.pointer, delta.length, out, length);
  if (length > TRUSTED_SIZE) check(run(0));
  checkFitsInMemory(length);
  const pointer = memory.allocate(length);
  const status = run(pointer);
  if (status < 0) memory.release(pointer);
  check(status);
  return { pointer, length };
}

/** A base in kernel memory, indexed once for any number of deltas against it. It must outlive the encoder. */
export class DeltaEncoder {
  private readonly index: Pointer;

  constructor(private readonly base: Span) {
    const { exports, memory } = kernels<DeltaExports>();
    checkFitsInMemory(base.length);
    this.index = memory.allocate(exports.deltaIndexSize(base.length) >>> 0);
    exports.indexDeltaBase(base.pointer, base.length, this.index);
  }

  /** The delta that makes `target`, or undefined if it would be longer than `limit`. */
  encode(target: Span, limit: number): Buffer | undefined {
    const { exports, memory } = kernels<DeltaExports>();
    const { base, index } = this;
    checkFitsInMemory(limit);
    return memory.scoped((arena) => {
      const out = limit + ENCODER_SLACK <= STAGE_SIZE ? stage() : arena.allocate(limit + ENCODER_SLACK);
      const length = exports.encodeDelta(base.pointer, base.length, index, target.pointer, target.length, out, limit);
      return length < 0 ? undefined : memory.copyOut(out, length);
    });
  }

  release(): void {
    kernels().memory.release(this.index);
  }
}
