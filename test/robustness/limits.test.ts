// Past each limit the built command refuses by name, in a process whose memory is capped.
import { deflateSync } from "node:zlib";
import { expect, test } from "vitest";
import { hashObject } from "../../src/git/objects/hash.js";
import { encodeEntry, packHeader } from "../../src/git/packs/read/entry.js";
import { encodePackIndex } from "../../src/git/packs/read/pack-index.js";
import { compileGlob } from "../../src/git/text/wildmatch.js";
import { REEL, reel, smallRepo, tryReel } from "../support/reel.js";
import { withChecksum } from "./mutate.js";

const bytes = (text) => Buffer.from(text, "latin1");
const idOf = (number) => (number + 1).toString(16).padStart(40, "0");

/** The cap is on data, since WASM reserves gigabytes of addresses. The limit on processor time ends a hang. */
function expectRefusal(repo, args, message) {
  const script = 'ulimit -d 300000 -t 20; exec "$@"';
  const { code, stderr } = repo.spawn("bash", ["-c", script, "-", process.execPath, REEL, ...args]);
  expect.soft([code, stderr], args.join(" ")).toEqual([128, expect.stringContaining(message)]);
}

function varint(value) {
  return value < 128 ? [value] : [0x80 | (value % 128), ...varint(Math.floor(value / 128))];
}

/** Each entry has `data`, and a `type` or else is a delta against the one before. By default its id is `idOf` its place. */
function installPack(repo, entries) {
  const parts = [packHeader(entries.length)];
  const places = new Map();
  const streams = new Map();
  let [base, offset] = [0, parts[0].length];
  for (const [number, { type, data, oid = idOf(number) }] of entries.entries()) {
    if (!streams.has(data)) streams.set(data, deflateSync(data));
    parts.push(Buffer.concat([encodeEntry(type ? { type } : { base }, data.length, offset), streams.get(data)]));
    places.set(oid, { offset, crc: 0 });
    [base, offset] = [offset, offset + parts.at(-1).length];
  }
  const pack = withChecksum(Buffer.concat(parts));
  repo.write({
    ".git/objects/pack/pack-1.pack": pack,
    ".git/objects/pack/pack-1.idx": encodePackIndex(places, pack.subarray(-20)),
  });
}

test("object size: a few bytes of delta cannot ask for gigabytes", () => {
  const repo = smallRepo();
  const base = Buffer.alloc(1 << 16);
  // The instruction 0x80 copies the first 64 KiB of the base.
  const repeat = (times) =>
    Buffer.concat([Buffer.from([...varint(base.length), ...varint(base.length * times)]), Buffer.alloc(times, 0x80)]);
  installPack(repo, [
    { type: "blob", data: base },
    { data: repeat(1 << 15) },
    { type: "tree", data: base },
    { data: repeat(4001) },
  ]);
  expectRefusal(repo, ["cat-file", "-p", idOf(1)], "over the 2 GiB");
  expectRefusal(repo, ["cat-file", "-p", idOf(3)], "over the limit of 250 MiB");

  const loose = deflateSync(Buffer.concat([bytes(`commit ${2 ** 29}\0`), Buffer.alloc(1 << 20)]), { level: 0 });
  repo.write({ [`.git/objects/ff/${"f".repeat(38)}`]: loose });
  expectRefusal(repo, ["log", "f".repeat(40)], "over the limit of 250 MiB");
});

test("delta depth: 10,000 is read, and one more is refused", async () => {
  const repo = smallRepo();
  const copy = { data: Buffer.of(2, 2, 0x90, 2) };
  installPack(repo, [{ type: "blob", data: bytes("x\n") }, ...Array(10_001).fill(copy)]);
  expect(await reel(repo, "cat-file", "-p", idOf(10_000))).toBe("x");
  expectRefusal(repo, ["cat-file", "-p", idOf(10_001)], "over 10000 deep");
});

test("tree depth: 2,048 is compared, and more, or a tree that holds itself, is refused", async () => {
  const repo = smallRepo();
  const directory = (oid) => Buffer.concat([bytes("40000 x\0"), Buffer.from(oid, "hex")]);
  const trees = [{ type: "tree", data: directory(idOf(0)), oid: idOf(0) }];
  let oid = repo.git("rev-parse", "HEAD:d");
  for (let depth = 1; depth <= 2049; depth++) {
    const data = directory(oid);
    oid = hashObject("tree", data);
    trees.push({ type: "tree", data, oid });
  }
  installPack(repo, trees);
  const [endless, deepest, tooDeep] = [0, 2048, 2049].map((depth) =>
    repo.git("commit-tree", "-p", "HEAD~", "-m", "deep", trees[depth].oid),
  );
  expect(await reel(repo, "diff", "--name-only", "HEAD", deepest)).toContain(`${"x/".repeat(2048)}g`);
  expectRefusal(repo, ["diff", "HEAD", tooDeep], "nested more than 2048 deep");
  expectRefusal(repo, ["checkout", endless], "nested more than 2048 deep");
  for (const command of ["merge", "cherry-pick", "show", "reset --hard", "rebase"]) {
    const { stderr } = await tryReel(repo, [...command.split(" "), endless]);
    expect.soft(stderr, command).toMatch(/nested more than (1024|2048) deep/);
  }
  expect(repo.git("status", "--porcelain")).toBe("");
});

test("a commit that is its own parent ends blame and log", async () => {
  const repo = smallRepo();
  const text = repo.git("cat-file", "commit", "HEAD").replace(/^parent .*/m, `parent ${idOf(0)}`);
  installPack(repo, [{ type: "commit", data: bytes(text) }]);
  expectRefusal(repo, ["blame", idOf(0), "--", "f"], "its history loops");
  expect(await reel(repo, "log", "--format=%s", idOf(0))).toBe("second");
});

test("config includes: a thousand are read, and files that multiply them are refused", async () => {
  const repo = smallRepo();
  const include = (name, times) => `[include]\n${`path = ${name}\n`.repeat(times)}`;
  const config = repo.read(".git/config");
  repo.write({ ".git/9": "[a]\nb = c\n", ".git/config": config + include(9, 1000) });
  expect(await reel(repo, "status", "-s")).toBe("");
  for (let level = 0; level < 9; level++) repo.write({ [`.git/${level}`]: include(level + 1, 20) });
  repo.write({ ".git/config": config + include(0, 1) });
  expectRefusal(repo, ["status"], "over 1000 config files are included");
});

test("pattern cost: globs always end, and a regular expression that explodes is stopped", async () => {
  const deep = `${"aaaaaaa/".repeat(500)}c`;
  for (const pattern of ["*a".repeat(400), "**/*a*/".repeat(200), "*[a-z]".repeat(400)]) {
    for (const pathname of [true, false]) expect(compileGlob(`${pattern}[b]`, { pathname })(deep)).toBe(false);
  }
  const repo = smallRepo();
  repo.commit("a".repeat(60));
  expect(await reel(repo, "log", "--format=%s", "-E", "--grep=^(fir|st)+$")).toBe("first");
  expectRefusal(repo, ["log", "-E", "--grep=(a*)*b"], "too costly to match");
});
