// A tree with too many paths is refused by name, with nothing changed, and does not stop other work.
import { expect, test } from "vitest";
import { ReelError } from "../../src/errors.js";
import { openGitRepo as openEngine } from "../../src/git/repository.js";
import { treeFiles } from "../../src/git/trees/changes.js";
import { PathLimit } from "../../src/git/trees/path-limit.js";
import { Mode, serializeTree, treeEntry } from "../../src/git/trees/tree.js";
import { compareTrees, openRepository, syncTrees } from "../../src/index.js";
import { filesOf, projectionsOf, REEL, reel, smallRepo, tryReel } from "../support/reel.js";
import { hugeBranch, repeatingTree, TOO_MANY_PATHS } from "../support/repeating-trees.js";

const stateOf = (repo) => ({ ...projectionsOf(repo), files: filesOf(repo) });

test.each([
  ["ten levels of ten", {}],
  ["wide levels of empty trees", { levels: 2, width: 150_000, isHollow: true }],
  ["few paths with long names", { levels: 4, name: "n".repeat(50_000) }],
])("%s: checkout and merge refuse under a memory cap", (_, shape) => {
  const repo = smallRepo();
  hugeBranch(repo, "HEAD~", shape);
  for (const command of ["checkout", "merge"]) {
    const script = 'ulimit -c 0 -d 300000 -t 20; exec "$@"';
    const { code, stderr } = repo.spawn("bash", ["-c", script, "-", process.execPath, REEL, command, "huge"]);
    expect.soft([code, stderr], command).toEqual([128, expect.stringContaining(TOO_MANY_PATHS)]);
  }
});

test("every command that would list the paths refuses, and changes nothing", async () => {
  const repo = smallRepo();
  hugeBranch(repo, "HEAD~");
  repo.git("branch", "after", repo.git("commit-tree", "-p", "huge", "-m", "after", "HEAD^{tree}"));
  const stash = repo.git("commit-tree", "-p", "HEAD", "-p", "HEAD~", "-m", "stash", "huge^{tree}");
  const before = stateOf(repo);
  for (const command of [
    "switch huge",
    "reset huge",
    "reset --hard huge",
    "restore --source huge .",
    "diff huge",
    "show huge",
    "log --stat after",
    "blame after -- f",
    "rebase huge",
    "rebase HEAD after",
    "cherry-pick huge",
    "revert after",
    "expire --path *.key",
    `stash apply ${stash}`,
    "clone -b huge . copy",
  ]) {
    const { code, stderr } = await tryReel(repo, command.split(" "));
    expect.soft([code, stderr], command).toEqual([128, expect.stringContaining(TOO_MANY_PATHS)]);
    expect(stateOf(repo), command).toEqual(before);
  }
  expect(await reel(repo, "diff", "--name-only", "HEAD", "huge", "--", `${"n1/".repeat(9)}n2`)).toMatch(/^[n1/]+n2$/);
});

test("after git has moved HEAD to such a tree, status refuses and undo leads back", async () => {
  const repo = smallRepo();
  hugeBranch(repo, "HEAD");
  await reel(repo, "init");
  const before = stateOf(repo);
  repo.git("reset", "--soft", "huge");
  expect(await reel(repo, "ops")).toContain("reset");
  expect((await tryReel(repo, ["status"])).stderr).toContain(TOO_MANY_PATHS);
  await reel(repo, "undo");
  expect(stateOf(repo)).toEqual(before);
});

test("git's passing through such a tree does not stop the log", async () => {
  const repo = smallRepo();
  hugeBranch(repo, "HEAD");
  await reel(repo, "init");
  const before = stateOf(repo);
  repo.git("reset", "--soft", "huge");
  repo.git(
    "update-ref",
    "-m",
    "commit: after",
    "HEAD",
    repo.git("commit-tree", "-p", "huge", "-m", "x", "HEAD~^{tree}"),
  );
  await reel(repo, "ops");
  await reel(repo, "undo");
  expect(stateOf(repo)).toEqual(before);
});

test("the library refuses to compare or copy such a tree, before it writes", async () => {
  const repo = smallRepo();
  hugeBranch(repo, "HEAD");
  const library = await openRepository(repo.root);
  const refusal = expect.objectContaining({ code: "limit-exceeded" });
  const [small, huge] = [await library.tree(), await library.tree("huge")];
  await expect(library.diff("HEAD", "huge")).rejects.toEqual(refusal);
  expect(() => [...compareTrees(small, huge, { same: (a, b) => a.id === b.id })]).toThrow(refusal);
  const change = () => expect.unreachable("the target was changed");
  const target = { ...small, remove: change, makeDirectory: change };
  await expect(syncTrees(await library.tree("huge"), target, { same: () => false, write: change })).rejects.toEqual(
    refusal,
  );
  await library.close();
});

test("ten million paths pass, and one more does not", () => {
  const repo = smallRepo();
  const inner = repeatingTree(repo, { levels: 1, width: 9999 });
  const { objects } = openEngine(repo.environment());
  const directories = Array.from({ length: 1000 }, (_, n) => treeEntry(`${n}`, { mode: Mode.directory, oid: inner }));
  const check = (entries) => {
    const limit = new PathLimit(objects);
    limit.readAs(objects.write("tree", serializeTree(entries)), "tree");
    limit.check();
  };
  expect(() => check(directories)).not.toThrow();
  expect(() => check([...directories, treeEntry("more", { mode: Mode.gitlink, oid: inner })])).toThrow(ReelError);
});

test("a tree that repeats itself within the limit is listed whole", () => {
  const repo = smallRepo();
  const tree = repeatingTree(repo, { levels: 5 });
  expect(treeFiles(openEngine(repo.environment()).objects, tree).size).toBe(100_000);
});
