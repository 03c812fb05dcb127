import { readFileSync } from "node:fs";
import { inflateSync } from "node:zlib";
import { expect, test } from "vitest";
import { parseEntry } from "../../src/git/packs/read/entry.js";
import { DamagedData } from "../../src/kernels/damage.js";
import { applyDelta } from "../../src/kernels/delta.js";
import { kernels } from "../../src/kernels/load.js";
import { objectsByGit, repoWithHistory } from "../git/objects-support.js";
import { forAll } from "../support/property.js";
import { CASES, encodeDelta, mixedContent, mutated, take, withSpans } from "./support.js";

const apply = (base, delta) => withSpans([base, delta], (...spans) => take(applyDelta(...spans)));

/** The format as gitformat-pack(5) gives it. Undefined for a delta that is invalid. */
function applyPlainly(base, delta) {
  let at = 0;
  const size = () => {
    let value = 0;
    for (let scale = 1; scale === 1 || delta[at - 1] & 0x80; scale *= 128) value += (delta[at++] & 0x7f) * scale;
    return value;
  };
  const field = (present, count) => {
    let value = 0;
    for (let byte = 0; byte < count; byte++) if (present & (1 << byte)) value += delta[at++] * 256 ** byte;
    return value;
  };
  const [baseSize, resultSize] = [size(), size()];
  const pieces = [];
  while (at < delta.length) {
    const instruction = delta[at++];
    if (instruction & 0x80) {
      const [offset, length] = [field(instruction, 4), field(instruction >> 4, 3) || 0x10000];
      if (!(offset + length <= base.length)) return undefined;
      pieces.push(base.subarray(offset, offset + length));
    } else {
      if (instruction === 0) return undefined;
      pieces.push(delta.subarray(at, at + instruction));
      at += instruction;
    }
  }
  const result = Buffer.concat(pieces);
  return at === delta.length && baseSize === base.length && resultSize === result.length ? result : undefined;
}

function relatedPair(random, sizes) {
  const base = mixedContent(random, random.below(random.pick(sizes)));
  const pieces = Array.from({ length: random.below(8) }, () => {
    const start = random.below(base.length);
    return random.chance(0.6)
      ? base.subarray(start, start + random.below(base.length))
      : random.bytes(random.below(300));
  });
  return [base, Buffer.concat(pieces)];
}

test("a delta rebuilds its target, and is refused only by a limit that it exceeds", async () => {
  await forAll(CASES, (random) => {
    const [base, target] = relatedPair(random, [2, 40, 3000, 3000, 300_000]);
    const delta = encodeDelta(base, target);
    expect([apply(base, delta).equals(target), applyPlainly(base, delta).equals(target)]).toEqual([true, true]);
    expect(encodeDelta(base, target, delta.length + 64)).toEqual(delta);
    expect(encodeDelta(base, target, delta.length - 1)).toBeUndefined();
  });
});

test("a mutated delta gives the plain reference's result or a typed error", async () => {
  await forAll(CASES, (random) => {
    const [base, target] = relatedPair(random, [40, 3000]);
    const sound = encodeDelta(base, target);
    for (let attempt = 0; attempt < 10; attempt++) {
      const delta = mutated(random, sound);
      const expected = applyPlainly(base, delta);
      if (expected) expect(apply(base, delta).equals(expected)).toBe(true);
      else expect(() => apply(base, delta)).toThrow(DamagedData);
    }
  });
});

test("a delta that declares a gigabyte it does not make allocates nothing", () => {
  const before = kernels().memory.bytes.length;
  expect(() => apply(Buffer.from("x"), Buffer.from([1, 0x80, 0x80, 0x80, 0x80, 4, 1, 65]))).toThrow(DamagedData);
  expect(kernels().memory.bytes.length).toBeLessThanOrEqual(Math.max(before, 1 << 23));
});

test("applies git's own deltas, and makes ones no larger", () => {
  const repo = repoWithHistory();
  repo.git("repack", "-adq");
  const content = new Map(objectsByGit(repo).map(({ oid, data }) => [oid, data]));
  const path = repo.sh("ls .git/objects/pack/*.pack");
  const pack = readFileSync(repo.path(path));
  const deltas = [...repo.git("verify-pack", "-v", path).matchAll(/^(\w{40}) \w+ +\d+ \d+ (\d+) \d+ (\w{40})$/gm)];
  expect(deltas.length).toBeGreaterThan(30);
  let excess = 0;
  for (const [, oid, offset, base] of deltas) {
    const delta = inflateSync(pack.subarray(parseEntry(pack, Number(offset), pack.length, Number(offset)).dataOffset));
    expect(apply(content.get(base), delta).equals(content.get(oid))).toBe(true);
    excess += encodeDelta(content.get(base), content.get(oid)).length - delta.length;
  }
  expect(excess).toBeLessThanOrEqual(0);
});
