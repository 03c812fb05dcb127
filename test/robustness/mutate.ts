import { createHash } from "node:crypto";
import { expect } from "vitest";
import { ReelError } from "../../src/errors.js";
import { kernels } from "../../src/kernels/load.js";
import { forAll } from "../support/property.js";
import { seeded } from "../support/random.js";

/** REEL_FUZZ multiplies the number of cases. */
const FACTOR = Number(process.env.REEL_FUZZ ?? 1);
const MAX_GROWTH = 128 << 20;
const EDGES = [0, 1, 0x0a, 0x20, 0x2f, 0x30, 0x39, 0x7f, 0x80, 0xfe, 0xff];
const WORDS = [
  "\xff\xff\xff\xff",
  "\x7f\xff\xff\xff",
  "\x80\0\0\0",
  "\0\0\0\0",
  "99999999999999999999",
  "-1",
  "/../",
  '"\\',
];

/** One to three edits: flipped bits, extreme values, and pieces cut, moved or repeated. */
export function mutate(random, original) {
  let data = Buffer.from(original);
  for (let edits = 1 + random.below(3); edits > 0; edits--) {
    const at = random.below(data.length);
    const splice = (removed, added) => Buffer.concat([data.subarray(0, at), added, data.subarray(at + removed)]);
    const word = Buffer.from(random.pick(WORDS), "latin1");
    const piece = data.subarray(random.below(data.length)).subarray(0, 1 + random.below(70));
    data = random.pick([
      () => splice(1, Buffer.of(data[at] ^ (1 << random.below(8)))),
      () => splice(1, Buffer.of(random.pick(EDGES))),
      () => splice(1, random.bytes(1)),
      () => splice(word.length, word),
      () => splice(piece.length, piece),
      () => splice(0, random.chance(0.5) ? word : piece),
      () => splice(random.chance(0.3) ? data.length : piece.length, Buffer.alloc(0)),
    ])();
  }
  return data;
}

export function withChecksum(body, algorithm = "sha1") {
  return Buffer.concat([body, createHash(algorithm).update(body).digest()]);
}

/**
 * Gives `parse` each sample, which it must accept, and then mutations, for which it may throw only a ReelError.
 * It returns false for input that it rejects in another way. Some mutations must be rejected, or none reached it.
 */
export async function fuzz(cases, samples, parse) {
  for (const [which, sample] of samples.entries()) expect(await parse(sample, which, seeded(0))).not.toBe(false);
  const memoryBefore = kernels().memory.bytes.length;
  let rejected = 0;
  await forAll(cases * FACTOR, async (random) => {
    const which = random.below(samples.length);
    try {
      if ((await parse(mutate(random, samples[which]), which, random)) === false) rejected++;
    } catch (error) {
      if (!(error instanceof ReelError)) throw error;
      rejected++;
    }
  });
  expect(rejected).toBeGreaterThan(0);
  expect(kernels().memory.bytes.length - memoryBefore).toBeLessThan(MAX_GROWTH);
}
