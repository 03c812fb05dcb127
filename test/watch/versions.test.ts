// Listing versions, and getting files back by time.
import { expect, test } from "vitest";
import { parseDuration } from "../../src/git/dates/duration.js";
import { reel, smallRepo, tryReel } from "../support/reel.js";
import { watched, wholeState } from "../support/watching.js";

async function save(repo, script) {
  repo.sh(script);
  await reel(repo, "watch", "status");
}

/** A time that lies clearly between what came before and what comes after. */
async function mark() {
  const pause = () => new Promise((resolve) => setTimeout(resolve, 25));
  await pause();
  const time = new Date().toISOString();
  await pause();
  return time;
}

const timesOf = async (repo, path) => (await reel(repo, "versions", path)).match(/^\S+/gm);

test("each listed time gives its version back, as one operation", async () => {
  const repo = smallRepo();
  repo.sh("mkdir dir; echo indexed >dir/f; git add dir; git commit -qm f");
  await watched(repo);
  await mark();
  await save(repo, "echo first >dir/f");
  await save(repo, "echo second >dir/f; seq 1500000 >dir/large");
  const large = repo.git("hash-object", "dir/large");
  const whole = await mark();
  await save(repo, "rm -r dir");

  expect(await reel(repo, "versions", "-n1", "dir")).toMatch(/^\S+ .* ago +deleted {2}dir\/\w+$/);
  expect(await reel(repo, "versions", "-p", "dir/f")).toMatch(/-second\n.*-first\n\+second\n.*-indexed\n\+first\n/s);
  const [deleted, ...times] = await timesOf(repo, "dir/f");
  const texts = [];
  for (const time of times) {
    await reel(repo, "restore", "--at", time, "--", "dir/f");
    texts.push(repo.read("dir/f"));
    await reel(repo, "undo");
    expect(repo.read("dir/f")).toBeFalsy();
  }
  expect(texts).toEqual(["second\n", "first\n", "indexed\n"]);
  expect((await tryReel(repo, ["restore", "--at", deleted, "dir/f"])).stderr).toContain("no version of 'dir/f'");
  await reel(repo, "restore", "--at", whole, "dir");
  expect(repo.git("hash-object", "dir/large")).toBe(large);
  expect((await tryReel(repo, ["versions", "nothing"])).stderr).toContain("no version of 'nothing'");
  expect((await tryReel(repo, ["restore", "--at=5m", "--staged", "dir"])).stderr).toContain("cannot be used together");
});

test("rewind --before puts back saves as well as operations, and undo takes that back", async () => {
  const repo = smallRepo();
  repo.sh("echo 1 >kept; echo 1 >edited; echo 1 >clean; echo '*.o' >.gitignore; git add .; git commit -qm files");
  await watched(repo);
  await save(repo, "echo 2 >edited; echo note >untracked; rm kept; mkdir old; echo moves >old/f");
  const [then, time] = [wholeState(repo), await mark()];
  await save(repo, "echo 3 >edited; echo 3 >clean; echo new >added; git add -A; git commit -qm later");
  await save(repo, "echo 4 >edited; echo back >kept; echo newer >newer; rm untracked; echo built >x.o");
  await save(repo, "mv old new");
  const now = wholeState(repo);

  await reel(repo, "rewind", "--before", time);
  const rewound = wholeState(repo);
  expect(rewound.files).toEqual({ ...then.files, "x.o": now.files["x.o"] });
  expect(repo.git("status", "--short")).toBe(" M edited\n D kept\n?? old/\n?? untracked");
  await reel(repo, "undo");
  expect(wholeState(repo).files).toEqual(now.files);
});

test("without watching, restore --at takes the index of that time, and says so", async () => {
  const repo = smallRepo();
  repo.sh("echo staged >f");
  await reel(repo, "add", "f");
  await mark();
  repo.sh("echo edit >f");
  expect((await tryReel(repo, ["restore", "--at", "0s ago", "f"])).stderr).toContain("what the index held");
  expect(repo.read("f")).toBe("staged\n");
  expect((await tryReel(repo, ["restore", "--at", "1h30m", "f"])).stderr).toContain("no version of 'f'");
  expect(await reel(repo, "ops", "--since", "5m")).toContain("add f");
  expect(await reel(repo, "ops", "--until", "5m")).not.toContain("add f");
});

test("lengths of time", () => {
  const seconds = { "30s": 30, "5m": 300, "1h30m": 5400, "1h 30m": 5400, "1.5h": 5400, "2d": 172800, "1.week": 604800 };
  for (const [text, length] of Object.entries(seconds)) expect(parseDuration(text), text).toBe(length * 1000);
  for (const text of ["", "5", "m", "-5m", "5x", "5m3", "x5m"]) expect(parseDuration(text), text).toBeUndefined();
});

test("versions are not pushed or exported, and expire deletes them", async () => {
  const repo = await watched();
  await save(repo, "echo old-secret >key; echo old >other");
  const secret = repo.git("hash-object", "key").trim();
  await save(repo, "echo new-secret >key; echo new >other");
  repo.sh("git init -q --bare ../remote.git; git remote add origin ../remote.git");
  await reel(repo, "push", "origin", "HEAD");
  await reel(repo, "audit", "push");
  expect(await reel(repo, "audit", "export")).not.toMatch(new RegExp(`${secret}|"key"`));
  const objectsIn = (store) => repo.sh(`GIT_OBJECT_DIRECTORY=${store} git cat-file --batch-all-objects --batch-check`);
  for (const store of [".git/objects", "../remote.git/objects"]) expect(objectsIn(store)).not.toContain(secret);

  await reel(repo, "expire", "--dry-run", "--path", "key");
  expect(objectsIn(".git/reel/watch/versions/objects")).toContain(secret);
  const { stdout, stderr } = await tryReel(repo, ["expire", "--path", "key"]);
  expect(stdout).toContain("Deleted 1 saved version.");
  expect(stderr).toContain("what is on disk in key stays saved");
  expect(objectsIn(".git/reel/watch/versions/objects")).not.toContain(secret);
  expect(await timesOf(repo, "other")).toHaveLength(2);
  await reel(repo, "expire", "--before", "now");
  expect(await timesOf(repo, "other")).toHaveLength(1);
});
