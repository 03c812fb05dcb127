import { expect, test } from "vitest";
import { KernelMemory } from "../../src/kernels/memory.js";
import { seeded, varied } from "../support/random.js";

const freshMemory = () => new KernelMemory(new WebAssembly.Memory({ initial: 1 }), 1000);

test("blocks are aligned, padded and never overlap, and released ones merge again", () => {
  const random = seeded(varied(1));
  const memory = freshMemory();
  const blocks = [];
  const releaseOne = () => {
    const [{ pointer, data }] = blocks.splice(random.below(blocks.length), 1);
    expect(memory.view(pointer, data.length).equals(data)).toBe(true);
    memory.release(pointer);
  };
  for (let step = 0; step < 3000; step++) {
    const data = Buffer.alloc(random.below(random.pick([20, 2000, 100_000])), step);
    const pointer = memory.copyIn(data);
    expect([pointer % 16, pointer + data.length + 64 <= memory.bytes.length]).toEqual([0, true]);
    blocks.push({ pointer, data });
    while (blocks.length > 0 && random.chance(0.45)) releaseOne();
  }
  while (blocks.length > 0) releaseOne();
  expect(memory.allocate(memory.bytes.length)).toBe(1008);
});

test("an arena is released even when its action throws, and too large a block is a typed error", () => {
  const memory = freshMemory();
  const overreach = (arena) => [arena.allocate(100), arena.allocate(2 ** 32)];
  expect(() => memory.scoped(overreach)).toThrow(expect.objectContaining({ code: "limit-exceeded" }));
  expect(memory.allocate(1)).toBe(1008);
});
