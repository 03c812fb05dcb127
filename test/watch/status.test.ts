// Git and reel take the watcher's word for what has changed, so its word must be true.
import * as fs from "node:fs";
import { expect, test } from "vitest";
import { openGitRepo } from "../../src/git/repository.js";
import { askWatcher } from "../../src/history/watched/channel.js";
import { property } from "../support/property.js";
import { reel, smallRepo } from "../support/reel.js";
import { eventually, expectTrueStatus, killWatcher, watched, watcherPid } from "../support/watching.js";

function changesSince(repo, token) {
  const opened = openGitRepo(repo.environment());
  const [next, ...paths] = askWatcher(opened, "changes", { token, waitMs: 30_000 });
  opened.close();
  return { token: next, paths };
}

test("the watcher names just the paths that changed, and everything for a token that is not its own", async () => {
  const repo = await watched();
  const { token, paths } = changesSince(repo, "builtin:0");
  expect(paths).toEqual(["/"]);
  expect(changesSince(repo, token).paths).toEqual([]);
  repo.write({ "d/g": "edit\n", "caf\xe9": "new\n" });
  expect(changesSince(repo, token).paths).toEqual(["d/g", "caf\xe9"]);
});

property("status stays true as directories, rules and nested repositories come and go", 3, async (random, seed) => {
  const repo = await watched();
  const directory = () => random.pick(["d", "e", "x", "d/y", "x/y", "x/y/z", "build", "build/deep"]);
  const steps = [
    () => `d=${directory()}; mkdir -p $d && echo ${random.below(1e6)} >$d/${random.pick(["g", "h", "k.o"])}`,
    () => `d=${directory()}; mkdir -p $d && echo ${random.below(1e6)} >$d/${random.pick(["g", "h", "k.o"])}`,
    () => `mv -T ${directory()} ${directory()}`,
    () => `d=${directory()}; rm -rf $d; ${random.pick([":", "mkdir -p $d", "ln -s .. $d", "touch $d"])}`,
    () => `d=${directory()}; rm -rf ../out; mv $d ../out && echo ${random.below(1e6)} >../out/g && mv ../out $d`,
    () =>
      `echo '${random.pick(["build/", "*.o", "y", ""])}' >${random.pick([".gitignore", "x/.gitignore", ".git/info/exclude"])}`,
    () => random.pick(["git init -q x", "rm -rf x/.git"]),
    () =>
      `git ${random.pick([`add -f ${directory()}`, "add -u", "commit -qm x", "reset -q", `rm -rq --cached ${directory()}`])}`,
    () => `git update-index --${random.pick(["", "no-"])}${random.pick(["assume-unchanged", "skip-worktree"])} d/g`,
  ];
  repo.sh(`mkdir -p .git/info; git config core.untrackedCache ${seed % 3 !== 0}`);
  const script = [];
  for (let round = 0; round < 25; round++) {
    for (let count = 1 + random.below(3); count > 0; count--) {
      script.push(random.pick(steps)());
      repo.spawn("bash", ["-c", script.at(-1)]);
    }
    if (random.below(2) === 0) await reel(repo, "watch", "status");
    await expectTrueStatus(repo, script.join("\n"));
  }
});

test("git's cache of untracked files stays true when another command takes in an answer of everything", async () => {
  const repo = await watched();
  repo.sh("git config core.untrackedCache true; git status; git status");
  await killWatcher(repo);
  repo.sh("touch d/new; echo edit >f; git add f");
  await expectTrueStatus(repo);
});

test("status is true after a burst of 50,000 files that overflows the kernel's queue", async () => {
  const repo = smallRepo();
  repo.commit("room", { ".gitignore": "*.o\n", "out/keep": "" });
  await watched(repo);
  await expectTrueStatus(repo);
  process.kill(watcherPid(repo), "SIGSTOP");
  for (let n = 0; n < 50_000; n++) fs.writeFileSync(repo.path(`out/${n}.o`), "");
  // The notices of these are the ones that the kernel drops.
  repo.write({ "d/g": "edit\n", "late/file": "new\n" });
  process.kill(watcherPid(repo), "SIGCONT");
  expect(repo.git("status", "--porcelain")).toBe(" M d/g\n?? late/");
  expect(await reel(repo, "status", "--porcelain")).toBe(" M d/g\n?? late/");
  repo.write({ "late/other": "new\n" });
  expect(repo.git("status", "--porcelain", "-uall")).toContain("late/other");
});

test("status is true after kill -9, and the command that restarts the watcher is protected", async () => {
  const repo = await watched();
  await expectTrueStatus(repo);
  await killWatcher(repo);
  repo.write({ f: "edit\n" });
  expect(await reel(repo, "status", "--porcelain")).toBe(" M f");
  expect(repo.tryGit(["reset", "-q", "--hard"])).toMatchObject({ code: 0, stderr: "" });
  await reel(repo, "undo");
  expect(repo.read("f")).toBe("edit\n");
  await killWatcher(repo);
  repo.write({ "d/g": "edit\n" });
  await expectTrueStatus(repo);
  await eventually(() => expect(changesSince(repo, changesSince(repo, "").token).paths).toEqual([]));
});
