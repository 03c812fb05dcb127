import { chmodSync, readFileSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { ReelError } from "../../src/errors.js";
import { hashObject } from "../../src/git/objects/hash.js";
import { ObjectStore } from "../../src/git/objects/store.js";
import { BlockCache } from "../../src/git/packs/read/cache.js";
import { PackCaches } from "../../src/git/packs/read/pack-file.js";
import { encodePackIndex, PackIndex } from "../../src/git/packs/read/pack-index.js";
import { PackWriter } from "../../src/git/packs/write/writer.js";
import { kernels } from "../../src/kernels/load.js";
import { CASES, encodeDelta, mutated } from "../kernels/support.js";
import { seeded, varied } from "../support/random.js";
import { numberedLines, scratchRepo } from "../support/scratch.js";
import { expectToHold, failureOf, objectsByGit, repoWithHistory, storeOf } from "./objects-support.js";

async function writePack(repo, fill) {
  const writer = new PackWriter(`${repo.root}/.git/objects`, 1, new PackCaches());
  fill(writer);
  const path = await writer.publish();
  writer.close();
  return path;
}

function overwrite(path, data) {
  chmodSync(path, 0o644);
  writeFileSync(path, data);
}

test("git indexes a written pack, with a chain 4,095 deep of both delta kinds, to the same bytes", async () => {
  const repo = scratchRepo();
  const objects = Array.from({ length: 4096 }, (_, number) => {
    const data = Buffer.from(`${numberedLines(20)}${number}\n`);
    return { oid: hashObject("blob", data), type: "blob", data };
  });
  const path = await writePack(repo, (writer) =>
    objects.forEach(({ oid, type, data }, number) => {
      const base = objects[number - 1];
      if (base)
        writer.add(oid, { base: number % 2 ? base.oid : writer.offsetOf(base.oid) }, encodeDelta(base.data, data));
      else writer.add(oid, { type }, data);
    }),
  );
  repo.git("index-pack", "--strict", "-o", "by-git.idx", path);
  expect(readFileSync(path.replace(/pack$/, "idx")).equals(readFileSync(repo.path("by-git.idx")))).toBe(true);
  expectToHold(storeOf(repo), [objects.at(-1), objects[2000], objects[0]]);
});

test("an index holds offsets past 2 and 4 GiB, as git reads them", () => {
  const repo = scratchRepo();
  const offsets = [12, 2 ** 31 - 1, 2 ** 31, 2 ** 40 + 5];
  const entries = new Map(offsets.map((offset, number) => [`${number}`.repeat(40), { offset, crc: 7 }]));
  const bytes = encodePackIndex(entries, Buffer.alloc(20));
  writeFileSync(repo.path("large.idx"), bytes);
  const index = PackIndex.open(`${repo.root}/large.idx`);
  expect([...entries.keys()].map((oid) => index.find(Buffer.from(oid, "hex")))).toEqual(offsets);
  expect(repo.tryGit(["show-index"], { input: bytes }).stdout.match(/^\d+/gm).map(Number)).toEqual(offsets);
});

test("deltas that name each other, or a base that is absent, are refused", async () => {
  const repo = scratchRepo();
  const [a, b, c, absent] = ["a", "b", "c", "d"].map((digit) => digit.repeat(40));
  const delta = encodeDelta(Buffer.from("x"), Buffer.from("y"));
  await writePack(repo, (writer) => {
    for (const [oid, base] of Object.entries({ [a]: b, [b]: a, [c]: absent })) writer.add(oid, { base }, delta);
  });
  const store = storeOf(repo);
  for (const read of [(oid) => store.read(oid), (oid) => store.header(oid), (oid) => store.readMany([oid], () => {})]) {
    expect(() => read(a)).toThrow(`object ${a} is damaged: its delta chain loops`);
    expect(() => read(c)).toThrow(`base ${absent} is not in the pack`);
  }
});

test("a mutated pack or index gives a typed error, or what is stored", () => {
  const repo = repoWithHistory(3);
  repo.git("repack", "-adq");
  const objects = objectsByGit(repo);
  const random = seeded(varied(1));
  let failures = 0;
  for (const extension of ["pack", "idx"]) {
    const path = repo.path(repo.sh(`ls .git/objects/pack/*.${extension}`));
    const sound = readFileSync(path);
    for (let round = 0; round < CASES / 3; round++) {
      overwrite(path, mutated(random, sound));
      const store = new ObjectStore(`${repo.root}/.git/objects`);
      const oids = objects.map(({ oid }) => oid);
      const reads = objects.map(
        ({ oid, data }) =>
          () =>
            expect(store.read(oid).data.equals(data)).toBe(true),
      );
      for (const error of [...reads, () => store.readMany(oids, () => {})].map(failureOf).filter(Boolean)) {
        expect(error).toBeInstanceOf(ReelError);
        failures++;
      }
      store.close();
    }
    overwrite(path, sound);
  }
  expect(failures).toBeGreaterThan(CASES / 3);
});

test("a sound loose copy stands in for a damaged packed one, and a cut pack is named", () => {
  const repo = repoWithHistory(3);
  const objects = objectsByGit(repo);
  repo.git("repack", "-aq");
  const path = repo.sh("ls .git/objects/pack/*.pack");
  const pack = readFileSync(repo.path(path));
  overwrite(repo.path(path), pack.fill(0, 30_000, 31_000));
  expectToHold(
    storeOf(repo),
    objects.filter(({ type }) => type !== "blob"),
  );
  const store = storeOf(repo);
  for (const { oid, data } of objects) expect(store.read(oid).data.equals(data)).toBe(true);
  const sizes = [];
  store.readMany(
    objects.map(({ oid }) => oid),
    (index, _, length) => (sizes[index] = length),
  );
  expect(sizes).toEqual(objects.map(({ data }) => data.length));
  repo.sh("rm -rf .git/objects/??");
  overwrite(repo.path(path), pack.subarray(0, -1));
  expect(() => storeOf(repo).read(objects[0].oid)).toThrow(`${path}' does not match its index`);
});

test("shares cover a request once, and keep each blob with its delta base", () => {
  const repo = repoWithHistory();
  repo.git("repack", "-adq");
  repo.commit("loose", { loose: "loose\n" });
  const oids = objectsByGit(repo).map(({ oid }) => oid);
  const shares = storeOf(repo).splitIntoShares(oids, 3);
  expect([2, 3]).toContain(shares.length);
  expect(shares.flat().sort((a, b) => a - b)).toEqual([...oids.keys()]);
  const shareOf = (oid) => shares.findIndex((share) => share.includes(oids.indexOf(oid)));
  const deltas = [...repo.sh("git verify-pack -v .git/objects/pack/*.idx").matchAll(/^(\w{40}) blob .* (\w{40})$/gm)];
  expect(deltas.length).toBeGreaterThan(30);
  for (const [, oid, base] of deltas) expect(shareOf(oid)).toBe(shareOf(base));
});

test("the cache drops the least recently used block beyond its budget", () => {
  const cache = new BlockCache(35_000);
  const add = (key) => cache.add(cache, key, { pointer: kernels().memory.allocate(10_000), length: 10_000 });
  for (const key of [1, 2, 3]) add(key);
  cache.get(cache, 1);
  add(4);
  expect([1, 2, 3, 4].filter((key) => cache.get(cache, key))).toEqual([1, 3, 4]);
  cache.forget(cache);
});
