import { createHash } from "node:crypto";
import { deflateSync } from "node:zlib";
import { expect, test } from "vitest";
import { hashObject } from "../../src/git/objects/hash.js";
import { encodeEntry, packHeader } from "../../src/git/packs/read/entry.js";
import { isComplete, receivePack } from "../../src/git/packs/receive/receive.js";
import { createPack } from "../../src/git/packs/write/create.js";
import { openGitRepo } from "../../src/git/repository.js";
import { forAll } from "../support/property.js";
import { numberedLines, scratchRepo } from "../support/scratch.js";

const open = (scratch) => openGitRepo(scratch.environment());
const stored = (scratch) => scratch.sh("find .git/objects -type f");
const bytes = (text) => Buffer.from(text, "latin1");

/** 120 commits that each add a line to two of six files. */
function growingRepo() {
  const repo = scratchRepo();
  let input = "";
  for (let n = 0; n < 120; n++) {
    input += `commit refs/heads/main\ncommitter A <a@example.com> ${1700000000 + n} +0000\ndata 1\nc\n`;
    for (const path of [`a/${n % 3}.txt`, `b/${n % 3}.c`]) {
      const text = numberedLines(200 + n, path);
      input += `M 100644 inline ${path}\ndata ${text.length}\n${text}\n`;
    }
  }
  expect(repo.tryGit(["fast-import", "--quiet"], { input }).code).toBe(0);
  return repo;
}

function gitPack(repo, revisions, flags = "") {
  repo.sh(`printf '%s\\n' ${revisions} | git pack-objects -q --revs --stdout ${flags} >../out.pack`);
  return bytes(repo.read("../out.pack"));
}

function sealed(body) {
  return Buffer.concat([body, createHash("sha1").update(body).digest()]);
}

function packOf(...entries) {
  const parts = entries.flatMap(([kind, data]) => [encodeEntry(kind, data.length, 0), deflateSync(data)]);
  return sealed(Buffer.concat([packHeader(entries.length), ...parts]));
}

const treeOf = (...entries) =>
  Buffer.concat(entries.flatMap(([name, oid]) => [bytes(`${name}\0`), Buffer.from(oid, "hex")]));

test.each(["", "--delta-base-offset"])("a pack from git %s and then a thin one are stored soundly", async (flags) => {
  const [source, target] = [growingRepo(), scratchRepo()];
  const [old, tip] = source.git("rev-parse", "main~60", "main").split("\n");
  const first = gitPack(source, old, flags);
  const pieces = Array.from({ length: Math.ceil(first.length / 7) }, (_, n) => first.subarray(7 * n, 7 * n + 7));
  await receivePack(open(target), pieces, { tips: [old] });
  target.git("update-ref", "refs/heads/main", old);
  expect(isComplete(open(target), [tip])).toBe(false);
  await receivePack(open(target), [gitPack(source, `${tip} ^${old}`, `--thin ${flags}`)], { tips: [tip] });
  expect(isComplete(open(target), [tip])).toBe(true);
  await receivePack(open(target), [], { tips: [tip] });
  target.sh(`git update-ref refs/heads/main ${tip}; git fsck --strict; git verify-pack .git/objects/pack/*.idx`);
});

test.each([
  { thin: false, offsetDeltas: false },
  { thin: true, offsetDeltas: true },
])("git takes a pack made with %o, which holds the objects that git lists", async (options) => {
  const [source, target] = [growingRepo(), scratchRepo()];
  source.sh("git repack -adfq; git reset -q --hard; echo more >>a/0.txt; git commit -qam more; git tag -am v v");
  const [old, tip] = source.git("rev-parse", "main~60", "v").split("\n");
  for (const [want, exclude] of [
    [old, []],
    [tip, [old]],
  ]) {
    const chunks = [];
    const request = { include: [want], exclude: [...exclude, "1".repeat(40)], ...options };
    for await (const chunk of createPack(open(source), request)) chunks.push(chunk);
    const pack = Buffer.concat(chunks);
    expect(pack.readUInt32BE(8)).toBe(
      source.git("rev-list", "--objects", want, "--not", ...exclude).split("\n").length,
    );
    target.write({ "../in.pack": pack.toString("latin1") });
    target.sh(`git index-pack --strict --stdin ${options.thin ? "--fix-thin" : ""} <../in.pack`);
  }
  target.sh(`git update-ref refs/tags/v ${tip}; git fsck --strict`);
});

test("a commit needs its parents unless it is shallow, and again once it no longer is", async () => {
  const [source, target] = [growingRepo(), scratchRepo()];
  const tip = source.git("rev-parse", "main");
  const shallow = new Set([tip]);
  const pack = () => createPack(open(source), { include: [tip], exclude: [], shallow });
  await expect(receivePack(open(target), pack(), { tips: [tip] })).rejects.toThrow(/incomplete: the commit/);
  expect(stored(target)).toBe("");
  await receivePack(open(target), pack(), { tips: [tip], shallow });
  target.sh(`echo ${tip} >.git/shallow; git update-ref refs/heads/main ${tip}; git fsck --strict`);
  await expect(receivePack(open(target), [], { tips: [tip], shallow: new Set() })).rejects.toThrow(/incomplete/);
});

test("a base may follow its delta, but a delta may not make its own base", async () => {
  const repo = scratchRepo();
  const base = hashObject("blob", bytes("abc"));
  const tip = hashObject("blob", bytes("abcd"));
  const pack = packOf([{ base }, bytes("\x03\x04\x90\x03\x01d")], [{ type: "blob" }, bytes("abc")]);
  await receivePack(open(repo), [pack], { tips: [tip] });
  expect(repo.git("cat-file", "blob", tip)).toBe("abcd");
  const loop = packOf([{ base }, bytes("\x03\x03\x90\x03")]);
  await expect(receivePack(open(repo), [loop], { tips: [] })).rejects.toThrow(/delta of itself/);
});

test("trees with unsafe or repeated names, or links of the wrong type, are refused", async () => {
  const repo = scratchRepo();
  const blob = hashObject("blob", bytes("x"));
  const receive = (...names) => {
    const tree = treeOf(...names.map((name) => [name, blob]));
    return receivePack(open(repo), [packOf([{ type: "blob" }, bytes("x")], [{ type: "tree" }, tree])], { tips: [] });
  };
  for (const name of [
    "..",
    ".",
    "",
    ".git",
    ".GiT",
    ".git. ",
    "GIT~1",
    ".g\xe2\x80\x8cit",
    "a/b",
    "a\\.git",
    ".git:x",
  ]) {
    await expect(receive(`100644 ${name}`), name).rejects.toMatchObject({ code: "unsafe-path" });
  }
  await expect(receive("120000 a", "100644 a.c", "40000 a")).rejects.toThrow(/'a' twice/);
  await expect(receive("40000 a")).rejects.toThrow(/named as a tree/);
  expect(stored(repo)).toBe("");
  await receive("100644 .gitignore", "100644 a~");
});

test("a cut or mutated pack gives a typed error and leaves nothing, even under a fitting checksum", async () => {
  const [source, target] = [growingRepo(), scratchRepo()];
  const tips = [source.git("rev-parse", "main~110")];
  const pack = gitPack(source, tips[0], "--delta-base-offset");
  const places = [...pack.keys()].slice(8, -20);
  const repo = open(target);
  await forAll(200, async (random, seed) => {
    const at = random.pick(places);
    const changed = Buffer.from(pack);
    changed[at] ^= 0xff;
    const input = [pack.subarray(0, at), changed, sealed(changed.subarray(0, -20))][seed % 3];
    await expect(receivePack(repo, [input], { tips }), `${seed}`).rejects.toMatchObject({ name: "ReelError" });
  });
  expect(stored(target)).toBe("");
});
