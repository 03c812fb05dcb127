// Watched repositories. Each has a home of its own, and so a watcher of its own, which ends with the test.
import * as fs from "node:fs";
import { expect, onTestFinished } from "vitest";
import { filesOf, projectionsOf, reel, smallRepo } from "./reel.js";

export const watcherHome = (repo) => `${repo.home}/.local/state/reel`;

export function watcherPid(repo) {
  const path = `${watcherHome(repo)}/pid`;
  return fs.existsSync(path) ? Number.parseInt(fs.readFileSync(path, "latin1"), 10) : undefined;
}

export function isAlive(pid) {
  try {
    return !/\) Z /.test(fs.readFileSync(`/proc/${pid}/stat`, "latin1"));
  } catch {
    return false;
  }
}

export async function killWatcher(repo) {
  const pid = watcherPid(repo);
  if (!isAlive(pid)) return;
  process.kill(pid, "SIGKILL");
  await eventually(() => expect(isAlive(pid)).toBe(false));
}

/** Call before anything can start a watcher. It also checks that the watcher printed no error. */
export function stopWatcherAtEnd(repo) {
  onTestFinished(async () => {
    await killWatcher(repo);
    expect(repo.read("../.local/state/reel/errors") ?? "").toBe("");
  });
}

export async function watched(repo = smallRepo()) {
  stopWatcherAtEnd(repo);
  await reel(repo, "watch");
  return repo;
}

/** Repeats a check until the watcher has got there. */
export async function eventually(check, limitMs = 30_000) {
  for (const deadline = Date.now() + limitMs; ; await new Promise((resolve) => setTimeout(resolve, 20))) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
  }
}

const IN_PROGRESS = ["MERGE_HEAD", "CHERRY_PICK_HEAD", "REVERT_HEAD", "rebase-merge/done", "logs/refs/stash"];

/** Refs, index, files and work in progress. Like Git, undo knows nothing of empty directories. */
export function wholeState(repo) {
  return {
    ...projectionsOf(repo),
    files: Object.fromEntries(Object.entries(filesOf(repo)).filter(([name]) => !name.endsWith("/"))),
    inProgress: IN_PROGRESS.map((name) => repo.read(`.git/${name}`) || null),
  };
}

/** Checks that git and reel, asking the watcher, report what git does when it looks at every file. */
export async function expectTrueStatus(repo, label) {
  for (const options of [[], ["-uall", "--ignored"]]) {
    const status = ["status", "--porcelain", ...options];
    const expected = repo.git(
      "-c",
      "core.fsmonitor=false",
      "-c",
      "core.untrackedCache=false",
      "--no-optional-locks",
      ...status,
    );
    expect(repo.git(...status), label).toBe(expected);
    expect(await reel(repo, ...status), label).toBe(expected);
  }
}
