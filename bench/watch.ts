// What watching costs git and gains it, beside unwatched git in the same run.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { appendFileSync, copyFileSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { REEL } from "./linux/rows.js";
import { linuxRepository, VARIABLES } from "./linux/workloads.js";

const ROUNDS = 21;
const FILES = 50;
const IDLE_REPOSITORIES = 20;
const IDLE_SECONDS = 30;
/** Lets the watcher finish its look, as it would between a person's commands. */
const REST_MS = 300;

type Run = (cwd: string, command: readonly string[], variables?: NodeJS.ProcessEnv) => string;

/** Gives `bench` a home, and so a watcher, of its own. */
async function withWatcher(bench: (run: Run, home: string) => Promise<void>): Promise<void> {
  const home = mkdtempSync(join(tmpdir(), "reel-bench-"));
  const run: Run = (cwd, [program = "", ...args], variables) =>
    execFileSync(program, args, { cwd, env: { ...VARIABLES, HOME: home, ...variables }, encoding: "utf8" });
  try {
    await bench(run, home);
  } finally {
    rmSync(home, { recursive: true, force: true });
  }
}

/** The median time of each command. They take turns, and must all print the same. */
async function medians(prepare: () => void, commands: Record<string, () => string>): Promise<Record<string, number>> {
  const rows = Object.entries(commands).map(([name, command]) => ({ name, command, times: [] as number[] }));
  for (let round = 0; round < ROUNDS; round++) {
    prepare();
    const outputs = new Set<string>();
    for (const { command, times } of rows) {
      await sleep(REST_MS);
      const start = performance.now();
      outputs.add(command());
      times.push(performance.now() - start);
    }
    assert.equal(outputs.size, 1, [...outputs].join("\n"));
  }
  return Object.fromEntries(
    rows.map(({ name, times }) => [name, Number(times.sort((a, b) => a - b)[ROUNDS >> 1]?.toFixed(1))]),
  );
}

function smallRepository(run: Run, directory: string): string {
  mkdirSync(directory, { recursive: true });
  for (let file = 0; file < FILES; file++) appendFileSync(join(directory, `file${file}`), `${file}\n`);
  run(directory, ["sh", "-c", "git init -q -b main && git add . && git commit -qm Start"]);
  return directory;
}

/** From Linux's /proc: the watcher's resident size, and the processor time that it has had. */
function usageOf(home: string): { megabytes: number; ms: number } {
  const pid = Number.parseInt(readFileSync(join(home, ".local/state/reel/pid"), "utf8"), 10);
  const [user, system] = readFileSync(`/proc/${pid}/stat`, "utf8").split(") ")[1]?.split(" ").slice(11, 13) ?? [];
  const kibibytes = Number(/VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "utf8"))?.[1]);
  return { megabytes: Math.round((kibibytes * 1024) / 1e6), ms: (Number(user) + Number(system)) * 10 };
}

export function benchWatch(): Promise<void> {
  return withWatcher(async (run, home) => {
    const plain = smallRepository(run, join(home, "plain"));
    const all = Array.from({ length: IDLE_REPOSITORIES }, (_, n) => smallRepository(run, join(home, `watched/${n}`)));
    const [watched = ""] = all;
    run(home, [...REEL, "watch", "--under", "watched"]);
    try {
      const compare = (...args: string[]): Promise<Record<string, number>> =>
        medians(
          () => {
            for (const cwd of [plain, watched]) writeFileSync(join(cwd, "file0"), `${Math.random()}\n`);
          },
          { unwatched: () => run(plain, ["git", ...args]), watched: () => run(watched, ["git", ...args]) },
        );
      console.log(`Milliseconds in a repository of ${FILES} files, one of them edited`);
      console.table({ "git status": await compare("status"), "git reset --hard": await compare("reset", "--hard") });
      // V8 tidies its heap for a while after the last work.
      await sleep(IDLE_SECONDS * 1000);
      const before = usageOf(home);
      await sleep(IDLE_SECONDS * 1000);
      const { megabytes, ms } = usageOf(home);
      console.log(
        `${IDLE_REPOSITORIES} idle repositories: ${megabytes} MB, and ${ms - before.ms} ms of processor time in ${IDLE_SECONDS} s`,
      );
    } finally {
      run(home, [...REEL, "watch", "off", "--under", "watched"]);
    }
  });
}

/** Workload D. Unwatched git has an index of its own there, as it would take the watcher's token out of a shared one. */
export function benchWatchedLinux(): Promise<void> {
  return withWatcher(async (run, home) => {
    const linux = linuxRepository();
    const unwatched = ["git", "-c", "core.fsmonitor=false", "-c", "core.untrackedCache=false"];
    const index = { GIT_INDEX_FILE: join(home, "index") };
    copyFileSync(join(linux, ".git/index"), index.GIT_INDEX_FILE);
    run(linux, [...REEL, "watch"]);
    try {
      const times = await medians(() => appendFileSync(join(linux, "mm/slub.c"), "\n"), {
        "unwatched git": () => run(linux, [...unwatched, "status", "--short"], index),
        "watched git": () => run(linux, ["git", "status", "--short"]),
        "watched reel": () => run(linux, [...REEL, "status", "--short"]),
      });
      console.log(
        `Milliseconds for status in the Linux tree, one file edited; the watcher has ${usageOf(home).megabytes} MB`,
      );
      console.table(times);
    } finally {
      run(linux, [...REEL, "watch", "off"]);
      run(linux, [...unwatched, "checkout", "-q", "mm/slub.c"]);
    }
  });
}
