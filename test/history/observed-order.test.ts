// Changes that no reflog shows are operations of their own, in the order in which they were made.
import { expect, test } from "vitest";
import { wrapNotes } from "../../src/terminal/log/restored.js";
import { filesOf, operationsOf, projectionsOf, reel, smallRepo } from "../support/reel.js";

const everything = (repo) => ({ ...projectionsOf(repo), files: filesOf(repo), stash: repo.git("stash", "list") });
const ORIGIN =
  "git clone -q . ../o; git -C ../o branch a; git -C ../o branch x/b; git remote add o ../o; git fetch -q o; git -C ../o commit -q --allow-empty -m new";
const COMMIT = "git commit -q --allow-empty -m more";
const RESET = "git reset -q --hard HEAD~";

async function logged(script = ":") {
  const repo = smallRepo();
  repo.sh(script);
  await reel(repo, "ops");
  return repo;
}

test.each([
  ["tags before a reset", ":", [COMMIT, "git tag -am release v1", "git tag light", COMMIT, RESET]],
  ["a tag after a reset", ":", [RESET, "git tag v1"]],
  ["a deleted tag between commits", "git tag v1", [COMMIT, "git tag -d v1", COMMIT]],
  ["two branches deleted at once", "git branch a; git branch x/b", ["git branch -qD a x/b", COMMIT]],
  ["a branch deleted before another is made", "git branch a", ["git branch -qD a", COMMIT, "git branch b"]],
  ["a branch that makes room for another", "git branch a", ["git branch -qD a", "git branch a/b"]],
  ["staging, then a deleted branch", "git branch a; echo 3 >f", ["git add f", "git branch -qD a; git status"]],
  ["a deleted branch, then staging", "git branch a; echo 3 >f", ["git branch -qD a", "git add f"]],
  ["staging that a checkout carries along", "git branch a HEAD~; echo n >n", ["git add n", "git checkout -q a"]],
  ["a dropped stash", "echo 3 >f; git stash -q; echo n >n", ["git stash drop -q", "git tag v1", "git add n"]],
  ["a dropped stash before a reset", "echo 3 >f; git stash -q", ["git stash drop -q", RESET]],
  ["a fetch that only prunes", `${ORIGIN}; git fetch -q o; git -C ../o branch -D a x/b`, [COMMIT, "git fetch -qp o"]],
  [
    "a fetch that prunes, updates and brings tags",
    `${ORIGIN}; git -C ../o branch -D a x/b; git -C ../o tag t1; git -C ../o tag t2`,
    ["git fetch -qp o", "git tag mine"],
  ],
  [
    "checkouts during a paused rebase",
    "git branch a HEAD~",
    ["GIT_SEQUENCE_EDITOR='sed -i s/^pick/edit/' git rebase -qi HEAD~", "git checkout -q a", "git checkout -q main"],
  ],
])("each undo takes back the last command: %s", async (_name, script, commands) => {
  const repo = await logged(script);
  const states = [];
  for (const command of commands) {
    states.unshift({ ...everything(repo), todo: repo.read(".git/rebase-merge/done") });
    repo.tick();
    // File times advance in ticks of a few milliseconds.
    repo.sh(`sleep 0.02; ${command}`);
  }
  expect((await operationsOf(repo)).length).toBe(commands.length + 1);
  for (const state of states) {
    await reel(repo, "undo");
    expect({ ...everything(repo), todo: repo.read(".git/rebase-merge/done") }).toEqual(state);
  }
  await reel(repo, "replay");
});

test("a packed tag is placed by its tagger's date", async () => {
  const repo = await logged();
  for (const command of [COMMIT, "git tag -am release v1", COMMIT, RESET, "git pack-refs --all"]) {
    repo.tick();
    repo.sh(command);
  }
  expect((await operationsOf(repo)).slice(1).map(({ command }) => command)).toEqual([
    "commit",
    "tag",
    "commit",
    "reset",
  ]);
});

test.each([
  [`git branch -qD a; sleep 0.02; ${RESET}`, ["branch", "reset"]],
  [`${RESET}; sleep 0.02; git branch -qD a`, ["reset", "branch"]],
])("the order of `%s` outlasts git gc", async (script, commands) => {
  const repo = await logged(
    "git branch a; git config gc.reflogExpire never; git config gc.reflogExpireUnreachable never",
  );
  repo.sh(`sleep 0.02; ${script}; sleep 0.02; git gc -q`);
  expect((await operationsOf(repo)).slice(1).map(({ command }) => command)).toEqual(commands);
});

test("undo and redo pass over a background fetch", async () => {
  const repo = await logged(ORIGIN);
  repo.write({ f: "precious\n" });
  await reel(repo, "reset", "--hard");
  repo.git("maintenance", "run", "--task=prefetch");
  const prefetched = repo.git("for-each-ref", "refs/prefetch");
  await reel(repo, "undo");
  expect([repo.read("f"), repo.git("for-each-ref", "refs/prefetch")]).toEqual(["precious\n", prefetched]);
  repo.sh("git -C ../o commit -q --allow-empty -m newer; git maintenance run --task=prefetch");
  await reel(repo, "redo");
  expect(repo.git("status", "-s")).toBe("");
});

test("undo names a stash that git made and dropped unseen, but not one that it popped", async () => {
  const repo = await logged();
  repo.sh("echo precious >f; git stash -q");
  const stash = repo.git("rev-parse", "--short=12", "stash");
  repo.git("stash", "drop");
  expect(await reel(repo, "undo")).toContain(`'reel stash apply ${stash}'`);
  await reel(repo, "stash", "apply", stash);
  expect(repo.read("f")).toBe("precious\n");
  repo.sh("git stash -q; git stash pop -q");
  expect(await reel(repo, "undo")).not.toContain("stash apply");
});

test("an undo that changes nothing names its target, and points to watching", async () => {
  const repo = await logged();
  repo.git("reset", "--hard");
  expect(await reel(repo, "undo")).toContain("'reel watch'");
  expect(await reel(repo, "ops", "-n", "1")).toContain("undo 2");
});

test("commits on a new branch in another worktree are not recorded as this one's", async () => {
  const repo = await logged();
  repo.sh(`git worktree add -q ../wt -b w; cd ../wt; ${COMMIT}`);
  expect((await operationsOf(repo)).slice(1).map(({ command }) => command)).toEqual(["branch"]);
});

test("notes wrap between words on a terminal, and keep commands whole", () => {
  const note = "  some words and then 'reel restore <path>' discards it\n";
  expect(wrapNotes(note, { isTerminal: false, columns: 30 })).toBe(note);
  expect(wrapNotes(note, { isTerminal: true, columns: 30 })).toBe(
    "  some words and then\n    'reel restore <path>'\n    discards it\n",
  );
});
