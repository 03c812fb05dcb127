import { readFileSync, statfsSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

/** Scratch repositories go in memory where there is room, and where hooks may run. */
function hasRoomInMemory(): boolean {
  try {
    const { bavail, bsize } = statfsSync("/dev/shm");
    return bavail * bsize > 4e9 && !/ \/dev\/shm .*noexec/.test(readFileSync("/proc/mounts", "utf8"));
  } catch {
    return false;
  }
}

export default defineConfig({
  resolve: { alias: { "git-reel": fileURLToPath(new URL("src/index.ts", import.meta.url)) } },
  oxc: { target: "node20" },
  test: {
    include: ["test/**/*.test.ts"],
    testTimeout: 120_000,
    isolate: false,
    maxWorkers: "100%",
    env: hasRoomInMemory() ? { TMPDIR: "/dev/shm" } : {},
  },
});
