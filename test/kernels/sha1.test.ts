import { createHash } from "node:crypto";
import { expect, test } from "vitest";
import { Sha1, sha1, sha1Hex } from "../../src/kernels/sha1.js";
import { seeded, varied } from "../support/random.js";

const reference = (data) => createHash("sha1").update(data).digest("hex");

test("equals node:crypto at every length around the block and staging sizes", () => {
  const data = seeded(1).bytes(200_000);
  for (const length of [
    ...Array(300).keys(),
    65_449,
    65_450,
    65_456,
    65_457,
    65_535,
    65_536,
    65_537,
    131_072,
    199_000,
  ]) {
    const piece = data.subarray(length % 7, (length % 7) + length);
    expect(sha1(piece).toString("hex")).toBe(reference(piece));
    expect(sha1Hex("blob 1\0", piece)).toBe(reference(Buffer.concat([Buffer.from("blob 1\0"), piece])));
  }
});

test("interleaved streams keep independent states, however the input is cut", () => {
  const random = seeded(varied(2));
  const streams = Array.from({ length: 5 }, () => ({ ours: new Sha1(), theirs: createHash("sha1") }));
  for (let step = 0; step < 1000; step++) {
    const { ours, theirs } = random.pick(streams);
    const piece = random.bytes(random.below(200));
    ours.update(piece);
    theirs.update(piece);
    expect(ours.digest()).toEqual(theirs.copy().digest());
  }
});

test("counts bits past 2^32", () => {
  const piece = Buffer.alloc(1 << 20, "reel");
  const [ours, theirs] = [new Sha1(), createHash("sha1")];
  for (let count = 0; count < 513; count++) for (const hash of [ours, theirs]) hash.update(piece);
  expect(ours.digest()).toEqual(theirs.digest());
});
