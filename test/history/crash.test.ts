import * as fs from "node:fs";
import { expect, test } from "vitest";
import { words } from "../support/cases.js";
import { crashAt } from "../support/crash.js";
import { filesOf, projectionsOf, reel, smallRepo, Twins, tryReel } from "../support/reel.js";

const SETUP = `git branch other; git branch gone; git pack-refs --all; git switch -q other; git rm -qr e; echo o >o; echo 3 >f; git add .; git commit -qm o
git switch -q main; echo staged >d/g; git add d; echo unstaged >d/g; echo u >d/u`;
const everything = (repo) => ({ ...projectionsOf(repo), files: filesOf(repo), reflog: repo.read(".git/logs/HEAD") });
const locksIn = (repo) =>
  fs.readdirSync(`${repo.root}/.git`, { recursive: true }).filter((name) => name.endsWith(".lock"));

test.each(["add -A", "commit -am x", "switch other", "reset --hard other", "mv d x", "branch -D gone"])(
  "a crash at any write of `%s` leaves the next command the state before or after it",
  async (line) => {
    const original = smallRepo();
    original.sh(SETUP);
    await reel(original, "ops");
    const finished = new Twins(original).actual;
    await reel(finished, ...words(line));
    const states = [everything(original), everything(finished)];

    const seen = new Set();
    for (let point = 1; ; point++) {
      const repo = new Twins(original).actual;
      if (!(await crashAt(point, () => tryReel(repo, words(line))))) break;
      await reel(repo, "status");
      const state = everything(repo);
      expect(states, `crash at write ${point}`).toContainEqual(state);
      expect(locksIn(repo)).toEqual([]);
      await reel(repo, "replay", "--strict");
      seen.add(JSON.stringify(state));
    }
    expect(seen.size).toBe(2);
  },
);

test("a lock that another program holds is waited for, named, and left alone", async () => {
  const repo = smallRepo();
  await reel(repo, "ops");
  repo.write({ f: "3\n", ".git/index.lock": "" });
  expect(await tryReel(repo, ["commit", "-am", "x"])).toMatchObject({
    code: 128,
    stderr: expect.stringContaining("index.lock"),
  });
  expect(locksIn(repo)).toEqual(["index.lock"]);
  setTimeout(() => repo.write({ ".git/index.lock": null }), 200);
  await reel(repo, "commit", "-am", "x");
});

test("recovery leaves alone a lock that git took, and a file that was edited, after the crash", async () => {
  const original = smallRepo();
  await reel(original, "ops");
  const repo = new Twins(original).actual;
  await crashAt(
    (action, path) => action === "remove" && path.endsWith("/repo/f"),
    () => tryReel(repo, ["reset", "--hard", "HEAD~"]),
  );
  repo.write({ ".git/HEAD.lock": null, f: "edited after the crash\n" });
  repo.write({ ".git/HEAD.lock": "" });
  expect((await tryReel(repo, ["ops"])).stderr).toContain("HEAD.lock");
  expect(locksIn(repo)).toEqual(["HEAD.lock"]);
  repo.write({ ".git/HEAD.lock": null });
  await reel(repo, "ops");
  expect([repo.git("log", "--format=%s"), repo.read("f")]).toEqual(["first", "edited after the crash\n"]);
});
