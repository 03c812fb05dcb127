import { expect, test } from "vitest";
import { twinCases } from "../support/cases.js";
import { operationsOf, reel, smallRepo, smallTwins, tryReel } from "../support/reel.js";

const TWO_HUNKS = "sed -i '1s/.*/top/;20s/.*/end/' d/g; echo x >f";

test("stash -p takes the chosen hunks as Git does, and undo puts them back", async () => {
  const twins = smallTwins(`${TWO_HUNKS}; git add f`);
  const before = twins.actual.read("d/g");
  await twins.run(["stash", "-p"], { input: "n\ny\ny\n", compare: [] });
  await twins.verify();
  await reel(twins.actual, "undo");
  expect([twins.actual.read("d/g"), await reel(twins.actual, "stash", "list")]).toEqual([before, ""]);
  const declined = await tryReel(twins.actual, ["stash", "-p", "f"], { input: "n\n" });
  expect([declined.code, declined.stderr]).toEqual([1, "error: No changes selected\n"]);
});

test("commit -p is one operation", async () => {
  const twins = smallTwins(TWO_HUNKS);
  await twins.run(["commit", "-p", "-m", "part", "d"], { input: "y\nn\n", compare: [] });
  expect((await operationsOf(twins.actual)).filter(({ command }) => command === "commit")).toHaveLength(1);
  await reel(twins.actual, "undo");
  expect(twins.actual.git("status", "--porcelain=v2")).toMatch(/^1 \.M .* d\/g\n1 \.M .* f$/);
});

test("the editor shows the author, the date and one scissors line", async () => {
  const repo = smallRepo();
  const args = [
    "commit",
    "--amend",
    "-v",
    "--status",
    "--cleanup=scissors",
    "--author=O <o@x>",
    "--date=2020-01-02T03:04:05Z",
  ];
  expect((await tryReel(repo, args, { env: { GIT_EDITOR: "true" } })).code).toBe(0);
  const draft = repo.read(".git/COMMIT_EDITMSG");
  expect(draft.match(/>8/g)).toHaveLength(1);
  expect(draft).toContain("# Author:    O <o@x>\n# Date:      Thu Jan 2 03:04:05 2020 +0000\n#\n# On branch main");
  expect(repo.git("log", "-1", "--format=%B").trim()).toBe("second");
});

test("only status advises on a branch that has diverged", async () => {
  const repo = smallRepo();
  repo.sh("git branch s; git commit -q --amend -m other; git branch -q -u s");
  expect(await reel(repo, "status")).toContain(
    '(use "git pull" if you want to integrate the remote branch with yours)',
  );
  expect((await tryReel(repo, ["commit", "-m", "x"])).stdout).toContain("respectively.\n\nnothing to commit");
});

test("a shell alias runs at the top, with its arguments as they are, and gives its exit code", async () => {
  const repo = smallRepo();
  repo.git("config", "alias.note", '!f() { echo "$GIT_PREFIX$1" >out; exit 3; }; f');
  expect((await tryReel(repo, ["note", "a $b"], { cwd: "d" })).code).toBe(3);
  expect(repo.read("out")).toBe("d/a $b\n");
});

test("rm's hint and a quiet stash without commits can be silent", async () => {
  const repo = smallRepo();
  repo.sh("echo x >f; git config advice.rmHints false");
  expect((await tryReel(repo, ["rm", "f"])).stderr).toBe("error: the following file has local modifications:\n    f\n");
  repo.git("checkout", "-q", "--orphan", "new");
  expect(await tryReel(repo, ["stash", "-q"])).toEqual({ code: 1, stdout: "", stderr: "" });
});

test("a word after --end-of-options is an operand", async () => {
  const repo = smallRepo();
  repo.git("update-ref", "refs/heads/-x", "HEAD~");
  await reel(repo, "reset", "--end-of-options", "-x", "--", "f");
  expect(repo.git("show", ":f").trim()).toBe("one");
});

twinCases([
  [
    "stash list shows changed words, renames and copies",
    "seq 20 >a; seq 50 70 >b; git add .; git commit -qm two; git mv a moved; cp b copy; echo 71 >>b; git add .; git stash -q",
    "stash list -p --word-diff-regex=[0-9]",
    "stash list -p --color-words",
    "stash list --name-status --find-renames=90",
    "stash list --name-status --find-copies",
  ],
]);
