import { expect, test } from "vitest";
import { operationsOf, reel, smallRepo, stateOf, tryReel } from "../support/reel.js";

/** 2 adds f, 3 commits it, 4 switches to topic, 5 resets an edit of d/g away, and 6 is Grace's commit with git. */
async function workedRepo() {
  const repo = smallRepo();
  repo.write({ f: "three\n" });
  await reel(repo, "add", "f");
  await reel(repo, "commit", "-m", "third");
  await reel(repo, "switch", "-c", "topic");
  repo.write({ "d/g": "precious\n" });
  await reel(repo, "reset", "--hard");
  repo.sh(
    "echo h >e/h; GIT_COMMITTER_NAME=Grace git commit -qam 'A subject that is much too long for one line of a narrow terminal'",
  );
  return repo;
}

async function listed(repo, ...args) {
  return [...(await reel(repo, "ops", ...args)).matchAll(/^ *(\d+) /gm)].map((match) => Number(match[1]));
}

async function undone(repo) {
  return [...(await reel(repo, "ops")).matchAll(/^ *(\d+) .*\(undone\)/gm)].map((match) => Number(match[1]));
}

test("filters select operations, and -n counts the matches", async () => {
  const repo = await workedRepo();
  expect(await listed(repo, "--path", "f")).toEqual([3, 2, 1]);
  expect(await listed(repo, "--path", "f", "-n1")).toEqual([3]);
  expect(await listed(repo, "--path", "*/g", "--path", "e")).toEqual([6, 5, 1]);
  expect(await listed(repo, "--ref", "topic")).toEqual([6, 4]);
  expect(await listed(repo, "--ref", "main", "--path", "f")).toEqual([3, 1]);
  expect(await listed(repo, "--actor", "grace")).toEqual([6]);
  const [, , third, , fifth] = await operationsOf(repo);
  expect(await listed(repo, "--since", third.time, "--until", fifth.time)).toEqual([5, 4, 3]);
  expect((await tryReel(repo, ["ops", "--stat"])).stderr).toContain("'ops' has no option '--stat'");
});

test("an undo names what it undid, which stays marked until it is redone", async () => {
  const repo = await workedRepo();
  await reel(repo, "undo");
  await reel(repo, "undo");
  expect(await reel(repo, "ops", "-n1")).toMatch(/undo 5 \(reset --hard\) +\[files: d\/g\]$/);
  expect(await undone(repo)).toEqual([6, 5]);
  await reel(repo, "redo");
  expect(await reel(repo, "ops", "-n1")).toContain("redo 5 (reset --hard)");
  expect(await undone(repo)).toEqual([8, 6]);
  await reel(repo, "rewind", "3");
  expect(await undone(repo)).toEqual([9, 8, 7, 6, 5, 4]);
  await reel(repo, "undo");
  expect(await undone(repo)).toEqual([10, 8, 6]);

  const { stdout } = await tryReel(repo, ["--no-pager", "ops", "--no-color"], { isTerminal: true });
  expect(Math.max(...stdout.split("\n").map((line) => line.length))).toBe(80);
});

test("ops show -p shows what was staged, committed, saved and seen", async () => {
  const repo = await workedRepo();
  const patch = repo.git("diff", "main~", "main");
  expect(await reel(repo, "ops", "show", "-p", "2")).toContain(patch);
  expect(await reel(repo, "ops", "show", "-p", "3")).toContain(patch);
  expect(await reel(repo, "ops", "show", "-p", "5")).toContain("-precious\n");
  expect(await reel(repo, "ops", "show", "-p", "5", "--", "f")).not.toContain("precious");
  repo.write({ notes: "untracked\n" });
  await reel(repo, "snapshot");
  expect(await reel(repo, "ops", "show", "-p", "7")).toContain("+untracked\n");
});

test("ops diff compares refs, the index and files, either way and with the present", async () => {
  const repo = await workedRepo();
  expect(await reel(repo, "ops", "diff", "--name-status", "1", "5")).toMatch(
    /^Refs:\n {2}HEAD main -> topic\n {2}main \w+ -> \w+\n {2}topic created at \w+\n\nIndex:\nM\tf\n\nFiles:\nM\td\/g$/,
  );
  expect(await reel(repo, "ops", "diff", "3", "1", "--", "f")).toBe(`Index:\n${repo.git("diff", "main", "main~")}`);
  repo.write({ f: "unrecorded\n" });
  expect(await reel(repo, "ops", "diff", "6")).toBe(`Files:\n${repo.git("diff")}`);
});

test("ops diff does not take a file that was added later for one that was there", async () => {
  const repo = await workedRepo();
  repo.write({ added: "new\n" });
  await reel(repo, "add", "added");
  await reel(repo, "rm", "-f", "added");
  expect(await reel(repo, "ops", "diff", "6", "8")).toBe("");
});

test.each([
  ["5", "d/g", "precious\n", "as saved by operation 5"],
  ["4", "d/g", "precious\n", "from what operation 5 saved"],
  ["1", "f", "two\n", "from the index"],
])("restore --from-op %s brings back %s alone, and can be undone", async (id, path, content, source) => {
  const repo = await workedRepo();
  repo.write({ [path]: "newer edit\n", "e/h": "bystander\n" });
  const before = stateOf(repo);
  expect(await reel(repo, "restore", "--from-op", id, "--", path)).toContain(source);
  expect(stateOf(repo)).toMatchObject({ index: before.index, files: { ...before.files, [path]: content } });
  await reel(repo, "undo");
  expect(stateOf(repo).files).toEqual(before.files);
});

test("restore --from-op passes over content that was staged later", async () => {
  const repo = await workedRepo();
  await reel(repo, "rm", "f");
  await reel(repo, "restore", "--from-op", "1", "f");
  expect(repo.read("f")).toBe("two\n");
});

test("restore --from-op --staged writes a snapshot's bytes, and stages them as add would", async () => {
  const repo = smallRepo();
  repo.write({ ".gitattributes": "notes text\n", notes: "a\r\n" });
  await reel(repo, "snapshot");
  repo.write({ notes: null });
  expect(await reel(repo, "restore", "--from-op", "2", "--staged", "notes")).toContain("from its snapshot");
  expect([repo.read("notes"), repo.tryGit(["show", ":notes"]).stdout]).toEqual(["a\r\n", "a\n"]);
});

test("a path that was never seen, and content that was purged, are named as such", async () => {
  const repo = await workedRepo();
  const before = stateOf(repo).files;
  expect((await tryReel(repo, ["restore", "--from-op", "5", "d/g", "nope"])).stderr).toContain("never saw 'nope'");
  await reel(repo, "expire", "--path", "d/g");
  expect(await reel(repo, "ops", "show", "-p", "5")).not.toContain("precious");
  repo.sh("git reflog expire --expire=now --all; git gc -q --prune=now");
  expect((await tryReel(repo, ["restore", "--from-op", "5", "d/g"])).stderr).toContain("has been purged");
  expect(await listed(repo)).toContain(5);
  expect(stateOf(repo).files).toEqual(before);
});
