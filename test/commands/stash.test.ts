import { describe, expect, onTestFinished, test } from "vitest";
import { applyAutostash, createAutostash } from "../../src/engine/stash/autostash.js";
import { advanceTo } from "../../src/engine/three-way/apply.js";
import { openGitRepo } from "../../src/git/repository.js";
import { transact } from "../../src/history/transact.js";
import { twinCases } from "../support/cases.js";
import { reel, smallRepo, smallTwins, stateOf, tryReel } from "../support/reel.js";

/** Staged, unstaged, both, added, deleted, untracked and ignored. */
const MIXED =
  "echo staged >>d/g; echo new >n; git add d n; sed -i 1d d/g; echo edit >f; rm -r e; mkdir u; echo u >u/v; echo i >i; echo /i >.gitignore";
const THREE = "for n in 1 2 3; do echo $n >f; git stash -qm $n; done";
const CLASHING = "echo mine >f; echo n >n; git add n; git stash -q; echo theirs >f; git commit -qam third";

describe("as git does", () => {
  twinCases([
    [
      "push, list, show and pop",
      MIXED,
      "stash",
      "stash list",
      "stash show",
      "stash show --name-status",
      "d: stash pop",
    ],
    ["the index comes back", MIXED, "stash push -m 'two  words'", "stash apply --index", "stash drop"],
    ["untracked files", MIXED, "stash -u", "stash show -u", "stash show --only-untracked --name-only", "stash pop -q"],
    ["ignored files, and save", MIXED, "stash save -a some words", "stash pop --index 0"],
    [
      "only untracked files, some in the way",
      "echo a >a; echo b >b",
      "stash",
      "stash -u",
      "$echo x >a",
      "stash pop => 1",
    ],
    ["keeping the index", MIXED, "stash -k"],
    [
      "paths",
      MIXED,
      "stash push nothing => 1",
      "d: stash -- g",
      "stash push -u u n",
      "stash push -k f e",
      "stash list -2",
    ],
    ["only what is staged", MIXED, "stash -S", "stash -S => 1"],
    ["a file that left the index", "git rm -q --cached f; echo x >f; chmod +x d/g", "stash", "stash pop --index"],
    ["a file becomes a directory", "git rm -q f; mkdir f; echo x >f/x; git add f", "stash", "stash pop --index"],
    ["an untracked file replaces a directory", "rm -r d; echo x >d", "stash -u", "stash pop"],
    [
      "detached, and on a nested name",
      "git checkout -q --detach; echo x >f",
      "stash",
      "switch -c a/b",
      "$echo y >f",
      "stash",
    ],
    ["a conflict keeps the entry", CLASHING, "stash pop => 1", "stash => 1", "stash pop => 1"],
    [
      "an edit follows a rename",
      "echo x >>d/g; git stash -q; git mv d/g r; sed -i 1d r; git commit -qam r",
      "stash pop -q",
    ],
    ["staged changes that no longer apply", `echo x >f; git add f; ${CLASHING}`, "stash pop --index => 1"],
    ["on top of other changes", "echo x >f; git stash -q; echo y >>d/g; git add d; echo z >e/h", "stash pop"],
    ["branch", `${CLASHING}; echo x >>d/g`, "stash branch => 1", "stash branch topic"],
    [
      "drop and clear",
      THREE,
      "stash drop 1",
      "stash drop stash@{1}",
      "stash drop 5 => 128",
      "stash clear",
      "stash drop => 1",
      "stash list",
    ],
    [
      "bad names",
      THREE,
      "stash apply HEAD => 128",
      "stash pop nothing => 1",
      "stash drop 0 1 => 1",
      "stash f => 128",
      "stash clear x => 1",
      "stash drop -u => 129",
    ],
    [
      "store",
      `${THREE}; git tag t stash@{2}`,
      "stash pop t => 1",
      "stash store t",
      "stash store -m x t",
      "stash store no => 1",
      "stash list",
    ],
    ["create", "", "stash create", "$echo x >f", "stash create a note"],
    ["nothing committed", "git checkout -q --orphan new", "stash => 1"],
    ["an intended addition", "echo n >n; git add -N n", "stash => 1"],
  ]);
});

test("a stash needs no identity", async () => {
  const twins = smallTwins("echo x >f");
  twins.both((repo) => Object.assign(repo.env, { GIT_AUTHOR_NAME: undefined, GIT_AUTHOR_EMAIL: undefined }));
  await twins.run(["stash"]);
});

test("undo takes back each command whole", async () => {
  const repo = smallRepo();
  repo.sh(`${THREE}; ${MIXED}`);
  const visible = () => {
    const { reflogs, stateFiles, ...rest } = stateOf(repo);
    return { ...rest, list: reflogs["refs/stash"] };
  };
  const states = [];
  for (const args of [["-a"], ["drop", "2"], ["branch", "topic"], ["clear"]]) {
    states.push(visible());
    await reel(repo, "stash", ...args);
  }
  for (const state of states.reverse()) {
    await reel(repo, "undo");
    expect(visible()).toEqual(state);
  }
});

test("a pop that would overwrite an edit changes nothing", async () => {
  const repo = smallRepo();
  repo.sh(`${MIXED}; git stash -qu; echo precious >f`);
  const before = stateOf(repo);
  const { code, stderr } = await tryReel(repo, ["stash", "pop", "--index"]);
  expect([code, stderr]).toEqual([1, expect.stringContaining("would be overwritten by merge:\n\tf")]);
  expect(stateOf(repo)).toEqual(before);
});

test.each([
  ["applied", "echo x >>d/g; echo n >n; git add n; rm e/h"],
  ["applied", "echo x >>d/g; git add d; git show HEAD:d/g >d/g; echo y >>e/h"],
  ["stored", "echo mine >f"],
])("an autostash around a fast-forward in one transaction is %s: %s", async (outcome, edits) => {
  const twins = smallTwins(
    `git switch -qc ahead; sed -i 1d d/g; echo three >f; git commit -qam third; git switch -q main; ${edits}`,
  );
  twins.expected.git("merge", "--autostash", "ahead");
  const [commit, tree] = twins.actual.git("rev-parse", "ahead", "ahead^{tree}").split("\n");
  const repo = openGitRepo(twins.actual.environment());
  onTestFinished(() => repo.close());
  const result = await transact(repo, { command: "merge", args: [] }, (tx) => {
    const stash = createAutostash(tx);
    expect(createAutostash(tx)).toBeUndefined();
    advanceTo(tx, tree);
    tx.moveHead(commit, "merge ahead: Fast-forward");
    return applyAutostash(tx, stash);
  });
  expect(result).toBe(outcome);
  const { refs, index, files } = stateOf(twins.expected);
  expect(stateOf(twins.actual)).toMatchObject({ refs, index, files });
  await twins.verify();
});
