// Turning watching on and off, and git's work going on whatever becomes of the watcher.
import * as fs from "node:fs";
import { dirname } from "node:path";
import { expect, test } from "vitest";
import { REEL, reel, smallRepo, tryReel } from "../support/reel.js";
import { Scratch } from "../support/scratch.js";
import {
  eventually,
  isAlive,
  killWatcher,
  stopWatcherAtEnd,
  watched,
  watcherHome,
  watcherPid,
} from "../support/watching.js";

async function expectProtected(repo) {
  repo.write({ f: "edit\n" });
  expect(repo.tryGit(["reset", "-q", "--hard"])).toMatchObject({ code: 0, stderr: "" });
  await reel(repo, "undo");
  expect(repo.read("f")).toBe("edit\n");
}

/** `git stash -u` calls the hook many times. */
function expectGitWorks(repo, warning) {
  repo.write({ f: "edit\n", u: "new\n" });
  expect(repo.tryGit(["stash", "-qu"])).toMatchObject({ code: 0, stderr: expect.stringMatching(warning) });
  expect(repo.git("status", "--porcelain")).toBe("");
}

test("off restores the settings as they were, and the watcher ends", async () => {
  const repo = smallRepo();
  repo.sh("git config core.fsmonitor /bin/false; git config core.fsmonitorHookVersion 1");
  expect((await tryReel(repo, ["init"])).stderr).toContain("reel watch");
  expect(await tryReel(repo, ["watch", "status"])).toMatchObject({
    code: 1,
    stdout: expect.stringContaining("Not watched"),
  });
  const settings = repo.read(".git/config");
  await watched(repo);
  await reel(repo, "watch");
  expect(fs.statSync(watcherHome(repo)).mode & 0o777).toBe(0o700);
  expect(await reel(repo, "watch", "status")).toMatch(/^Watched since \d{4}-.*\n {2}space: .* of 1 GiB$/);
  await expectProtected(repo);
  await reel(repo, "watch", "off");
  expect(repo.read(".git/config")).toBe(settings);
  await eventually(() => expect(isAlive(watcherPid(repo))).toBe(false));
});

test("--under covers the repositories below a directory and later clones, with one process", async () => {
  const repo = smallRepo();
  stopWatcherAtEnd(repo);
  repo.sh("git clone -q . ../all/deep/one");
  expect(await reel(repo, "watch", "--under", "../all")).toContain("Watching 1 repository");
  const pid = watcherPid(repo);
  repo.sh("git clone -q . ../all/two");
  const [one, two] = ["all/deep/one", "all/two"].map((name) => new Scratch(repo.home, name));
  await eventually(() => expect(fs.existsSync(`${two.root}/.git/reel/watch/seen-`)).toBe(true));
  for (const clone of [one, two]) await expectProtected(clone);
  expect([watcherPid(repo), (await tryReel(repo, ["watch", "status"])).code]).toEqual([pid, 1]);

  await reel(one, "watch", "off");
  expect((await tryReel(one, ["watch", "status"])).code).toBe(1);
  await reel(one, "watch");
  await expectProtected(one);
  expect(await tryReel(repo, ["watch", "off", "--under", "../all"])).toMatchObject({
    stderr: expect.stringContaining("one' is still watched"),
  });
  expect([repo.read("../.gitconfig"), (await tryReel(two, ["watch", "status"])).code]).toEqual(["", 1]);
});

test("a repository that is copied, moved, or deleted and made again stays protected", async () => {
  const repo = await watched();
  repo.sh("git status; cp -a . ../copy; cp -a . ../spare; mv ../repo ../moved");
  const [copy, moved] = ["copy", "moved"].map((name) => new Scratch(repo.home, name));
  for (const other of [copy, moved]) await expectProtected(other);
  moved.sh("rm -rf ../copy; mv ../spare ../copy");
  await expectProtected(copy);
  expect(fs.existsSync(repo.root)).toBe(false);
});

test("a watcher that hangs is replaced, and the command is still protected", async () => {
  const repo = await watched();
  const pid = watcherPid(repo);
  process.kill(pid, "SIGSTOP");
  expect(await reel(repo, "status", "--porcelain")).toBe("");
  await expectProtected(repo);
  expect(isAlive(pid)).toBe(false);
});

test("when saving fails, git goes on after one line of warning", async () => {
  const repo = await watched();
  repo.sh("rm -r .git/reel/watch/versions; : >.git/reel/watch/versions");
  expectGitWorks(repo, /^warning: reel: this command may not be undoable: [^\n]*\n$/);
  repo.write({ f: "edit\n" });
  expect(await reel(repo, "watch", "status").catch(String)).toContain("Not protected");
});

test("an upgraded reel takes over, and with reel gone git goes on after one line of warning", async () => {
  const repo = smallRepo();
  stopWatcherAtEnd(repo);
  const installed = `${repo.home}/package/dist/js`;
  repo.sh(
    `mkdir ../package; cp -r '${dirname(REEL)}/..' ../package/dist; ln -s '${dirname(REEL)}/../../node_modules' ../package/`,
  );
  expect(repo.spawn("node", [`${installed}/reel.cjs`, "watch"]).code).toBe(0);
  const pid = watcherPid(repo);
  repo.sh(`cd ${installed}; cp watch.worker.cjs new; mv new watch.worker.cjs; cd -; git status`);
  await eventually(() => expect([isAlive(pid), isAlive(watcherPid(repo))]).toEqual([false, true]));
  await expectProtected(repo);

  await killWatcher(repo);
  repo.sh("rm -r ../package");
  repo.env.PATH = dirname(repo.sh("command -v git"));
  expectGitWorks(repo, /^warning: reel is not protecting this repository: it is no longer installed[^\n]*\n$/);
  fs.rmSync(watcherHome(repo), { recursive: true });
  expectGitWorks(repo, /^$/);
});
