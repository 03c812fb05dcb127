// What an everyday command costs in a small repository, over Node's own start, beside git and isomorphic-git.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { appendFileSync, mkdtempSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { REEL } from "./linux/rows.js";
import { VARIABLES } from "./linux/workloads.js";

const FILES = 50;
const ROUNDS = 21;
const ISOMORPHIC = `const git = require(${JSON.stringify(createRequire(import.meta.url).resolve("isomorphic-git"))}), fs = require("fs");`;
const ISOMORPHIC_STATUS = `${ISOMORPHIC} git.statusMatrix({ fs, dir: "." }).then((rows) => {
  for (const [path, head, work, stage] of rows) if (head !== work) console.log((work === stage ? "M  " : " M ") + path);
});`;

const COMMANDS: readonly (readonly [string, string, readonly string[]])[] = [
  ["start", "node", [process.execPath, "-e", "0"]],
  ["status", "git", ["git", "status", "--short"]],
  ["status", "reel", [...REEL, "status", "--short"]],
  ["status", "isomorphic-git", [process.execPath, "-e", ISOMORPHIC_STATUS]],
  ["add", "git", ["git", "add", "file0"]],
  ["add", "reel", [...REEL, "add", "file0"]],
  ["add", "isomorphic-git", [process.execPath, "-e", `${ISOMORPHIC} git.add({ fs, dir: ".", filepath: "file0" });`]],
];

function run(cwd: string, [program = "", ...args]: readonly string[]): string {
  return execFileSync(program, args, { cwd, env: VARIABLES, encoding: "utf8" });
}

function timeOnce(cwd: string, work: string, command: readonly string[]): number {
  appendFileSync(join(cwd, "file0"), "more\n");
  const start = performance.now();
  const output = run(cwd, command);
  const time = performance.now() - start;
  if (work === "status") assert.equal(output, " M file0\n");
  if (work === "add") assert.equal(run(cwd, ["git", "status", "--short"]), "M  file0\n");
  return time;
}

/** The programs take turns, each in a repository of its own, so that a busy machine slows all alike. */
function medianTimes(): { work: string; program: string; ms: number }[] {
  const top = mkdtempSync(join(tmpdir(), "reel-bench-"));
  try {
    const rows = COMMANDS.map(([work, program, command]) => {
      const cwd = mkdtempSync(join(top, work));
      for (let file = 0; file < FILES; file++) appendFileSync(join(cwd, `file${file}`), `${file}\n`);
      run(cwd, ["sh", "-c", "git init -q && git add . && git commit -qm Start"]);
      return { work, program, command, cwd, times: [] as number[] };
    });
    for (let round = 0; round < ROUNDS; round++)
      for (const { work, command, cwd, times } of rows) times.push(timeOnce(cwd, work, command));
    return rows.map(({ work, program, times }) => ({
      work,
      program,
      ms: times.sort((a, b) => a - b)[ROUNDS >> 1] ?? Number.NaN,
    }));
  } finally {
    rmSync(top, { recursive: true, force: true });
  }
}

export function benchStart(): void {
  const times = medianTimes();
  const bare = times[0]?.ms ?? Number.NaN;
  console.log(`Whole processes in a repository of ${FILES} files`);
  console.table(
    times.map(({ work, program, ms }) => ({
      work,
      program,
      ms: Math.round(ms),
      ...(program === "git" ? {} : { "over node": Math.round(ms - bare) }),
    })),
  );
}
