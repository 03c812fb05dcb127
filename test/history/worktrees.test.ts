import { expect, test } from "vitest";
import { twinCases, words } from "../support/cases.js";
import { crashAt } from "../support/crash.js";
import { filesOf, reel, smallRepo, tryReel } from "../support/reel.js";
import { Scratch } from "../support/scratch.js";

function withLinkedWorktree() {
  const main = smallRepo();
  main.git("worktree", "add", "-q", "-b", "side", "../linked");
  return [main, new Scratch(main.home, "linked")];
}

const summary = (repo) => [repo.git("log", "--format=%s", "-1"), repo.git("status", "-sb")].join("\n");

test("worktrees share one log, but each has its own HEAD, index, work in progress and undo", async () => {
  const [main, linked] = withLinkedWorktree();
  const run = (repo, line) => reel(repo, ...words(line));
  linked.write({ f: "side\n" });
  await run(linked, "commit -am side");
  main.write({ f: "main\n", n: "" });
  await run(main, "commit -am main");
  expect((await tryReel(linked, ["merge", "main"])).code).toBe(1);
  await run(main, "add n");
  // Enough for a checkpoint, which must hold both.
  for (let n = 0; n < 30; n++) await run(main, `tag t${n}`);
  linked.sh("git merge --abort; git commit -q --allow-empty -m by-git");
  await run(main, "undo");
  expect([summary(main), main.git("tag", "-l", "t29"), summary(linked)]).toEqual([
    "main\n## main\nA  n",
    "",
    "by-git\n## side",
  ]);

  await run(linked, "undo");
  await run(linked, "undo");
  expect(summary(linked)).toBe("side\n## side\nUU f");
  await run(linked, "rewind 1");
  expect([summary(linked), summary(main), main.git("tag", "-l", "t28")]).toEqual([
    "second\n## side\n M f",
    "main\n## main\nA  n",
    "t28",
  ]);
  expect((await tryReel(main, ["undo", "2"])).stderr).toContain("another worktree");
  expect((await tryReel(main, ["rewind", "1"])).stderr).toContain("not yet seen this worktree");
  expect(await run(main, "ops")).toContain("(in linked)");
  for (const repo of [main, linked]) expect(await run(repo, "replay --strict --recompute")).toContain("1 checkpoint");
});

test("a step that was cut off in one worktree is finished from another", async () => {
  const [main, linked] = withLinkedWorktree();
  await reel(linked, "ops");
  await crashAt(
    (action, path) => action === "remove" && path.endsWith("/linked/f"),
    () => tryReel(linked, ["reset", "--hard", "HEAD~"]),
  );
  await reel(main, "tag", "next");
  expect([summary(linked), filesOf(linked).f, filesOf(main).f]).toEqual(["first\n## side", "one\n", "two\n"]);
  await reel(linked, "undo");
  expect(summary(linked)).toBe("second\n## side");
});

const BRANCHES =
  "git checkout -qb other HEAD~; echo o >>e/h; echo n >e/n; echo o >>d/g; git add .; git commit -qm o; git checkout -q main";

twinCases([
  [
    "a split index",
    "git update-index --split-index; echo 3 >f; git rm -q e/h; touch n; git -c splitIndex.maxPercentChange=100 add f n",
    "status -s",
    "add -N .",
    "commit -m x",
  ],
  ...["--sparse-index", "--no-cone"].map((mode) => [
    `a sparse checkout, ${mode}`,
    `${BRANCHES}; git sparse-checkout set ${mode} d`,
    "status -s",
    "switch other",
    "merge --no-edit main",
    "$mkdir e; touch e/u; echo 3 >d/g",
    "add -A => 1",
    "commit -am x",
    "reset -q --hard main",
  ]),
]);
