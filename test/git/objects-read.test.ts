import { chmodSync, writeFileSync } from "node:fs";
import { deflateSync } from "node:zlib";
import { expect, test } from "vitest";
import { EMPTY_TREE } from "../../src/git/objects/object.js";
import { numberedLines, Scratch, scratchRepo } from "../support/scratch.js";
import { expectToHold, failureOf, objectsByGit, repoWithHistory, storeOf } from "./objects-support.js";

const REINDEX = "git repack -adq; p=$(ls .git/objects/pack/*.pack); rm -f .git/objects/pack/*.idx; git index-pack";

test.each([
  ["loose objects", "true"],
  ["deltas by offset", "git repack -adq"],
  ["deltas by id", "git -c repack.useDeltaBaseOffset=false repack -adq"],
  ["a version 1 index", `${REINDEX} --index-version=1 $p`],
  ["64-bit offsets", `${REINDEX} --index-version=2,64 $p`],
  ["several packs and loose objects", "git repack -dq; echo 1 >n; git add n; git repack -dq; echo 2 >n; git add n"],
])("reads %s as git does", (_, script) => {
  const repo = repoWithHistory(5);
  repo.sh(script);
  expectToHold(storeOf(repo), objectsByGit(repo));
});

test("reads objects too large to pass through kernel memory whole, loose and packed", () => {
  const repo = scratchRepo();
  repo.commit("large", { large: numberedLines(800_000) });
  const objects = objectsByGit(repo);
  expectToHold(storeOf(repo), objects);
  repo.git("-c", "pack.compression=1", "repack", "-adq");
  expectToHold(storeOf(repo), objects);
});

test("follows alternates: chained, relative, quoted, circular, gone and given by the caller", () => {
  const origin = repoWithHistory(2);
  const [middle, last] = [new Scratch(origin.home, "mid\tdle"), new Scratch(origin.home, "last")];
  for (const repo of [middle, last]) repo.git("init", "-q");
  const objects = objectsByGit(origin);
  expectToHold(storeOf(last, { extraAlternates: [`${origin.root}/.git/objects`] }), objects);
  middle.write({ ".git/objects/info/alternates": `../../../repo/.git/objects\n${last.root}/.git/objects\n` });
  last.write({ ".git/objects/info/alternates": `# note\n${last.home}/gone\n"${last.home}/mid\\tdle/.git/objects"` });
  expectToHold(storeOf(last), objects);
});

test("finds objects that a repack moves while the store is open", () => {
  const repo = repoWithHistory(3);
  repo.git("repack", "-adq");
  const store = storeOf(repo);
  expect(store.has("1".repeat(40))).toBe(false);
  repo.commit("more", { more: "more\n" });
  repo.git("repack", "-adq");
  expectToHold(store, objectsByGit(repo));
});

test("names what is missing, and the partial clone; the empty tree is never missing", () => {
  const repo = scratchRepo();
  const oid = "1".repeat(40);
  expect(storeOf(repo).header(oid)).toBeUndefined();
  expect(failureOf(() => storeOf(repo).read(oid))).toMatchObject({ code: "missing-object" });
  expect(() => storeOf(repo).readMany([oid], () => {})).toThrow(`${oid} is missing`);
  expect(() => storeOf(repo, { isPartialClone: true }).read(oid)).toThrow("partial clone");
  expect(storeOf(repo).read(EMPTY_TREE)).toEqual({ type: "tree", data: Buffer.alloc(0) });
  expect(() => storeOf(repo).readAs(EMPTY_TREE, "blob")).toThrow("is a tree, not a blob");
});

test.each([
  ["empty", Buffer.alloc(0)],
  ["cut short", deflateSync("blob 4\0one\n").subarray(0, -3)],
  ["followed by other bytes", Buffer.concat([deflateSync("blob 4\0one\n"), Buffer.from("x")])],
  ["longer than it declares", deflateSync("blob 3\0one\n")],
  ["absurdly shorter than it declares", deflateSync("blob 999999999999\0one\n")],
  ["of no known type", deflateSync("blub 4\0one\n")],
])("a loose file that is %s is named as damaged, and writing the object repairs it", async (_, content) => {
  const repo = scratchRepo();
  repo.commit("one", { f: "one\n" });
  const oid = repo.git("rev-parse", ":f");
  const path = repo.path(`.git/objects/${oid.slice(0, 2)}/${oid.slice(2)}`);
  chmodSync(path, 0o644);
  writeFileSync(path, content);
  const store = storeOf(repo);
  expect(failureOf(() => store.read(oid))).toMatchObject({
    code: "corrupt-object",
    message: expect.stringContaining(oid),
  });
  expect(store.has(oid)).toBe(false);
  store.write("blob", Buffer.from("one\n"));
  await store.flush();
  repo.git("fsck", "--strict");
});

test("abbreviates as git does, among packed, loose and pending objects", async () => {
  const repo = scratchRepo();
  const store = storeOf(repo);
  const write = (from, count) =>
    Array.from({ length: count }, (_, n) => store.write("blob", Buffer.from(`${from + n}`)));
  const oids = write(0, 17_000).slice(0, 300);
  await store.flush();
  oids.push(...write(20_000, 90));
  await store.flush();
  store.abbreviate(oids[0]);
  oids.push(...write(30_000, 90));
  const ours = [undefined, 4].map((length) => oids.map((oid) => store.abbreviate(oid, length)).join("\n"));
  const found = ["a", "AB", "abc", oids[0].slice(0, 4), oids.at(-1)].map((prefix) => [
    prefix,
    store.findByPrefix(prefix),
  ]);
  await store.flush();
  const tree = oids.map((oid, n) => `100644 blob ${oid}\t${1000 + n}\n`).join("");
  const treeId = repo.tryGit(["mktree"], { input: tree }).stdout.trim();
  expect(ours).toEqual(["--abbrev", "--abbrev=4"].map((flag) => repo.git("ls-tree", "--object-only", flag, treeId)));
  const all = repo.git("cat-file", "--batch-all-objects", "--batch-check=%(objectname)").split("\n");
  for (const [prefix, matches] of found) {
    expect(matches).toEqual(all.filter((oid) => oid !== treeId && oid.startsWith(prefix.toLowerCase())));
  }
  expect(store.findByPrefix("xyz")).toEqual([]);
});
