// reel's lock among threads, and on file systems that lack what it would use.
import { once } from "node:events";
import { Worker } from "node:worker_threads";
import { expect, onTestFinished, test } from "vitest";
import { openGitRepo } from "../../src/git/repository.js";
import { withHistory } from "../../src/history/history.js";
import { expectSound, locksIn } from "../support/crash.js";
import { operationsOf, REEL, reel, smallRepo } from "../support/reel.js";

const LIBRARY = new URL("../../dist/js/index.js", import.meta.url).href;

/** Starts a thread that creates a branch through the built library, and reports the outcome. */
function branchInThread(repo, name) {
  const code = `import(${JSON.stringify(LIBRARY)})
    .then((reel) => reel.openRepository(${JSON.stringify(repo.root)}))
    .then((repo) => repo.createBranch(${JSON.stringify(name)}))
    .then(() => "done", (error) => error.code ?? error.message)
    .then((outcome) => require("node:worker_threads").parentPort.postMessage(outcome))`;
  const worker = new Worker(code, { eval: true, env: repo.env });
  onTestFinished(() => worker.terminate());
  return once(worker, "message").then(([outcome]) => outcome);
}

test("a second thread waits its turn, and does not let a third process in", async () => {
  const repo = smallRepo();
  repo.git("config", "reel.lockTimeout", "100");
  const opened = openGitRepo(repo.environment());
  await withHistory(opened, async () => {
    expect(await branchInThread(repo, "thread")).toBe("busy");
    expect(repo.spawn("node", [REEL, "branch", "process"]).stderr).toContain("another reel is working");
  });
  opened.close();
  repo.git("config", "reel.lockTimeout", "60000");
  expect(await Promise.all(["a", "b", "c"].map((name) => branchInThread(repo, name)))).toEqual(Array(3).fill("done"));
  expect(await operationsOf(repo)).toHaveLength(4);
  await expectSound(repo);
});

const SHIMS = {
  locks: `static int call(const char *name, int fd, int command, void *argument) {
      if (command == F_SETLK) { errno = ENOLCK; return -1; }
      return ((int (*)(int, int, void *))dlsym(RTLD_NEXT, name))(fd, command, argument);
    }
    #define WRAP(name) int name(int fd, int command, ...) { \\
      va_list rest; va_start(rest, command); return call(#name, fd, command, va_arg(rest, void *)); }
    WRAP(fcntl) WRAP(fcntl64)`,
  links: "int link(const char *from, const char *to) { errno = EPERM; return -1; }",
  syncs: `int fsync(int fd) {
      struct stat status;
      if (fstat(fd, &status) == 0 && S_ISDIR(status.st_mode)) { errno = EINVAL; return -1; }
      return 0;
    }`,
};

/** Runs the built command as if the file system lacked one feature. */
function runWithout(feature, repo, ...args) {
  const headers = ["dlfcn.h", "errno.h", "fcntl.h", "stdarg.h", "sys/stat.h"].map((name) => `#include <${name}>\n`);
  repo.write({ "../shim.c": `#define _GNU_SOURCE\n${headers.join("")}${SHIMS[feature]}\n` });
  repo.sh("cc -shared -fPIC -o ../shim.so ../shim.c");
  return repo.spawn("node", [REEL, ...args], { env: { LD_PRELOAD: `${repo.home}/shim.so` } });
}

test.each([
  ["locks", "file locks"],
  ["syncs", "directories that can be synced"],
])("a file system without %s is named as the cause, and nothing changes", async (feature, words) => {
  const repo = smallRepo();
  await reel(repo, "ops");
  repo.write({ f: "edit\n" });
  expect(runWithout(feature, repo, "reset", "--hard")).toMatchObject({
    code: 128,
    stderr: expect.stringContaining(`the log needs ${words}`),
  });
  expect(repo.read("f")).toBe("edit\n");
  expect(runWithout(feature, repo, "status", "-s")).toMatchObject({ code: 0, stdout: " M f\n" });
  await expectSound(repo);
});

test("reel works without hard links", async () => {
  const repo = smallRepo();
  repo.write({ f: "edit\n" });
  for (const command of [["reset", "--hard", "HEAD~"], ["undo"]])
    expect(runWithout("links", repo, ...command)).toMatchObject({ code: 0, stderr: "" });
  expect([repo.read("f"), locksIn(repo)]).toEqual(["edit\n", []]);
  await expectSound(repo);
});
