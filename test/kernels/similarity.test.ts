import { expect, test } from "vitest";
import { toBuffer } from "../../src/bytes.js";
import { fingerprint, fingerprintAt, fingerprintChunks } from "../../src/kernels/fingerprint.js";
import { kernels } from "../../src/kernels/load.js";
import { bestFirst, SimilaritySearch, scanSources, similarity } from "../../src/kernels/similarity.js";
import { forAll } from "../support/property.js";
import { caseCount, seeded, varied } from "../support/random.js";
import { numberedLines } from "../support/scratch.js";
import { plainCandidates, plainFingerprint, plainSample, plainScore, relatedFiles } from "../support/similarity.js";

const CASES = caseCount(250);

function decode(print) {
  const words = new Uint32Array(print.slice().buffer);
  const entries = [];
  for (let at = 0; at < words.length; at++) entries.push([words[at] & 0x1ffff, words[at] >>> 17 || words[++at]]);
  return entries.sort((a, b) => a[0] - b[0]).join(" ");
}

function expectPlainFingerprint(content, isBinary?) {
  const expected = [...plainFingerprint(content, isBinary)].sort((a, b) => a[0] - b[0]).join(" ");
  expect(decode(fingerprint(toBuffer(content), isBinary))).toBe(expected);
  const inPlace = kernels().memory.scoped((arena) =>
    fingerprintAt(arena.copyIn(toBuffer(content)), content.length, isBinary),
  );
  expect(decode(inPlace)).toBe(expected);
  const inChunks = (onChunk) => {
    for (let at = 0; at < content.length; at += 4096) onChunk(toBuffer(content.slice(at, at + 4096)));
    onChunk(Buffer.alloc(0));
  };
  expect(decode(fingerprintChunks(inChunks, isBinary))).toBe(expected);
}

function sampleOf(content, name = 0) {
  return { ...plainSample(content), print: fingerprint(toBuffer(content)), name };
}

function candidatesOf(search, destination) {
  return search.candidatesFor(destination).sort(bestFirst);
}

test("fingerprints of random bytes, rich in CR, LF and NUL, equal the plain ones", async () => {
  await forAll(CASES, (random, seed) => {
    const [special, share] = [
      random.pick(["\n", "\r\n", "\r\r\n", "\r\n\0", "\xff"]),
      random.pick([0, 0.02, 0.2, 0.9]),
    ];
    const byte = () => (random.chance(share) ? random.pick(special) : String.fromCharCode(14 + random.below(242)));
    const content = Array.from({ length: random.below(seed % 50 === 0 ? 200_000 : 700) }, byte).join("");
    expectPlainFingerprint(content, random.pick([undefined, undefined, true, false]));
  });
});

test("a CRLF or a chunk may straddle the pieces in which a file is read", () => {
  for (let before = 65533; before <= 65537; before++) {
    for (const tail of ["", "\r", "\r\n", "\r\r\nx", "\rx\n"]) expectPlainFingerprint("a".repeat(before) + tail);
  }
});

test("only a NUL in the first 8,000 bytes makes a file binary", () => {
  for (const before of [7999, 8000]) expectPlainFingerprint(`${"a".repeat(before)}\0\r\nb\r\n`);
});

test("a file that fails halfway leaves nothing in the next fingerprint", () => {
  const failing = (onChunk) => {
    for (const chunk of ["a".repeat(9001), "b"]) onChunk(toBuffer(chunk));
    throw new Error("damaged");
  };
  expect(() => fingerprintChunks(failing)).toThrow("damaged");
  expectPlainFingerprint("next\n");
});

test("counts too large for one word are kept exactly", () => {
  for (const count of [32767, 32768, 200_000]) expectPlainFingerprint(`a\n${"\n".repeat(count)}b\n`);
  const [a, b] = [sampleOf(`x\n${"\n".repeat(90_000)}y\n`), sampleOf(`y\n${"\n".repeat(70_000)}z\n`)];
  expect(similarity(a, b)).toBe(plainScore(a, b));
});

test("a last chunk without a line feed counts", () => {
  expect(similarity(sampleOf("one\nlast"), sampleOf("two\nlast"))).toBe(30000);
});

test("the index finds the candidates of an all-pairs scan, with ties in the same order", async () => {
  let ties = 0;
  await forAll(CASES, (random) => {
    const file = relatedFiles(random);
    const samples = (count) => Array.from({ length: count }, () => sampleOf(file(), random.below(5)));
    const threshold = random.pick([1, 6000, 30000, 30000, 45000, 59999]);
    const sources = samples(1 + random.below(60));
    const destinations = samples(12).filter(({ size }) => size > 0);
    const search = new SimilaritySearch(sources, threshold);
    for (const destination of destinations.sort((a, b) => a.size - b.size)) {
      const expected = plainCandidates(sources, destination, threshold);
      expect(candidatesOf(search, destination)).toEqual(expected);
      expect(scanSources(sources, destination, threshold).sort(bestFirst)).toEqual(expected);
      expect(similarity(sources[0], destination)).toBe(plainScore(sources[0], destination));
      if (expected.length > 1 && expected[0].score === expected[1].score) ties++;
    }
    search.close();
  });
  expect(ties).toBeGreaterThan(CASES);
});

test("among thousands of near-identical sources, only a handful are scored for each destination", () => {
  const random = seeded(varied(1));
  const variant = (label) => {
    const lines = numberedLines(60).split(/(?<=\n)/);
    lines[10 + random.below(50)] = `${label}\n`;
    return sampleOf(lines.join(""));
  };
  const sources = Array.from({ length: 3000 }, (_, index) => variant(`old ${1000 + index}`));
  const search = new SimilaritySearch(sources, 30000);
  for (let index = 0; index < 10; index++) {
    const destination = variant(`new ${1000 + index}`);
    expect(candidatesOf(search, destination)).toEqual(plainCandidates(sources, destination, 30000));
  }
  expect(search.pairsScored).toBeLessThan(300);
  search.close();
});
