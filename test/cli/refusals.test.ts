import { expect, onTestFinished, test, vi } from "vitest";
import { filesOf, REEL, reel, smallRepo, tryReel } from "../support/reel.js";

test.each([
  ["reftable", "git config core.repositoryformatversion 1; git config extensions.refStorage reftable"],
  ["extension 'future'", "git config core.repositoryformatversion 1; git config extensions.future yes"],
  ["SHA-256", "rm -rf .git; git init -q --object-format=sha256"],
])("a repository with %s is refused by name, and nothing changes", async (name, script) => {
  const repo = smallRepo();
  repo.sh(script);
  repo.write({ f: "edited\n" });
  const state = () => [filesOf(repo), repo.tryGit(["rev-parse", "HEAD"]), repo.tryGit(["ls-files", "-s"])];
  const before = state();
  const args = ["commit", "-am", "x"];
  expect(await tryReel(repo, args)).toMatchObject({
    code: 128,
    stderr: expect.stringContaining(name),
  });
  expect(state()).toEqual(before);
});

test("a tree cannot write into .git or outside the work tree", async () => {
  const repo = smallRepo();
  for (const name of [".git", "..", ".GIT", "git~1"]) {
    const tree = repo
      .tryGit(["mktree"], { input: `040000 tree ${repo.git("rev-parse", "HEAD:d")}\t${name}\n` })
      .stdout.trim();
    const commit = repo.git("commit-tree", "-m", "bad", tree);
    expect(await tryReel(repo, ["reset", "--hard", commit])).toMatchObject({
      code: 128,
      stderr: expect.stringContaining("invalid path"),
    });
  }
  expect([repo.read(".git/g"), repo.read("../g"), repo.git("status", "-s")]).toEqual([null, null, ""]);
});

test("a damaged object is named before any file is touched", async () => {
  const repo = smallRepo();
  const oid = repo.git("rev-parse", "HEAD~:f");
  repo.sh(`o=.git/objects/${oid.slice(0, 2)}/${oid.slice(2)}; chmod u+w $o; : >$o`);
  expect((await tryReel(repo, ["checkout", "HEAD~"])).stderr).toContain(oid);
  expect([repo.read("f"), await reel(repo, "status", "-sb")]).toEqual(["two\n", "## main"]);
});

test("an unknown flag is an error, and global options work as in Git", async () => {
  const repo = smallRepo();
  expect(await tryReel(repo, ["add", "--colour"])).toMatchObject({
    code: 129,
    stderr: expect.stringContaining("unknown option '--colour'"),
  });
  repo.write({ "d/n": "" });
  expect(await reel(repo, "-C", "d", "-c", "status.short", "status")).toBe("?? n");
  expect(
    (await tryReel(repo, ["--git-dir", "repo/.git", "--work-tree=repo", "status", "-s"], { cwd: ".." })).stdout,
  ).toBe("?? d/n\n");
  expect(await reel(repo, "undo", "--help")).toMatch(/^usage: reel undo/);
});

test("the built command takes arguments as bytes, and ends quietly on a closed pipe", () => {
  const repo = smallRepo();
  expect(repo.sh(`n=$(printf 'caf\\351'); touch $n; node ${REEL} add $n; git status -s`)).toBe('A  "caf\\351"');
  repo.sh("seq 20000 | xargs touch");
  expect(repo.spawn("bash", ["-c", `node ${REEL} status -s | head -1`])).toEqual({
    code: 0,
    stdout: 'A  "caf\\351"\n',
    stderr: "",
  });
});

test("control characters in a message cannot drive the terminal", async () => {
  const repo = smallRepo();
  repo.commit("title \x1b]0;owned\x07");
  const { stdout } = await tryReel(repo, ["--no-pager", "log", "-1", "--format=%s"], { isTerminal: true });
  expect(stdout).toBe("title ^[]0;owned^G\n");
});

test("another user's repository is refused, unless the user's own settings trust it", async () => {
  const repo = smallRepo();
  repo.sh("git config safe.directory '*'; printf '[safe]\\ndirectory=%s\\n' \"$(pwd -P)\" >../trusting");
  // Only root may give files away, and anyone else can pass for another user.
  if (process.geteuid() === 0) repo.sh("chown -R 12345 .");
  else {
    const otherUser = vi.spyOn(process, "geteuid").mockReturnValue(12345);
    onTestFinished(() => otherUser.mockRestore());
  }

  const refused = await tryReel(repo, ["commit", "--allow-empty", "-m", "x"]);
  const trusted = await tryReel(repo, ["log", "--format=%s"], {
    env: { GIT_CONFIG_GLOBAL: String(repo.path("../trusting")) },
  });

  expect([refused.code, refused.stderr]).toEqual([128, expect.stringContaining("dubious ownership")]);
  expect(trusted.stdout).toBe("second\nfirst\n");
});
