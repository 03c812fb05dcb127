// `log --oneline` over a long history, beside git. The goal is at most twice git's time.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { loadavg, tmpdir } from "node:os";
import { join, resolve } from "node:path";

const COMMITS = 100_000;
const RUNS = 3;

export function benchLog(): void {
  const reel = resolve(JSON.parse(readFileSync("package.json", "utf8")).bin.reel);
  const cwd = mkdtempSync(join(tmpdir(), "reel-bench-log-"));
  const run = (program: string, args: readonly string[], input?: string): Buffer =>
    execFileSync(program, args, { cwd, input, maxBuffer: 1 << 28 });
  try {
    const commits = Array.from({ length: COMMITS }, (_, number) => {
      const message = `Change number ${number}\n`;
      return `commit refs/heads/main\ncommitter Bench <bench@example.com> ${1_600_000_000 + number} +0000\ndata ${message.length}\n${message}\n`;
    });
    run("git", ["init", "-q", "-b", "main"]);
    run("git", ["fast-import", "--quiet"], commits.join(""));
    const time = (program: string, ...args: string[]): { output: Buffer; ms: number } => {
      const start = performance.now();
      return { output: run(program, [...args, "log", "--oneline"]), ms: performance.now() - start };
    };
    let [gitMs, reelMs] = [Infinity, Infinity];
    for (let round = 0; round < RUNS; round++) {
      const [theirs, ours] = [time("git"), time(process.execPath, reel)];
      assert(ours.output.equals(theirs.output), "the logs differ");
      [gitMs, reelMs] = [Math.min(gitMs, theirs.ms), Math.min(reelMs, ours.ms)];
    }
    console.log(`log --oneline, ${COMMITS} commits, best of ${RUNS}, load average ${loadavg()[0]?.toFixed(1)}`);
    console.log(
      `git ${gitMs.toFixed(0)} ms, reel ${reelMs.toFixed(0)} ms: ${(reelMs / gitMs).toFixed(2)} times (goal: 2)`,
    );
  } finally {
    rmSync(cwd, { recursive: true });
  }
}
