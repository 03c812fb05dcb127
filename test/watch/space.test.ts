// Versions stay within reel.keepFor and reel.maxSpace.
import { createHash } from "node:crypto";
import { expect, test } from "vitest";
import { openGitRepo } from "../../src/git/repository.js";
import { withHistory } from "../../src/history/history.js";
import { isThinningDue, spaceUsed, thin } from "../../src/history/versions/thinning.js";
import { withVersions } from "../../src/history/versions/versions.js";
import { observeChanges } from "../../src/system/disk.js";
import { copyOf, reel, smallRepo, tryReel } from "../support/reel.js";
import { watched } from "../support/watching.js";

const [SECOND, DAY] = [1000, 86_400_000];
const START = Date.UTC(2026, 0, 1);

async function inStore(repo, action) {
  const opened = openGitRepo(repo.environment());
  try {
    return await withHistory(opened, (history) => withVersions(opened, (versions) => action(versions, history)));
  } finally {
    opened.close();
  }
}

/** A journal entry for 2,000 bytes that do not compress. */
function version(versions, path, time) {
  const data = createHash("shake256", { outputLength: 2000 }).update(`${path} ${time}`).digest();
  return { time, worktree: "", path, content: { mode: 0o100644, oid: versions.objects.write("blob", data) } };
}

const keptOf = (versions) => versions.list().filter(({ content }) => content.oid);
const everySecond = (versions, from, count) =>
  Array.from({ length: count }, (_, n) => version(versions, "busy", START + (from + n) * SECOND));

test("a file rewritten every second stays within the budget, spread over time, and spares the others", async () => {
  const repo = smallRepo();
  repo.git("config", "reel.maxSpace", "400k");
  await inStore(repo, async (versions, history) => {
    versions.create();
    await versions.add([version(versions, "notes", START), version(versions, "notes", START + 300 * SECOND)]);
    await versions.add([{ time: START + 600 * SECOND, worktree: "", path: "notes", content: "unchanged" }]);
    for (let second = 600; second < 3600; second += 150) {
      await versions.add(everySecond(versions, second, 150));
      if (isThinningDue(versions, false)) await thin(history, versions, START + (second + 150) * SECOND);
      expect(spaceUsed(versions)).toBeLessThanOrEqual(400 << 10);
    }
    expect(isThinningDue(versions, false)).toBe(false);
    const kept = keptOf(versions);
    for (const { content } of kept) expect(versions.objects.has(content.oid)).toBe(true);
    expect(kept.filter(({ path }) => path === "notes")).toHaveLength(2);
    const counts = [1, 2, 3, 4, 5].map((n) => kept.filter(({ time }) => Math.floor((time - START) / 600_000) === n));
    expect(counts[0].length).toBeGreaterThan(1);
    expect(counts[4].length).toBeGreaterThan(3 * counts[0].length);

    await thin(history, versions, START + 31 * DAY);
    expect(versions.list()).toEqual([]);
  });
  expect(repo.sh("find .git/reel/watch/versions/objects -type f")).toBe("");
});

test("thinning that is stopped at any write leaves every listed version readable", async () => {
  const original = smallRepo();
  original.git("config", "reel.maxSpace", "150k");
  await inStore(original, async (versions) => {
    versions.create();
    await versions.add(everySecond(versions, 0, 120));
  });
  let stops = 0;
  for (let isStopped = true; isStopped; stops++) {
    await inStore(copyOf(original), async (versions, history) => {
      let left = stops;
      observeChanges(() => {
        if (left-- <= 0) throw new Error("stopped");
      });
      await thin(history, versions, START + 120 * SECOND).catch(() => {});
      observeChanges(undefined);
      isStopped = left < 0;
      versions.close();
      expect(keptOf(versions).length).toBeGreaterThan(20);
      for (const { content } of keptOf(versions))
        expect(versions.objects.readAs(content.oid, "blob")).toHaveLength(2000);
    });
  }
  expect(stops).toBeGreaterThan(10);
});

test("what operations destroyed goes last, oldest first, and never the newest", async () => {
  const repo = await watched();
  const look = () => reel(repo, "watch", "status");
  repo.sh("for f in one two three; do head -c 100000 /dev/urandom >../$f; done; echo present >present");
  for (const name of ["one", "two", "three"]) {
    for (const script of [`cp ../${name} ${name}`, `rm ${name}`]) {
      repo.sh(script);
      await look();
    }
  }
  const ops = () => reel(repo, "ops");
  repo.git("config", "reel.keepFor", "0s");
  await look();
  expect(await ops()).not.toContain("content released");

  repo.git("config", "reel.maxSpace", "10k");
  await look();
  expect(await ops()).toContain("content released");
  repo.sh("git gc -q --prune=now");
  await reel(repo, "replay");
  await reel(repo, "undo");
  repo.sh("cmp three ../three");
  expect((await tryReel(repo, ["undo"])).stderr).toContain("reel.maxSpace");
});

test("a release leaves alone a later operation that names the same file", async () => {
  const repo = await watched();
  repo.sh("for f in one two; do head -c 100000 /dev/urandom >../$f; done");
  for (const name of ["one", "two", "one"]) {
    for (const script of [`cp ../${name} ${name}`, `rm ${name}`]) {
      repo.sh(script);
      await reel(repo, "watch", "status");
    }
  }
  repo.git("config", "reel.maxSpace", "10k");
  await reel(repo, "watch", "status");
  expect(await reel(repo, "ops")).toContain("content released");
  repo.sh("git gc -q --prune=now");
  await reel(repo, "undo");
  repo.sh("cmp one ../one");
});

test("bad values of the settings are errors", async () => {
  for (const [name, value] of Object.entries({ "reel.keepFor": "30", "reel.maxSpace": "-1" })) {
    const repo = smallRepo();
    repo.git("config", name, value);
    expect((await tryReel(repo, ["watch", "status"])).stderr).toContain(name);
  }
});
