import * as fs from "node:fs";
import { describe, expect, test } from "vitest";
import { words } from "../support/cases.js";
import { filesOf, operationsOf, projectionsOf, reel, smallRepo, tryReel } from "../support/reel.js";

const DIRTY =
  "echo staged >f; echo new >n; git add f n; echo unstaged >f; echo edited >d/g; chmod +x d/g; echo mine >d/u";
const everything = (repo) => ({
  ...projectionsOf(repo),
  files: filesOf(repo),
  config: repo.git("config", "--local", "-l"),
});

describe("undo and redo", () => {
  test.each([
    "add -A",
    "add -N d/u",
    "rm -rf d f",
    "mv d x",
    "mv -f d/g f",
    "commit -am x",
    "commit --amend -m x",
    "branch -D other",
    "branch -m other renamed",
    "branch -m trunk",
    "switch -c new",
    "switch -f other",
    "checkout -f --detach HEAD~",
    "restore .",
    "reset HEAD~",
    "reset --hard HEAD~",
  ])("take back and repeat `%s`", async (line) => {
    const repo = smallRepo();
    repo.sh(`git branch -t other main; git branch -f other HEAD~; ${DIRTY}`);
    await reel(repo, "ops");
    const before = everything(repo);
    await reel(repo, ...words(line));
    const after = everything(repo);
    const sorted = (state) => ({ ...state, config: state.config.split("\n").sort() });

    expect(await reel(repo, "undo", "--dry-run")).toMatch(/^Would undo operation 2 /);
    expect(everything(repo)).toEqual(after);
    await reel(repo, "undo");
    expect(sorted(everything(repo))).toEqual(sorted(before));
    await reel(repo, "redo");
    expect(sorted(everything(repo))).toEqual(sorted(after));
    await reel(repo, "replay", "--strict");
  });

  test("go further each time, as an editor does, and new work starts a new line", async () => {
    const repo = smallRepo();
    const branches = () => repo.git("branch", "--format=%(refname:short)").replaceAll("\n", " ");
    const expectAfter = async (line, names) => {
      await reel(repo, ...words(line));
      expect(branches(), line).toBe(names);
    };
    for (const name of "abc") await reel(repo, "branch", name);
    await expectAfter("undo", "a b main");
    await expectAfter("undo", "a main");
    await expectAfter("redo", "a b main");
    await expectAfter("undo", "a main");
    await expectAfter("branch d", "a d main");
    expect((await tryReel(repo, ["redo"])).code).toBe(1);
    await expectAfter("undo", "a main");
    await expectAfter("undo", "main");
    expect(await tryReel(repo, ["undo"])).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("nothing to undo"),
    });
    await expectAfter("redo", "a main");
    await expectAfter("redo", "a d main");
    await expectAfter("rewind 4", "a b c main");
    await expectAfter("undo", "a d main");
  });

  test("staged and unstaged edits are back after reset --hard and a garbage collection", async () => {
    const repo = smallRepo();
    repo.sh(DIRTY);
    await reel(repo, "ops");
    const before = everything(repo);
    await reel(repo, "reset", "--hard", "HEAD~");
    repo.git("gc", "-q", "--prune=now");
    await reel(repo, "undo");
    expect(everything(repo)).toEqual(before);
    expect(repo.git("fsck", "--strict", "--no-dangling")).toBe("");
  });

  test("what is kept neither shows in the history nor leaves with a mirror", async () => {
    const repo = smallRepo();
    repo.write({ f: "a secret\n" });
    const secret = repo.git("hash-object", "f");
    await reel(repo, "reset", "--hard");
    repo.sh("git init -q --bare ../mirror; git push -q --mirror ../mirror");
    expect(repo.git("log", "--all", "--format=%s")).toBe("second\nfirst");
    expect([".", "../mirror"].map((place) => repo.tryGit(["-C", place, "cat-file", "-e", secret]).code)).toEqual([
      0, 1,
    ]);
  });

  test("after a purge, undo refuses and changes nothing, and work goes on", async () => {
    const repo = smallRepo();
    repo.sh(DIRTY);
    await reel(repo, "reset", "--hard");
    repo.sh("git reflog expire --expire=now --all; git gc -q --prune=now");
    const before = everything(repo);
    expect(await tryReel(repo, ["undo"])).toMatchObject({ code: 128, stderr: expect.stringContaining("purged") });
    expect(everything(repo)).toEqual(before);
    repo.commit("later", { f: "later\n" });
    await reel(repo, "undo");
    expect(repo.git("log", "-1", "--format=%s")).toBe("second");
  });

  test("a later edit to a restored file is saved and named, and redo returns it", async () => {
    const repo = smallRepo();
    repo.write({ f: "first edit\n" });
    await reel(repo, "restore", "f");
    repo.write({ f: "second edit\n", "d/g": "unrelated\n" });
    expect(await reel(repo, "undo")).toContain("saved your later edits to f;");
    expect([repo.read("f"), repo.read("d/g")]).toEqual(["first edit\n", "unrelated\n"]);
    await reel(repo, "redo");
    expect(repo.read("f")).toBe("second edit\n");
  });

  test("an ignored file that a checkout overwrote comes back", async () => {
    const repo = smallRepo();
    repo.sh("git rm -q f; echo f >.gitignore; git add .; git commit -qm x; echo mine >f");
    await reel(repo, "checkout", "HEAD~");
    await reel(repo, "undo");
    expect(repo.read("f")).toBe("mine\n");
  });

  test("bytes that line-ending rules or a lossy filter hide come back exactly", async () => {
    const repo = smallRepo();
    repo.sh("git config filter.x.clean 'grep -v output'; printf 'mixed text=auto\\nbook filter=x\\n' >.gitattributes");
    repo.commit("x", { mixed: "a\r\nb\n", book: "code\noutput\n" });
    await reel(repo, "checkout", "HEAD~");
    await reel(repo, "undo");
    expect([repo.read("mixed"), repo.read("book")]).toEqual(["a\r\nb\n", "code\noutput\n"]);
  });

  test("a deleted branch comes back with its reflog", async () => {
    const repo = smallRepo();
    repo.sh("git branch b HEAD~; git branch -f b HEAD");
    const reflog = repo.read(".git/logs/refs/heads/b");
    await reel(repo, "branch", "-d", "b");
    await reel(repo, "undo");
    expect(repo.read(".git/logs/refs/heads/b").startsWith(reflog)).toBe(true);
  });

  test("a branch that another worktree has checked out is not moved", async () => {
    const repo = smallRepo();
    await reel(repo, "branch", "b");
    repo.git("worktree", "add", "-q", "../w", "b");
    expect(await tryReel(repo, ["undo"])).toMatchObject({
      code: 128,
      stderr: expect.stringContaining("checked out at"),
    });
  });

  test("a command that changes nothing records nothing", async () => {
    const repo = smallRepo();
    for (const line of ["add -A", "reset --hard", "switch main", "restore f", "rewind 1", "rebuild"])
      await reel(repo, ...words(line));
    expect((await operationsOf(repo)).map(({ origin }) => origin)).toEqual(["baseline"]);
  });
});

describe("undo of one operation", () => {
  test("keeps later ones", async () => {
    const repo = smallRepo();
    repo.write({ a: "a\n", b: "b\n" });
    for (const line of ["add a", "rm f", "add b", "branch later"]) await reel(repo, ...words(line));
    await reel(repo, "undo", "3");
    await reel(repo, "undo", "2");
    expect([repo.git("status", "-s"), repo.git("branch", "-l", "later")]).toEqual(["A  b\n?? a", "  later"]);
  });

  test.each([
    [["commit --allow-empty -m 1", "commit --allow-empty -m 2"], "refs/heads/main"],
    [["rm --cached f", "reset HEAD~ -- f"], "'f' in the index"],
    [["restore -s HEAD~ f", "restore f"], "the file 'f'"],
    [["branch b", "switch b"], "HEAD"],
  ])("refuses %j and names the overlap", async (lines, overlap) => {
    const repo = smallRepo();
    for (const line of lines) await reel(repo, ...words(line));
    const before = everything(repo);
    expect(await tryReel(repo, ["undo", "2"])).toMatchObject({ code: 1, stderr: expect.stringContaining(overlap) });
    expect(everything(repo)).toEqual(before);
  });
});

describe("rebuild", () => {
  const CONFLICT =
    "git tag -am x v1; git checkout -qb b HEAD~; echo z >f; git commit -qam z; git merge main || :; touch n; git add -N n";

  test.each([
    ["deleted", "rm -rf .git/HEAD .git/refs .git/logs .git/packed-refs .git/index .git/MERGE_*"],
    ["damaged", "echo junk >.git/index; : >.git/refs/heads/main; echo junk >.git/HEAD"],
  ])("restores HEAD, refs, the index and a merge in progress that were %s", async (_how, wreck) => {
    const repo = smallRepo();
    repo.sh(CONFLICT);
    await reel(repo, "ops");
    const before = [everything(repo), repo.git("status")];
    repo.sh(wreck);
    expect(await tryReel(repo, ["add", "-A"])).toMatchObject({
      code: 128,
      stderr: expect.stringContaining("reel rebuild"),
    });
    await reel(repo, "rebuild");
    expect([everything(repo), repo.git("status")]).toEqual(before);
    repo.git("gc", "-q", "--prune=now");
    await reel(repo, "replay", "--strict");
  });

  test("keeps what it replaced", async () => {
    const repo = smallRepo();
    await reel(repo, "ops");
    const commit = repo.commit("unseen", { f: "3\n" });
    await reel(repo, "rebuild", "--dry-run");
    await reel(repo, "rebuild");
    expect(repo.git("rev-parse", "HEAD")).not.toBe(commit);
    await reel(repo, "undo");
    expect([repo.git("rev-parse", "HEAD"), repo.git("status", "-s")]).toEqual([commit, ""]);
  });
});

test("only the files that differ are touched", async () => {
  const repo = smallRepo();
  const identity = () => ["d/g", "e/h"].map((path) => fs.statSync(repo.path(path), { bigint: true }).ctimeNs);
  const before = identity();
  for (const line of ["checkout HEAD~", "reset --hard main", "restore .", "undo", "undo"])
    await reel(repo, ...words(line));
  expect(identity()).toEqual(before);
  expect(repo.tryGit(["diff-files", "--quiet"]).code).toBe(0);
});

test("staging that has been committed since is not undone alone", async () => {
  const repo = smallRepo();
  repo.write({ n: "n\n" });
  await reel(repo, "add", "n");
  await reel(repo, "commit", "-m", "n");
  const { code, stderr } = await tryReel(repo, ["undo", "2"]);
  expect([code, repo.git("status", "--short")]).toEqual([1, ""]);
  expect(stderr).toContain("'n', which has been committed");
});

test("a stash from the middle of the list goes back to its place, and leaves it again", async () => {
  const repo = smallRepo();
  const stash = (name) => repo.write({ [name]: name }) ?? reel(repo, "stash", "-um", name);
  for (const name of ["a", "b", "c"]) await stash(name);
  await reel(repo, "stash", "drop", "1");
  await stash("d2");
  await reel(repo, "undo", "5");
  expect(repo.git("stash", "list", "--format=%gs").replaceAll("On main: ", "").split("\n")).toEqual([
    "d2",
    "c",
    "b",
    "a",
  ]);
  await reel(repo, "stash", "drop", "3");
  await reel(repo, "stash", "drop");
  expect((await tryReel(repo, ["undo", "3"])).code).toBe(0);
  expect([repo.read("b"), repo.git("stash", "list", "--format=%gs")]).toEqual(["b", "On main: c"]);
  await reel(repo, "replay", "--strict");
});

test.each([
  ["kept", "echo edited >"],
  ["cancelled", "true >"],
])("a merge whose message is edited and %s is one operation", async (_name, editor) => {
  const repo = smallRepo();
  repo.sh("git switch -qc side HEAD~; git commit -q --allow-empty -m side; git switch -q main");
  await tryReel(repo, ["merge", "--edit", "side"], { env: { GIT_EDITOR: editor } });
  expect((await operationsOf(repo)).map(({ command }) => command)).toEqual(["baseline", "merge"]);
});

test("undoing a stash leaves a later entry for the same commit", async () => {
  const repo = smallRepo();
  repo.write({ f: "a\n" });
  await reel(repo, "stash", "-m", "a");
  repo.sh("echo b >d/g; git stash -qm b; git stash store -m again 'stash@{1}'");
  await reel(repo, "undo", "2");
  expect(repo.git("stash", "list", "--format=%gs")).toBe("again\nOn main: b");
});
