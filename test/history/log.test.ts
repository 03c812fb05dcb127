import * as fs from "node:fs";
import { Level } from "level";
import { describe, expect, test } from "vitest";
import { decodeCheckpoint, decodeRecord, encodeCheckpoint, encodeRecord } from "../../src/history/log/codec.js";
import { keyOf } from "../../src/history/log/log.js";
import { operationsOf, reel, smallRepo, tryReel } from "../support/reel.js";

async function repoWithOperations(count) {
  const repo = smallRepo();
  for (let n = 2; n <= count; n++) await reel(repo, "branch", `b${n}`);
  return repo;
}

async function tamper(repo, action) {
  const database = new Level(`${repo.root}/.git/reel/log`, { keyEncoding: "buffer", valueEncoding: "buffer" });
  await action(database, (operation, isCheckpoint = false) => keyOf({ operation, step: 1 }, isCheckpoint));
  await database.close();
}

describe("replay names the first bad record", () => {
  test.each([
    [
      "a flipped bit",
      "record 3.1",
      async (db, key) => {
        const value = await db.get(key(3));
        value[50] ^= 1;
        await db.put(key(3), value);
      },
    ],
    [
      "a record changed and hashed anew",
      "record 4.1",
      async (db, key) => {
        const { previous, content } = decodeRecord(await db.get(key(3)));
        await db.put(key(3), encodeRecord(previous, { ...content, label: "forged" }).value);
      },
    ],
    ["a dropped record", "number 3 is missing", (db, key) => db.del(key(3))],
    [
      "two records swapped",
      "record 3.1",
      async (db, key) => {
        const [third, fourth] = await db.getMany([key(3), key(4)]);
        await db.batch().put(key(3), fourth).put(key(4), third).write();
      },
    ],
    [
      "an inserted record",
      "record 4.1",
      async (db, key) => {
        const { hash, content } = decodeRecord(await db.get(key(3)));
        const record = { sequence: content.sequence + 1, operation: 3, step: 2, label: "forged", events: [] };
        await db.put(keyOf(record, false), encodeRecord(hash, record).value);
      },
    ],
    ["a cut tail", "number 5 is missing", (db, key) => db.del(key(5))],
  ])("%s", async (_name, named, damage) => {
    const repo = await repoWithOperations(5);
    await tamper(repo, damage);
    expect(await tryReel(repo, ["replay"])).toMatchObject({ code: 1, stderr: expect.stringContaining(named) });
    expect(await tryReel(repo, ["branch", "more"])).toMatchObject({
      code: 128,
      stderr: expect.stringContaining("damaged"),
    });
    expect(await reel(repo, "status", "-sb")).toBe("## main");
  });

  test("a checkpoint that disagrees with the records", async () => {
    const repo = await repoWithOperations(33);
    await tamper(repo, async (db, key) => {
      const { previous, content } = decodeCheckpoint(await db.get(key(32, true)));
      await db.put(key(32, true), encodeCheckpoint(previous, { ...content, head: "ref: refs/heads/b2" }));
    });
    expect(await tryReel(repo, ["replay"])).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("checkpoint at 32.1"),
    });
  });

  test.each(["log/CURRENT", "log", "anchor"])("a log that has lost its %s is not replaced", async (name) => {
    const repo = await repoWithOperations(4);
    repo.write({ [`.git/reel/${name}`]: null });
    expect((await tryReel(repo, ["add", "f"])).stderr).toContain("the log is damaged");
    expect((await tryReel(repo, ["replay"])).code).toBe(1);
  });
});

test("replay lists changes that the log has not seen, fails on them only under --strict, and records nothing", async () => {
  const repo = await repoWithOperations(2);
  repo.git("branch", "unseen");
  expect(await tryReel(repo, ["replay"])).toMatchObject({ code: 0, stdout: expect.stringContaining("unseen created") });
  expect((await tryReel(repo, ["replay", "--strict"])).code).toBe(1);
  await reel(repo, "ops");
  await reel(repo, "replay", "--strict");
});

test("a log in a newer format is refused by version", async () => {
  const repo = await repoWithOperations(2);
  repo.sh("sed -i '1s/1/2/' .git/reel/anchor");
  expect((await tryReel(repo, ["ops"])).stderr).toContain("format 2");
});

test("many short runs leave few database files", async () => {
  const repo = await repoWithOperations(150);
  expect(fs.readdirSync(repo.path(".git/reel/log")).length).toBeLessThan(20);
});

test("a path that is not UTF-8 survives the log", async () => {
  const repo = smallRepo();
  repo.write({ "caf\xe9": "x\n" });
  await reel(repo, "add", "-N", ".");
  expect((await operationsOf(repo))[1].steps[0].events[0].added[0].path).toBe('"caf\\351"');
  repo.write({ ".git/index": null });
  await reel(repo, "rebuild");
  expect(repo.git("status", "-z")).toBe(" A caf\xe9\0");
});

test("ops show lists an operation's steps, events and paths", async () => {
  const repo = smallRepo();
  await reel(repo, "reset", "--hard", "HEAD~");
  expect(await reel(repo, "ops", "show", "2")).toMatch(
    /Command: reset --hard HEAD~\n.*step 2\.1.*files +written\n +M f\n +.*ref +main \w+ -> \w+/s,
  );
  expect((await tryReel(repo, ["ops", "show", "2.9"])).stderr).toContain("has no step 9");
});
