import * as fs from "node:fs";
import { Level } from "level";
import { expect, test } from "vitest";
import { keyOf } from "../../src/history/log/log.js";
import { crashAt, crashPoints, expectSound } from "../support/crash.js";
import { copyOf, filesOf, operationsOf, projectionsOf, reel, smallRepo, tryReel } from "../support/reel.js";

const LOG = ".git/reel/log";
const exported = async (repo) => (await reel(repo, "audit", "export")).split("\n");
const named = (repo, pattern) =>
  fs
    .readdirSync(repo.path(LOG))
    .filter((name) => pattern.test(name))
    .sort()
    .map((name) => `${LOG}/${name}`);
const edit = (pattern, change) => (repo) => {
  const path = named(repo, pattern).at(-1);
  repo.write({ [path]: change(repo.read(path)) });
};
const flipAt = (text, at) => text.slice(0, at) + String.fromCharCode(text.charCodeAt(at) ^ 4) + text.slice(at + 1);
const flip = (text) => flipAt(text, text.length >> 2);
const cut = (text) => text.slice(0, -9);

/** The last command, whose records are in the write-ahead log, destroys an edit that only the log then keeps. */
async function repoWithLog() {
  const repo = smallRepo();
  await reel(repo, "branch", "one");
  await reel(repo, "commit", "--allow-empty", "-m", "third");
  const before = await exported(repo);
  await reel(repo, "branch", "two");
  repo.write({ f: "only copy\n" });
  const blob = repo.git("hash-object", "f");
  await reel(repo, "reset", "--hard", "HEAD~2");
  return { repo, before, blob };
}

test("each kind of damage is refused, then repaired with nothing else lost", async () => {
  const { repo: original, before, blob } = await repoWithLog();
  const state = [projectionsOf(original), filesOf(original)];
  // The third column is the number of records saved, where it does not depend on how LevelDB has merged its tables.
  for (const [name, damage, saved] of [
    ["a cut write-ahead log", edit(/\.log$/, cut), 4],
    ["a flipped bit in the write-ahead log", edit(/\.log$/, flip), 4],
    ["a deleted write-ahead log", edit(/\.log$/, () => null), 4],
    ["a flipped bit in a table", edit(/\.ldb$/, flip)],
    ["a cut table", edit(/\.ldb$/, cut)],
    ["a missing table", edit(/\.ldb$/, () => null)],
    ["a missing CURRENT", edit(/^CURRENT/, () => null), 5],
    ["a missing manifest", edit(/^MANIFEST/, () => null), 5],
    ["a damaged manifest", edit(/^MANIFEST/, flip), 5],
    ["a missing database", (repo) => repo.write({ [LOG]: null }), 0],
    ["a missing anchor", (repo) => repo.write({ ".git/reel/anchor": null }), 5],
    ["a malformed anchor", (repo) => repo.write({ ".git/reel/anchor": "junk" }), 5],
    ["a wrong anchor", (repo) => repo.sh("sed -i 's/^applied 5/applied 4/' .git/reel/anchor"), 5],
  ]) {
    const repo = copyOf(original);
    damage(repo);
    for (const line of ["status", "log", "diff"]) await reel(repo, line);
    for (const attempt of [1, 2]) {
      const refusal = await tryReel(repo, ["branch", `new${attempt}`]);
      expect(refusal, name).toMatchObject({ code: 128, stderr: expect.stringContaining("reel repair") });
    }
    const count = Number(/(\d+) records? saved/.exec(await reel(repo, "repair"))[1]);
    if (saved !== undefined) expect(count, name).toBe(saved);
    const [lines, shared] = [await exported(repo), Math.min(count, before.length)];
    expect(lines.slice(0, shared), name).toEqual(before.slice(0, shared));
    expect(JSON.parse(lines[count]).events[0], name).toMatchObject({ type: "LogRepaired", copy: "reel/damaged/1" });
    expect([projectionsOf(repo), filesOf(repo)], name).toEqual(state);
    await reel(repo, "gc", "--prune=now");
    expect(repo.git("cat-file", "blob", blob), name).toBe("only copy");
    expect(await reel(repo, "replay", "--strict"), name).toContain("Repaired at step");
    await reel(repo, "branch", "new");
    await reel(repo, "undo");
    expect(await reel(repo, "repair"), name).toContain("nothing to repair");
  }
});

test("the damaged bytes are kept, the gap is shown, and only rewind crosses it", async () => {
  const { repo } = await repoWithLog();
  edit(/\.log$/, flip)(repo);
  const [path] = named(repo, /\.log$/);
  const damaged = repo.read(path);
  await reel(repo, "repair");
  expect(repo.read(path.replace("reel/", "reel/damaged/1/"))).toBe(damaged);
  expect(await reel(repo, "ops")).toContain("repair: 1 record lost");
  expect(await reel(repo, "ops", "show", "5")).toMatch(/gap +1 record lost \(its end is cut off/);
  await reel(repo, "audit", "report", "-o", "../report.html");
  expect(repo.read("../report.html")).toContain("repair: 1 record lost");
  await reel(repo, "undo");
  expect((await tryReel(repo, ["undo"])).stderr).toContain("gap");
  await reel(repo, "rewind", "2");
  expect([repo.git("log", "-1", "--format=%s"), repo.git("status", "-s")]).toEqual(["second", ""]);
});

test("a log that two worktrees share is repaired from either, and what was released stays released", async () => {
  const repo = smallRepo();
  repo.git("worktree", "add", "-q", "../w");
  const inLinked = async (...args) => expect(await tryReel(repo, args, { cwd: "../w" })).toMatchObject({ code: 0 });
  repo.write({ f: "secret\n" });
  const secret = repo.git("hash-object", "f");
  await reel(repo, "reset", "--hard");
  await inLinked("commit", "--allow-empty", "-m", "linked");
  await reel(repo, "expire", "--before", "now");
  const database = new Level(`${repo.root}/${LOG}`, { keyEncoding: "buffer" });
  await database.del(keyOf({ operation: 4, step: 1 }, false));
  await database.close();
  await inLinked("repair");
  await reel(repo, "gc", "--prune=now");
  expect(repo.tryGit(["cat-file", "-e", secret]).code).not.toBe(0);
  await inLinked("replay", "--strict");
  await reel(repo, "replay", "--strict");
});

test("a newer format is not repaired, even without its anchor", async () => {
  const { repo } = await repoWithLog();
  const database = new Level(`${repo.root}/${LOG}`);
  await database.put("\x02", "\x02");
  await database.close();
  for (const script of ["sed -i '1s/1/2/' .git/reel/anchor", "rm .git/reel/anchor"]) {
    repo.sh(script);
    expect((await tryReel(repo, ["repair"])).stderr).toContain("format 2");
  }
  expect(fs.existsSync(repo.path(".git/reel/damaged"))).toBe(false);
});

test("a repair that is interrupted at any write is finished by the next", async () => {
  const { repo: original, before } = await repoWithLog();
  edit(/\.log$/, cut)(original);
  const counted = copyOf(original);
  for (const point of await crashPoints(() => reel(counted, "repair"), 10)) {
    const repo = copyOf(original);
    await crashAt(point, () => tryReel(repo, ["repair"]));
    const { code, stderr } = await tryReel(repo, ["ops"]);
    if (code !== 0) expect(stderr).toContain("reel repair");
    await reel(repo, "repair");
    const gaps = (await operationsOf(repo)).filter(({ command }) => command === "repair");
    expect(gaps, `crash at write ${point}`).toMatchObject([{ id: 5, steps: [{ events: [{ lost: 1 }] }] }]);
    expect((await exported(repo)).slice(0, before.length)).toEqual(before);
    expect(fs.readdirSync(repo.path(".git/reel/damaged"))).toEqual(["1"]);
    await reel(repo, "replay", "--strict");
  }
});

test("rebuild mends a corrupt packed-refs file, and keeps the damaged one", async () => {
  const original = smallRepo();
  original.sh("git branch a HEAD~; git branch b; git tag -am v v1");
  await reel(original, "ops");
  original.git("pack-refs", "--all");
  const refs = original.git("show-ref", "-d");
  const sound = original.read(".git/packed-refs");
  for (const damaged of ["junk\n", sound.slice(0, -50), sound.replace(" refs/heads/b", "\0"), "\0".repeat(300)]) {
    const repo = copyOf(original);
    repo.write({ ".git/packed-refs": damaged });
    expect((await tryReel(repo, ["branch", "c"])).stderr).toContain("reel rebuild");
    const preview = await reel(repo, "rebuild", "--dry-run");
    expect(preview).toContain(" created at ");
    expect(repo.read(".git/packed-refs")).toBe(damaged);
    expect((await reel(repo, "rebuild")).match(/.* created at .*/g)).toEqual(preview.match(/.* created at .*/g));
    expect(repo.git("show-ref", "-d")).toBe(refs);
    expect(Object.values(filesOf(repo, ".git/reel/damaged"))).toEqual([damaged]);
    await expectSound(repo, damaged);
  }
});
