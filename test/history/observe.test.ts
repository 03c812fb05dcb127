import { describe, expect, test } from "vitest";
import { filesOf, operationsOf, projectionsOf, reel, smallRepo } from "../support/reel.js";

const everything = (repo) => ({
  ...projectionsOf(repo),
  files: filesOf(repo),
  stash: repo.git("stash", "list"),
  status: repo.git("status"),
});
const TOPIC =
  "git checkout -qb topic HEAD~; for n in 1 2; do echo $n >t$n; git add .; git commit -qm t$n; done; git checkout -q main";
const CLASH = "git checkout -qb clash HEAD~; echo z >f; echo c >c; git add .; git commit -qm z; git checkout -q main";
const ORIGIN =
  "git clone -q . ../origin; git remote add origin ../origin; git -C ../origin commit -q --allow-empty -m new; git -C ../origin branch side";

describe("what git did is recorded, and undone one operation at a time", () => {
  test.each([
    [
      "commits",
      "echo 3 >f; git add f",
      ["git commit -qm a", "git commit -q --amend -m b", "git commit -q --allow-empty -m c"],
    ],
    [
      "checkouts",
      TOPIC,
      ["git checkout -q topic", "git checkout -q HEAD~", "git switch -qc new", "git switch -q main"],
    ],
    ["resets", TOPIC, ["git reset -q --hard topic", "git reset -q --hard HEAD~"]],
    ["a soft reset", ":", ["git reset -q --soft HEAD~"]],
    ["a mixed reset", ":", ["git reset -q HEAD~"]],
    ["a merge and a pick", `${TOPIC}; ${CLASH}`, ["git cherry-pick topic~", "git merge -q topic -m merged"]],
    ["a merge that stops", CLASH, ["git merge clash || :"]],
    ["a rebase", TOPIC, ["git checkout -q topic", "git rebase -q main"]],
    ["a rebase that stops", CLASH, ["git checkout -q clash", "git rebase main || :"]],
    ["a pull", ORIGIN, ["git pull -q origin main"]],
    ["a fetch", ORIGIN, ["git fetch -q origin"]],
    ["branches", TOPIC, ["git branch a", "git branch -f a topic", "git branch -m trunk", "git branch -qD topic"]],
    ["a tag's deletion", "git tag -am x v1", ["git tag -d v1"]],
    ["staging", "echo 3 >f", ["git add f"]],
    ["a stash", "echo 3 >f; echo u >u", ["git stash -qu"]],
    ["a popped stash with an untracked file", "echo 3 >f; echo u >u; git stash -qu", ["git stash pop -q"]],
    ["an applied stash", "echo 3 >f; git stash -q", ["git stash apply -q"]],
    [
      "a pull with an autostash",
      `${ORIGIN}; git commit -q --allow-empty -m mine; echo 3 >f`,
      ["git pull -q --rebase --autostash origin main"],
    ],
    ["a stash of some paths", "echo 3 >f; echo 4 >d/g; echo u >u", ["git stash push -qu f u"]],
    ["a stash of a staged path", "echo 3 >f; git add f", ["git stash push -q f"]],
    ["a stash that keeps the index", "echo 3 >f; git add f; echo 4 >f; echo 5 >d/g", ["git stash -qk"]],
    ["a forced checkout", `${TOPIC}; echo 3 >d/g; git add d`, ["git checkout -qf topic"]],
    [
      "a checkout of what is staged already",
      `${TOPIC}; git checkout -q topic t1; echo 3 >d/g; git add d`,
      ["git checkout -q topic"],
    ],
    ["a rebase that stops with an autostash", `${CLASH}; echo 3 >d/g`, ["git rebase --autostash clash || :"]],
    ["giving that rebase up", `${CLASH}; echo 3 >d/g; git rebase --autostash clash || :`, ["git rebase --abort"]],
    ["a merge that stops with an autostash", `${CLASH}; echo 3 >d/g`, ["git merge --autostash clash || :"]],
    ["giving that merge up", `${CLASH}; echo 3 >d/g; git merge --autostash clash || :`, ["git merge --abort"]],
    [
      "a rebase that stops with staged changes set aside",
      `${CLASH}; echo 3 >d/g; git add d; echo 4 >e/h`,
      ["git rebase --autostash clash || :"],
    ],
    [
      "a merge that stops with staged changes set aside",
      `${CLASH}; echo 3 >d/g; git add d; echo 4 >e/h`,
      ["git merge --autostash clash || :"],
    ],
    ["a pull that stops with an autostash", `${CLASH}; echo 3 >d/g`, ["git pull -q --rebase --autostash . clash || :"]],
    [
      "going on with a resolved rebase",
      `${CLASH}; echo 3 >d/g; git rebase --autostash clash || :; echo r >f; git add f`,
      ["GIT_EDITOR=: git rebase --continue"],
    ],
    [
      "committing a resolved merge",
      `${CLASH}; echo 3 >d/g; git merge --autostash clash || :; echo r >f; git add f`,
      ["git commit -q --no-edit"],
    ],
    [
      "going on after an edit",
      "GIT_SEQUENCE_EDITOR='sed -i s/pick/edit/' git rebase -qi HEAD~; echo e >d/g; git add d",
      ["GIT_EDITOR=: git rebase --continue"],
    ],
    ["skipping the last commit", `${CLASH}; git rebase main clash || :`, ["git rebase --skip"]],
    [
      "skipping into the next conflict",
      `${CLASH}; git switch -q clash; echo y >f; git commit -qam y; git rebase main || :`,
      ["git rebase --skip || :"],
    ],
    [
      "a rebase whose autostash conflicts",
      `${CLASH}; git switch -qc own HEAD~; git commit -q --allow-empty -m own; echo 3 >f`,
      ["git rebase -q --autostash clash"],
    ],
    [
      "a fast-forward whose autostash conflicts",
      `${CLASH}; git switch -qc own HEAD~; echo 3 >f`,
      ["git merge -q --autostash clash"],
    ],
    [
      "committing a merge whose autostash merges",
      `${CLASH}; git switch -q clash; sed -i 1d d/g; git commit -qam g; git switch -q main; echo e >>d/g; git merge --autostash clash || :; echo r >f; git add f`,
      ["git commit -q --no-edit"],
    ],
    ["staging, and then a stash", "echo 3 >f; echo n >n", ["git add f n", "git stash -q"]],
    ["an applied stash with an untracked file", "echo 3 >f; echo u >u; git stash -qu", ["git stash apply -q"]],
    [
      "a series of picks that stops again",
      `${CLASH}; git switch -q clash; echo 1 >c; git commit -qam c; echo y >f; git commit -qam y; git switch -q main; git cherry-pick ..clash || :; echo r >f; git add f`,
      ["GIT_EDITOR=: git cherry-pick --continue || :"],
    ],
    [
      "a rebase with a conflict, all unseen",
      `${CLASH}; git switch -q clash`,
      ["git rebase main || :; echo r >f; git add f; GIT_EDITOR=: git rebase --continue"],
    ],
    [
      "a stash that is only stored",
      "echo 3 >f; git stash -q; git tag s stash; git stash drop -q",
      ["git stash store -m found s"],
    ],
    [
      "quitting a rebase that has an autostash",
      `${CLASH}; echo 3 >d/g; git rebase --autostash clash || :`,
      ["git rebase --quit"],
    ],
    ["a dropped stash", "echo 3 >f; git stash -q; echo 4 >f; git stash -q", ["git stash drop -q 'stash@{1}'"]],
  ])("%s", async (_name, script, commands) => {
    const repo = smallRepo();
    repo.sh(script);
    await reel(repo, "ops");
    const states = [everything(repo)];
    for (const command of commands) {
      repo.tick();
      repo.sh(command);
      states.push(everything(repo));
    }
    const observed = (await operationsOf(repo)).slice(1);
    expect(
      observed.map(({ origin }) => origin),
      JSON.stringify(observed),
    ).toEqual(commands.map(() => "observed"));
    repo.sh("git gc -q --prune=now");
    // How Git describes a detached HEAD depends on the reflog, which undo only adds to.
    const comparable = (state) => ({ ...state, status: state.status.replace(/^(HEAD detached|Not currently).*/, "") });
    for (const state of states.slice(0, -1).reverse()) {
      await reel(repo, "undo");
      expect(comparable(everything(repo))).toEqual(comparable(state));
    }
    for (const state of states.slice(1)) {
      await reel(repo, "redo");
      expect(comparable(everything(repo))).toEqual(comparable(state));
    }
  });
});

test("an observed operation has the reflog entry's identity, time and message, and a rebase has its steps", async () => {
  const repo = smallRepo();
  repo.sh(TOPIC);
  await reel(repo, "ops");
  repo.sh(
    "GIT_COMMITTER_NAME=Other GIT_COMMITTER_DATE='1700000001 +0000' git commit -q --allow-empty -m theirs; git rebase -q main topic",
  );
  const [, commit, rebase] = await operationsOf(repo);
  expect(commit).toMatchObject({
    command: "commit",
    actor: { name: "Other" },
    time: "2023-11-14T22:13:21.000Z",
    steps: [{ id: "2.1", label: "commit: theirs" }],
  });
  expect(rebase.steps.map(({ label }) => label.split(":")[0])).toEqual([
    "rebase (start)",
    "rebase (pick)",
    "rebase (pick)",
    "rebase (finish)",
    "rebase (finish)",
  ]);
});

test("a commit that git made after a reel step is undone first, not discarded", async () => {
  const repo = smallRepo();
  await reel(repo, "commit", "--allow-empty", "-m", "by reel");
  const commit = repo.commit("by git", { f: "3\n" });
  await reel(repo, "undo");
  expect([repo.git("log", "-1", "--format=%s"), repo.read("f")]).toEqual(["by reel", "3\n"]);
  await reel(repo, "redo");
  expect(repo.git("rev-parse", "HEAD")).toBe(commit);
});

test("undoing a push says that the remote is unchanged, and leaves the tracking ref truthful", async () => {
  const repo = smallRepo();
  repo.sh("git init -q --bare ../b; git remote add o ../b");
  await reel(repo, "branch", "before");
  repo.git("push", "-q", "o", "main");
  expect(await reel(repo, "undo")).toContain("the remote is unchanged");
  await reel(repo, "undo");
  expect([repo.git("rev-parse", "o/main"), repo.git("branch", "-l", "before")]).toEqual([
    repo.git("rev-parse", "main"),
    "",
  ]);
});

test("a password in a reflog message never reaches the log", async () => {
  const repo = smallRepo();
  await reel(repo, "ops");
  repo.git("update-ref", "-m", "fetch https://me:hunter2@example.com/x: fast-forward", "refs/heads/main", "HEAD~");
  expect(await reel(repo, "ops", "--json")).toMatch(/^(?!.*hunter2).*https:\/\/example\.com/s);
});

test("edits that went through a stash which reel never saw stay in place", async () => {
  const repo = smallRepo();
  await reel(repo, "ops");
  repo.sh("echo mine >f; git stash -q; git commit -q --allow-empty -m between; git stash pop -q");
  expect(await reel(repo, "undo")).toContain("commit: between");
  expect(repo.read("f")).toBe("mine\n");
});

test("undoing git's `rebase --continue` brings the conflict back with its markers", async () => {
  const repo = smallRepo();
  repo.sh(`${CLASH}; git rebase main clash || :`);
  await reel(repo, "ops");
  const conflict = repo.read("f");
  repo.sh("echo resolved >f; git add f; GIT_EDITOR=true git rebase --continue");
  await reel(repo, "undo");
  expect(repo.read("f")).toBe(conflict);
  await reel(repo, "redo");
  expect(repo.read("f")).toBe("resolved\n");
});

test("the first commit of an orphan branch is one operation", async () => {
  const repo = smallRepo();
  await reel(repo, "ops");
  repo.sh("git checkout -q --orphan o; git rm -qrf .; echo z >z; git add z; git commit -qm z");
  expect((await operationsOf(repo)).slice(1).map(({ command }) => command)).toEqual(["commit"]);
});

test("several changes that no reflog shows are an operation each", async () => {
  const repo = smallRepo();
  await reel(repo, "ops");
  repo.sh("git tag v; echo 3 >f; git add f");
  expect((await operationsOf(repo)).slice(1).map(({ command }) => command)).toEqual(["tag", "add"]);
});

test("a change of index flags alone is not called an add", async () => {
  const repo = smallRepo();
  await reel(repo, "ops");
  for (const [line, label] of [
    ["sparse-checkout set d", "sparse-checkout: the skipped paths changed"],
    ["update-index --assume-unchanged f", "update-index: flags changed"],
  ]) {
    repo.git(...line.split(" "));
    expect(await reel(repo, "ops", "-n", "1")).toContain(`(observed) ${label}`);
  }
  await reel(repo, "undo");
  expect(await reel(repo, "undo")).toContain("the sparse patterns are not recorded");
});

test("`ops -n 0` lists nothing, but records what git did", async () => {
  const repo = smallRepo();
  await reel(repo, "ops");
  repo.sh("echo mine >f; git stash -q");
  expect(await reel(repo, "ops", "-n", "0")).toBe("");
  repo.git("stash", "clear");
  await reel(repo, "undo");
  expect(repo.git("show", "stash:f")).toBe("mine");
});

test("undoing git's stash brings its edits back even over later ones, which are saved", async () => {
  const repo = smallRepo();
  await reel(repo, "ops");
  repo.sh("echo work >f; git stash -q; echo later >f");
  expect(await reel(repo, "undo")).toContain("saved your later edits to f");
  expect(repo.read("f")).toBe("work\n");
  await reel(repo, "redo");
  expect(repo.read("f")).toBe("later\n");
});

test.each([
  ["a stash of some paths, edited since", (repo) => repo.sh("echo work >f; git stash push -q f; echo later >f")],
  ["an ignored file", (repo) => reel(repo, "run", "--", "git", "stash", "-qa")],
])("an undo names a stash that it takes away without restoring its files: %s", async (_name, stashAway) => {
  const repo = smallRepo();
  repo.write({ ".git/info/exclude": "secret\n", secret: "s\n" });
  await reel(repo, "ops");
  await stashAway(repo);
  const stash = repo.git("rev-parse", "--short=12", "stash");
  expect(await reel(repo, "undo")).toContain(`'reel stash apply ${stash}'`);
});

test("undoing `git rm` says that the file is left as it is", async () => {
  const repo = smallRepo();
  await reel(repo, "ops");
  repo.git("rm", "-q", "f");
  expect(await reel(repo, "undo")).toContain("left as they are on disk: f;");
});

test("undoing a pull whose autostash went unseen names the file that keeps both sides' changes", async () => {
  const repo = smallRepo();
  repo.sh("git switch -qc side; sed -i 1d d/g; git commit -qam g; git switch -q main; echo mine >>d/g");
  await reel(repo, "ops");
  repo.git("pull", "-q", "--ff-only", "--autostash", ".", "side");
  expect(await reel(repo, "undo")).toContain("left as they are on disk: d/g;");
});

test("a snapshot gives back the edit that a forced checkout destroyed", async () => {
  const repo = smallRepo();
  repo.write({ f: "mine\n" });
  await reel(repo, "snapshot");
  repo.git("checkout", "-qf", "HEAD~");
  await reel(repo, "undo");
  expect(repo.read("f")).toBe("mine\n");
});

test.each([
  "echo e >>d/g; git add d; echo e >>f; git stash push -q f; git reset -q; echo later >d/g",
  "echo e >>d/g; git stash store -m keep $(git stash create); git add d; git reset -q; echo later >d/g",
])("an undo leaves alone a file that a stash holds but never took: %s", async (script) => {
  const repo = smallRepo();
  await reel(repo, "ops");
  repo.sh(script);
  await reel(repo, "undo");
  expect(repo.read("d/g")).toBe("later\n");
});
