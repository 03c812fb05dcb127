import { expect, test } from "vitest";
import { crashAt, locksIn } from "../support/crash.js";
import { reel, smallRepo, Twins, tryReel } from "../support/reel.js";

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

test("recovery finishes the index entries that git left alone after the crash", async () => {
  const repo = smallRepo();
  repo.sh("git branch old HEAD~");
  await reel(repo, "ops");
  await crashAt(
    (action, path) => action === "remove" && path.endsWith("/repo/f"),
    () => tryReel(repo, ["switch", "old"]),
  );
  repo.sh("rm .git/*.lock; echo later >later; git add later");
  expect(await reel(repo, "status", "-sb")).toBe("## old\nA  later");
});
