import { statSync, utimesSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { hashChunks, hashObject } from "../../src/git/objects/hash.js";
import { EMPTY_TREE } from "../../src/git/objects/object.js";
import { observeChanges } from "../../src/system/disk.js";
import { numberedLines, scratchRepo } from "../support/scratch.js";
import { expectToHold, objectFiles, objectsByGit, storeOf } from "./objects-support.js";

function writeBlobs(store, count, label = "blob") {
  return Array.from({ length: count }, (_, number) => {
    const data = Buffer.from(numberedLines(number + 1, label));
    return { oid: store.write("blob", data), type: "blob", data };
  });
}

function observe(observer) {
  observeChanges(observer);
  onTestFinished(() => observeChanges(undefined));
}

const byOid = (objects) => objects.map(({ oid, data }) => `${oid} ${data.toString("latin1")}`).sort();
/** Gives less than is asked for, as a pipe would. */
const readerOf = (data) => (target, position) => data.copy(target, 0, position, position + 300_000);

test.each([
  ["few objects become loose files", 20, 20, {}],
  ["many become one pack", 150, 2, {}],
  ["another compression level serves as well", 150, 2, { compression: 9 }],
])("%s, readable before, during and after the flush", async (_, count, fileCount, options) => {
  const repo = scratchRepo();
  const store = storeOf(repo, options);
  const objects = writeBlobs(store, count);
  expectToHold(store, objects);
  expect(objectsByGit(repo)).toEqual([]);
  const flushed = store.flush();
  await Promise.resolve();
  expectToHold(store, objects);
  await flushed;
  expectToHold(store, objects);
  expect(byOid(objectsByGit(repo))).toEqual(byOid(objects));
  expect(objectFiles(repo)).toHaveLength(fileCount);
  repo.git("fsck", "--strict");
});

test("reads and writes may alternate, and the caller may reuse its buffer", async () => {
  const store = storeOf(scratchRepo());
  const buffer = Buffer.alloc(50);
  for (let number = 0; number < 200; number++) {
    const oid = store.write("blob", buffer.fill(number));
    buffer.fill(255);
    expect(store.readAs(oid, "blob")).toEqual(Buffer.alloc(50, number));
  }
});

test("the empty tree is really written", async () => {
  const repo = scratchRepo();
  const store = storeOf(repo);
  store.write("tree", Buffer.alloc(0));
  await store.flush();
  expect(objectFiles(repo)).toEqual([`.git/objects/4b/${EMPTY_TREE.slice(2)}`]);
});

test.each([3, 150])("%i objects that exist are freshened, and written again only once pruned", async (count) => {
  const repo = scratchRepo();
  const store = storeOf(repo);
  writeBlobs(store, count);
  await store.flush();
  const files = objectFiles(repo);
  for (const file of files) utimesSync(repo.path(file), 1000, 1000);
  writeBlobs(store, count);
  await store.flush();
  expect(objectFiles(repo)).toEqual(files);
  for (const file of files) expect(statSync(repo.path(file)).mtimeMs > 1e9).toBe(!file.endsWith(".idx"));
  for (const file of files) repo.write({ [file]: null });
  writeBlobs(store, count);
  await store.flush();
  expect(objectsByGit(repo)).toHaveLength(count);
});

test("an object in a cruft pack is written again, and one that a gc removed is missed after a refresh", async () => {
  const repo = scratchRepo();
  const writer = storeOf(repo);
  const [kept, pruned] = writeBlobs(writer, 2);
  await writer.flush();
  repo.git("repack", "--cruft", "-dq");
  const store = storeOf(repo);
  store.write("blob", kept.data);
  await store.flush();
  expect(objectFiles(repo)).toContain(`.git/objects/${kept.oid.slice(0, 2)}/${kept.oid.slice(2)}`);
  expect(store.has(pruned.oid)).toBe(true);
  repo.git("gc", "-q", "--prune=now");
  store.refresh();
  expect(store.has(pruned.oid)).toBe(false);
});

test.each([3, 150])("discarding %i objects leaves nothing", async (count) => {
  const repo = scratchRepo();
  const store = storeOf(repo);
  const [{ oid }] = writeBlobs(store, count);
  store.discard();
  await store.flush();
  expect([store.has(oid), objectFiles(repo)]).toEqual([false, []]);
});

test.each([2, 150])("%i objects are synced before they get their names, and their directories after", async (count) => {
  const store = storeOf(scratchRepo());
  writeBlobs(store, count);
  const actions = [];
  observe((action, path) => actions.push(action === "sync" && !path.includes("/tmp_") ? "directory" : action));
  await store.flush();
  expect(actions.filter((action) => action !== "mkdir").join(" ")).toMatch(
    /^(write )+sync sync rename rename( directory){2,}$/,
  );
});

test.each([2, 150])("a flush of %i objects that fails at any point says so until discarded", async (count) => {
  for (let failAt = 1; ; failAt++) {
    const repo = scratchRepo();
    const store = storeOf(repo);
    writeBlobs(store, count);
    let changes = 0;
    observe(() => {
      if (++changes === failAt) throw Object.assign(new Error("ENOSPC: no space left on device"), { code: "ENOSPC" });
    });
    const error = await store.flush().catch((caught) => caught);
    observeChanges(undefined);
    if (changes < failAt) return expect([error, failAt > 8]).toEqual([undefined, true]);
    expect(error).toMatchObject({ code: "io" });
    await expect(store.flush()).rejects.toBe(error);
    expect(objectFiles(repo).filter((file) => file.includes("tmp_"))).toEqual([]);
    store.discard();
    writeBlobs(store, count);
    await store.flush();
    expect(objectsByGit(repo)).toHaveLength(count);
  }
});

test("streams a large blob once, and leaves no trace of a repeat or of a source that shrinks", async () => {
  const repo = scratchRepo();
  const store = storeOf(repo);
  const data = Buffer.from(numberedLines(800_000));
  const oid = repo.tryGit(["hash-object", "--stdin"], { input: data }).stdout.trim();
  expect([hashObject("blob", data), hashChunks(data.length, readerOf(data))]).toEqual([oid, oid]);
  const objects = [{ oid, type: "blob", data }, ...writeBlobs(store, 2, "before")];
  expect([1, 2].map(() => store.writeChunks(data.length, readerOf(data)))).toEqual([oid, oid]);
  expect(() => store.writeChunks(data.length + 1, readerOf(data))).toThrow("shrank");
  objects.push(...writeBlobs(store, 2, "after"));
  expectToHold(store, objects);
  await store.flush();
  store.writeChunks(data.length, readerOf(data));
  await store.flush();
  expect(objectFiles(repo)).toHaveLength(2);
  repo.sh("git verify-pack .git/objects/pack/*.idx");
  expect(objectsByGit(repo).map((object) => object.oid)).toEqual(objects.map((object) => object.oid).sort());
});
