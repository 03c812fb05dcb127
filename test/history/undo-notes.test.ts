// What undo and rewind say of git's unwatched work, and when undo asks instead of guessing.
import { expect, test } from "vitest";
import { reel, smallRepo, tryReel } from "../support/reel.js";

async function after(script, before = ":") {
  const repo = smallRepo();
  repo.sh(before);
  await reel(repo, "ops");
  repo.sh(script);
  return repo;
}

test("undo asks for a number when the last change cannot be told", async () => {
  const repo = await after("git tag v1; git reset -q --hard HEAD~; sleep 0.02; git pack-refs --all");
  const refs = repo.git("for-each-ref");
  const { code, stderr } = await tryReel(repo, ["undo"]);
  expect([code, repo.git("for-each-ref")]).toEqual([1, refs]);
  expect(stderr).toMatch(/cannot tell.*3 {2}reset: .*2 {2}tag: created.*'reel undo 3'/s);
  await reel(repo, "undo", "3");
  expect(repo.git("rev-parse", "main")).toBe(repo.git("rev-parse", "v1"));
});

test("undo says how old a change is, by its file's time", async () => {
  const repo = await after("git tag v1; touch -d '3 hours ago' .git/refs/tags/v1");
  expect(await reel(repo, "undo")).toContain("that was done 3 hours ago");
});

test("undoing git's commit says that discarded edits need watching", async () => {
  const repo = await after("git commit -q --allow-empty -m x; echo edit >f; git checkout -q .");
  expect(await reel(repo, "undo")).toContain("reel never saw them; 'reel watch'");
});

test("undo names staged content that git's reset threw away unseen", async () => {
  const repo = await after("sleep 0.05; echo precious >n; git add n; git reset -q --hard");
  const [, blob] = /'git show (\w+)' prints it/.exec(await reel(repo, "undo"));
  expect(repo.git("show", blob)).toBe("precious");
});

test("reel restore is suggested only for tracked files", async () => {
  expect(await reel(await after("echo n >n; git add n"), "undo")).toContain("on disk: n; 'reel status'");
  expect(await reel(await after("echo 3 >f; git add f"), "undo")).toMatch(/on disk: f; .*'reel restore <path>'/);
});

test("undoing a reset names the files that are left differing, and no others", async () => {
  expect(await reel(await after("git reset -q --hard HEAD~; echo edit >f"), "undo")).toContain("on disk: f;");
  expect(await reel(await after("git reset -q HEAD~"), "undo")).not.toContain("left as");
});

test("a rewind names the files that it puts back with uncommitted changes", async () => {
  const repo = await after("git switch -qc x; echo x >f; git commit -qam x; git switch -q main");
  expect(await reel(repo, "rewind", "1")).toContain("put back with uncommitted changes: f;");
  expect(repo.git("status", "-s")).toContain("M f");
});

test.each([":", "git branch w"])(
  "git's reset in a worktree new to the log is undone whole, after `%s`",
  async (before) => {
    const repo = await after(
      "git worktree add -q ../wt -B w; cd ../wt; echo w >w; git add w; git commit -qm w",
      before,
    );
    await reel(repo, "ops");
    repo.sh("git -C ../wt reset -q --hard HEAD~");
    expect((await tryReel(repo, ["undo"], { cwd: "../wt" })).stdout).toContain("reset: moving to HEAD~");
    expect([repo.read("../wt/w"), repo.git("-C", "../wt", "status", "-s")]).toEqual(["w\n", ""]);
    await reel(repo, "replay");
  },
);
