// One block through which data of any size passes to a streaming kernel, piece by piece, while it is still in cache.
import { kernels } from "./load.js";
import type { Pointer } from "./memory.js";

export const STAGE_SIZE = 1 << 16;

let block: Pointer | undefined;

export function stage(): Pointer {
  block ??= kernels().memory.allocate(STAGE_SIZE);
  return block;
}

/** Copies as much of `data`, from `start` on, as the block holds. */
export function staged(data: Uint8Array, start: number): Pointer {
  const pointer = stage();
  kernels().memory.bytes.set(data.length <= STAGE_SIZE ? data : data.subarray(start, start + STAGE_SIZE), pointer);
  return pointer;
}
