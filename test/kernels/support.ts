import { DeltaEncoder } from "../../src/kernels/delta.js";
import { kernels } from "../../src/kernels/load.js";
import { caseCount } from "../support/random.js";

/** Runs `action` with each buffer copied into kernel memory. */
export function withSpans(buffers, action) {
  return kernels().memory.scoped((arena) =>
    action(...buffers.map((data) => ({ pointer: arena.copyIn(data), length: data.length }))),
  );
}

/** Copies a block out of kernel memory and releases it. */
export function take({ pointer, length }) {
  const data = kernels().memory.copyOut(pointer, length);
  kernels().memory.release(pointer);
  return data;
}

/** Noise, runs, repeats from near and far, and bytes so skewed that they get the longest Huffman codes. */
export function mixedContent(random, size) {
  const data = Buffer.alloc(size);
  const kinds = [random.below(5), random.below(5), random.below(5)];
  for (let at = 0; at < size; ) {
    const end = Math.min(size, at + 1 + random.below(random.pick([8, 40, 600])));
    const kind = random.pick(kinds);
    const distance = 1 + random.below(Math.min(at, kind === 0 ? 20 : 33_000));
    for (; at < end; at++) {
      if (kind < 2 && at > 0) data[at] = data[at - distance];
      else if (kind === 2) data[at] = random.below(256);
      else data[at] = kind === 3 ? 97 + random.below(12) : -Math.log(1 - random.next()) * 3;
    }
  }
  return data;
}

export function mutated(random, data) {
  const copy = Buffer.from(data);
  if (random.chance(0.15)) return copy.subarray(0, random.below(copy.length));
  for (let count = 1 + random.below(2); count > 0; count--) {
    copy[random.below(random.chance(0.5) ? Math.min(copy.length, 60) : copy.length)] ^= 1 << random.below(8);
  }
  return copy;
}

export const CASES = caseCount(300);

export function encodeDelta(base, target, limit = target.length * 2 + 64) {
  return withSpans([base, target], (baseSpan, targetSpan) => {
    const encoder = new DeltaEncoder(baseSpan);
    const delta = encoder.encode(targetSpan, limit);
    encoder.release();
    return delta;
  });
}
