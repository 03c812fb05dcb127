import { constants, deflateSync, inflateSync } from "node:zlib";
import { expect, test } from "vitest";
import { DamagedData } from "../../src/kernels/damage.js";
import { kernels } from "../../src/kernels/load.js";
import { inflateBlock, inflateChunks, inflateStart, MIN_WINDOW } from "../../src/kernels/zlib/inflate.js";
import { forAll } from "../support/property.js";
import { seeded, varied } from "../support/random.js";
import { CASES, mixedContent, mutated, take, withSpans } from "./support.js";

const copy = ({ pointer, length }) => kernels().memory.copyOut(pointer, length);

function withSource(compressed, windowSize, action) {
  return withSpans([compressed], ({ pointer, length }) =>
    action({
      window: (position) => ({ pointer: pointer + position, length: Math.min(length - position, windowSize) }),
    }),
  );
}

function streamed(compressed, windowSize = Number.POSITIVE_INFINITY) {
  const chunks = [];
  const end = withSource(compressed, windowSize, (source) => inflateChunks(source, 0, (c) => chunks.push(copy(c))));
  return { data: Buffer.concat(chunks), end };
}

function whole(compressed, length) {
  return withSource(compressed, 1 << 30, (source) => take({ pointer: inflateBlock(source, 0, length), length }));
}

function sample(random, sizes) {
  const data = mixedContent(random, random.below(random.pick(sizes)));
  const strategy = random.pick([0, 0, 0, constants.Z_FIXED, constants.Z_HUFFMAN_ONLY, constants.Z_RLE]);
  return { data, compressed: deflateSync(data, { level: random.below(10), memLevel: 1 + random.below(9), strategy }) };
}

test("inflates what zlib deflates, through windows of any size, and tells where the stream ends", async () => {
  await forAll(CASES, (random, seed) => {
    const { data, compressed } = sample(random, seed % 50 ? [3, 400, 5000, 100_000] : [2_000_000]);
    const followed = Buffer.concat([compressed, random.bytes(random.below(50))]);
    expect(whole(followed, data.length).equals(data)).toBe(true);
    const result = streamed(followed, MIN_WINDOW + random.below(3000));
    expect([result.data.equals(data), result.end]).toEqual([true, compressed.length]);
    const start = withSource(followed, MIN_WINDOW, (source) => inflateStart(source, 0, 32, copy));
    expect(start.subarray(0, 32)).toEqual(data.subarray(0, 32));
  });
});

test("accepts exactly the mutated streams that zlib accepts", async () => {
  await forAll(CASES, (random) => {
    const { compressed } = sample(random, [30, 600, 8000]);
    for (let attempt = 0; attempt < 20; attempt++) {
      const input = mutated(random, compressed);
      let expected: Buffer;
      try {
        expected = inflateSync(input, { windowBits: 15 });
      } catch {
        expect(() => streamed(input)).toThrow(DamagedData);
        continue;
      }
      expect(streamed(input).data.equals(expected)).toBe(true);
    }
  });
});

test("refuses a stream of another size, and writes nothing outside its room", async () => {
  const { exports, memory } = kernels();
  await forAll(CASES, (random) => {
    const { data, compressed } = sample(random, [600, 8000]);
    expect(() => whole(compressed, data.length + 1)).toThrow(DamagedData);
    const room = random.below(data.length);
    if (room < data.length) expect(() => whole(compressed, room)).toThrow(DamagedData);
    withSpans([Buffer.alloc(512), compressed, Buffer.alloc(room + 128, 0xa5)], (state, input, out) => {
      exports.inflate(state.pointer, input.pointer, input.length, out.pointer + 64, room, 0);
      const guards = Buffer.concat([memory.view(out.pointer, 64), memory.view(out.pointer + 64 + room, 64)]);
      expect(guards.equals(Buffer.alloc(128, 0xa5))).toBe(true);
    });
  });
});

test("another stream may be inflated between two chunks", () => {
  const random = seeded(varied(4));
  const data = Buffer.from(Array.from({ length: 200_000 }, (_, line) => `line ${line}\n`).join(""));
  const chunks = [];
  withSource(deflateSync(data), 1 << 30, (source) =>
    inflateChunks(source, 0, (chunk) => {
      const other = sample(random, [5000]);
      expect(whole(other.compressed, other.data.length)).toEqual(other.data);
      chunks.push(copy(chunk));
    }),
  );
  expect([chunks.length > 2, Buffer.concat(chunks).equals(data)]).toEqual([true, true]);
});
