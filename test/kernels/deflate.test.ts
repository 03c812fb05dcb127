import { deflateSync, gzipSync, inflateSync } from "node:zlib";
import { expect, test } from "vitest";
import { kernels } from "../../src/kernels/load.js";
import { adler32, crc32 } from "../../src/kernels/zlib/checksums.js";
import { Deflater, deflate, FAST_COMPRESSION } from "../../src/kernels/zlib/deflate.js";
import { forAll } from "../support/property.js";
import { seeded, varied } from "../support/random.js";
import { numberedLines } from "../support/scratch.js";
import { CASES, mixedContent, withSpans } from "./support.js";

test("zlib inflates what is deflated, at any level and however it is cut", async () => {
  await forAll(CASES * 2, (random, seed) => {
    const data = mixedContent(random, random.below(seed % 200 ? random.pick([5, 300, 4000, 150_000]) : 3_000_000));
    const pieces = [];
    const deflater = new Deflater(seed % 9 ? FAST_COMPRESSION : random.below(11) - 1, (piece) => pieces.push(piece));
    const cut = random.chance(0.3) ? random.below(data.length + 1) : 0;
    if (cut > 0) deflater.add(data.subarray(0, cut), false);
    deflater.add(data.subarray(cut), true);
    expect(inflateSync(Buffer.concat(pieces)).equals(data)).toBe(true);
  });
});

test("keeps codes within 15 bits when counts follow the Fibonacci numbers", () => {
  const random = seeded(varied(2));
  const bytes = [];
  for (let symbol = 0, count = 1, next = 2; symbol < 12; symbol++, [count, next] = [next, count + next]) {
    for (let done = 0; done < count; done++) bytes.push(symbol);
  }
  while (bytes.length < 65_000) bytes.push(128 + random.below(128));
  const shuffled = bytes.map((byte) => [random.next(), byte]).sort((a, b) => a[0] - b[0]);
  const data = Buffer.from(shuffled.map(([, byte]) => byte));
  expect(inflateSync(deflate(data, FAST_COMPRESSION)).equals(data)).toBe(true);
});

test("stays within its bound on noise, and near zlib's fast level on text", () => {
  const { exports, memory } = kernels();
  for (const size of [0, 1, 30, 65_535, 65_536, 300_000]) {
    const bound = exports.deflateBound(size);
    withSpans([seeded(size).bytes(size), Buffer.alloc(bound + 32, 0xa5)], (input, out) => {
      exports.deflate(input.pointer, size, out.pointer, false);
      expect(memory.view(out.pointer + bound, 32)).toEqual(Buffer.alloc(32, 0xa5));
    });
  }
  const text = Buffer.from(numberedLines(20_000));
  expect(deflate(text, FAST_COMPRESSION).length).toBeLessThan(deflateSync(text, { level: 1 }).length * 1.1);
});

test("Adler-32 and CRC-32 equal those in zlib's trailers", () => {
  const random = seeded(varied(3));
  const sizes = [...Array(70).keys(), 8191, 8192, 8224, 200_000];
  for (const data of sizes.flatMap((size) => [random.bytes(size), Buffer.alloc(size, 0xff)])) {
    const cut = random.below(data.length);
    const [first, second] = [data.subarray(0, cut), data.subarray(cut)];
    expect(adler32(second, adler32(first))).toBe(deflateSync(data).subarray(-4).readUInt32BE());
    expect(crc32(second, crc32(first))).toBe(gzipSync(data).subarray(-8).readUInt32LE());
  }
});
