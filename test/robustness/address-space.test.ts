// Under `ulimit -v` the built command works or names the limit. Only Linux enforces one.
import { expect, test } from "vitest";
import { REEL, smallRepo } from "../support/reel.js";

const onLinux = test.runIf(process.platform === "linux");

function limited(repo, limit, ...args) {
  return repo.spawn("bash", ["-c", `ulimit -c 0 -t 20 -v ${limit}; exec "$@"`, "-", process.execPath, REEL, ...args]);
}

onLinux("a limit too low for a thread or for WebAssembly is named, and nothing changes", () => {
  const repo = smallRepo();
  const head = repo.git("rev-parse", "HEAD");
  for (const limit of [1_200_000, 4_000_000]) {
    for (const args of [["status"], ["ops"], ["reset", "--hard", "HEAD~"]]) {
      const { code, stderr } = limited(repo, limit, ...args);
      expect.soft([code, stderr]).toEqual([128, expect.stringContaining(`${limit} KiB on address space (ulimit -v)`)]);
    }
  }
  expect([repo.git("rev-parse", "HEAD"), repo.git("status", "--porcelain")]).toEqual([head, ""]);
});

onLinux("with room for one WebAssembly memory, work that threads would share is done without them", () => {
  const repo = smallRepo();
  const blob = repo.git("rev-parse", "HEAD:f");
  const input = Array.from({ length: 5000 }, (_, n) => `100644 ${blob}\tmany/${n % 50}/${n}\n`).join("");
  repo.spawn("git", ["update-index", "--index-info"], { input });
  repo.git("commit", "-m", "many");
  expect(limited(repo, 13_000_000, "reset", "--hard")).toMatchObject({ code: 0, stderr: "" });
  expect(repo.git("status", "--porcelain")).toBe("");
});
