import * as fs from "node:fs";
import { describe, expect, test } from "vitest";
import { twinCases, words } from "../support/cases.js";
import { operationsOf, reel, smallTwins, stateOf, tryReel } from "../support/reel.js";

const branch = (name, script, start = "main~") =>
  `git checkout -qb ${name} ${start}; ${script}; git add -A; git commit -qm 'work on ${name}'; git checkout -q main`;
const AHEAD = branch("ahead", "echo a >a; git mv d/g d/moved; chmod +x e/h; printf 'x\\0y' >bin", "main");
const SIDE = branch("side", "seq 300 >s; echo more >>d/g");
const OTHER = branch("other", "echo o >o; sed -i 1d d/g");
const CLASH = branch("clash", "echo z >f; echo c >c");
const hook = (name, body) =>
  `mkdir -p .git/hooks; printf '#!/bin/sh\\n%s\\n' '${body}' >.git/hooks/${name}; chmod +x .git/hooks/${name}`;
/** Git sets ORIG_HEAD even when it then refuses. */
const REFUSING = "git update-ref ORIG_HEAD HEAD";
const BACK = "$git reset -q --hard start";
const START = "git tag start";

describe("merge does what git does", () => {
  twinCases([
    [
      "fast-forwards",
      `${AHEAD}; ${START}`,
      "merge ahead",
      "merge ahead",
      "merge --squash ahead",
      BACK,
      "merge -q -m x -",
      BACK,
      "merge --no-ff -n ahead",
    ],
    [
      "makes a merge commit",
      `${SIDE}; ${START}`,
      "merge side",
      BACK,
      "merge --signoff -m one -m two side",
      BACK,
      "merge --log --into-name master side",
    ],
    [
      "stops before committing",
      SIDE,
      "merge --no-commit --no-ff side",
      "merge side => 128",
      "merge --continue",
      "merge --continue => 128",
      "merge --abort => 128",
    ],
    [
      "squashes",
      `${AHEAD}; ${SIDE}; ${CLASH}`,
      "merge --squash ahead",
      "commit --no-edit",
      "merge --squash side",
      "commit --no-edit",
      "merge --squash clash => 1",
      "reset -q --hard",
      "merge --squash --no-ff side => 128",
    ],
    [
      "conflicts",
      CLASH,
      "merge clash => 1",
      "merge clash => 128",
      "merge --abort",
      "merge -X theirs --no-commit clash",
      "merge --quit",
      "reset --hard",
      "merge --cleanup=scissors clash => 1",
      "add f",
      "merge --continue",
    ],
    [
      "refuses",
      `${SIDE}; ${REFUSING}`,
      "merge --ff-only side => 128",
      "merge nowhere => 1",
      "merge HEAD:f => 1",
      "merge -s none side => 1",
      "merge => 128",
      "merge --abort side => 129",
    ],
    ["keeps an untracked file from a fast-forward", `${AHEAD}; ${REFUSING}; echo mine >a`, "merge ahead => 1"],
    ["keeps edits to other files", `${SIDE}; echo mine >>e/h`, "merge side"],
    [
      "merges several heads",
      `${SIDE}; ${OTHER}; ${AHEAD}; ${CLASH}; ${START}`,
      "merge --log side other main~",
      BACK,
      "merge -s ours side clash",
    ],
    ["leaves out a HEAD that a head contains", `${branch("a", "echo a >a", "main")}; ${SIDE}`, "merge a side"],
    [
      "-s resolve",
      `${SIDE}; ${OTHER}; ${START}`,
      "merge -s resolve side",
      "merge -s resolve other",
      BACK,
      "merge -s ours side",
      BACK,
      "merge -s recursive side",
    ],
    [
      "-s subtree",
      "git checkout -q --orphan lib; git rm -qrf .; seq 9 >l; git add l; git commit -qm lib; git checkout -q main; git merge -q -s ours --no-commit --allow-unrelated-histories lib; git read-tree --prefix=vendor/ -u lib; git commit -qm vendor; git checkout -q lib; seq 10 >l; git commit -qam more; git checkout -q main",
      "merge -s subtree lib",
    ],
    [
      "unrelated histories",
      `git checkout -q --orphan new; git rm -qrf .; echo n >n; git add n; git commit -qm new; git checkout -q main; ${REFUSING}`,
      "merge new => 128",
      "merge --allow-unrelated-histories new",
    ],
    ["an unborn branch", "git checkout -q --orphan new; git rm -qrf .", "merge --no-ff main => 128", "merge main"],
    [
      "names what it merged",
      `${SIDE}; ${OTHER}; ${START}; git tag -am 'Release one' v1 side; git tag -am 'Release two' v2 other; git update-ref refs/remotes/origin/side side; git branch late $(git commit-tree -p side -m late side^{tree})`,
      ...["v1", "--log v1 v2", "origin/side other", "late~", "side^0", "--log=1 late"].flatMap((heads) => [
        `merge ${heads}`,
        BACK,
      ]),
    ],
    ["FETCH_HEAD", `${SIDE}; ${OTHER}; git fetch -q ./.git side other`, "merge --log FETCH_HEAD"],
    ["the upstream", `${SIDE}; ${START}; git branch -qu side`, "merge", BACK, "merge @{u}"],
    [
      "settings",
      `${AHEAD}; ${START}; git config merge.ff false; git config merge.log true; git config merge.suppressDest 'ma*'`,
      "merge ahead",
      BACK,
      `$git config branch.main.mergeOptions "--no-stat -m 'two words'"`,
      "merge ahead",
      BACK,
      "merge --ff ahead",
    ],
    [
      "a message from a file, edited",
      `${SIDE}; printf 'Title\\n\\n# comment\\nBody\\n' >../message`,
      "merge -e -F ../message side",
    ],
    [
      "hooks",
      `${SIDE}; ${START}; ${hook("prepare-commit-msg", 'echo "from $2" >>"$1"')}; ${hook("post-merge", "echo $1 >>merged")}`,
      "merge side",
      BACK,
      `$${hook("pre-merge-commit", "exit 1")}`,
      "merge side => 1",
      "merge --abort",
      "merge --no-verify side",
    ],
    ["--autostash", `${SIDE}; ${CLASH}; sed -i 1d d/g`, "merge --autostash side"],
  ]);

  test("the last head of an octopus may conflict", async () => {
    const { expected, actual } = smallTwins(`${SIDE}; ${CLASH}`);
    const args = words("merge side clash");
    const [byGit, byReel] = [expected.tryGit(args), await tryReel(actual, args)];
    expect([byGit.code, byReel.code, byReel.stdout]).toEqual([1, 1, byGit.stdout]);
    // Git labels the sides with the names of its temporary files.
    expect(actual.read("f")).toBe("<<<<<<< HEAD\ntwo\n=======\nz\n>>>>>>> clash\n");
    expected.write({ f: actual.read("f") });
    expect(stateOf(actual)).toEqual(stateOf(expected));
  });

  test.each(["merge --abort", "merge --quit", "reset --hard", "checkout -qf clash", "commit -am done"])(
    "an autostash waits through a conflict for %s",
    async (ending) => {
      const twins = smallTwins(`${CLASH}; echo mine >>d/g`);
      await twins.run(words("merge --autostash clash => 1"), { compare: [] });
      await twins.run(words(ending));
      expect(twins.actual.read(".git/MERGE_AUTOSTASH")).toBeNull();
    },
  );
});

describe("merge in the log", () => {
  test.each([
    ["a clean merge", SIDE, "merge side"],
    ["a conflict", CLASH, "merge clash"],
    ["a merge with an editor and an autostash", `${SIDE}; sed -i 1d d/g`, "merge -e --autostash side"],
  ])("undo takes back %s whole", async (_name, script, line) => {
    const repo = smallTwins(script).actual;
    const essentials = () => {
      const { reflogs, stateFiles, ...rest } = stateOf(repo);
      return { ...rest, stateFiles: { ...stateFiles, ORIG_HEAD: null } };
    };
    const before = essentials();
    await tryReel(repo, words(line));
    expect(essentials()).not.toEqual(before);
    await reel(repo, "undo");
    expect(essentials()).toEqual(before);
  });

  test.each([
    ["an edit", "echo mine >>d/g", "side"],
    ["an untracked file", "echo mine >s", "side"],
    ["a staged change", "echo mine >n; git add n", "side"],
    ["an octopus that conflicts early", CLASH, "clash side"],
  ])("%s stops a merge, with nothing changed", async (_name, script, heads) => {
    const repo = smallTwins(`${SIDE}; ${script}`).actual;
    const before = stateOf(repo);
    expect((await tryReel(repo, words(`merge ${heads}`))).code).toBe(2);
    expect(stateOf(repo)).toEqual(before);
  });

  test("a merge with nothing to do records nothing and leaves no lock", async () => {
    const repo = smallTwins().actual;
    await reel(repo, "init");
    const before = await operationsOf(repo);
    expect(await reel(repo, "merge", "HEAD~")).toBe("Already up to date.");
    expect(await operationsOf(repo)).toEqual(before);
    const names = fs.readdirSync(`${repo.root}/.git`, { recursive: true });
    expect(names.filter((name) => name.endsWith(".lock"))).toEqual([]);
  });
});
