// Peak memory of the built command on the largest input that it promises to handle. Needs git and GNU time.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const REEL = process.env.REEL_BENCH_COMMAND ?? fileURLToPath(new URL("../dist/js/reel.cjs", import.meta.url));
const FILE_BOUND_MB = 300;
const RENAME_BOUND_MB = 512;
const MARK = "the last bytes\n";
const TWINS = 50_000;
const HUGE_FILES = 3;

interface Row {
  readonly task: string;
  readonly seconds: number;
  readonly peakMB: number;
  readonly boundMB: number;
}

class Workspace {
  readonly root = fs.mkdtempSync(join(tmpdir(), "reel-memory-"));
  readonly rows: Row[] = [];

  run(program: string, args: readonly string[], input = ""): string {
    const identity = ["AUTHOR", "COMMITTER"].flatMap((role) => [
      [`GIT_${role}_NAME`, "Bench"],
      [`GIT_${role}_EMAIL`, "bench@example.com"],
    ]);
    const env = { PATH: process.env.PATH, GIT_CONFIG_NOSYSTEM: "1", ...Object.fromEntries(identity) };
    return execFileSync(program, args, { cwd: this.root, env, input, encoding: "latin1", maxBuffer: 1 << 28 });
  }

  measure(task: string, boundMB: number, ...args: string[]): string {
    const report = join(this.root, ".git/time");
    const output = this.run("/usr/bin/time", ["-f", "%e %M", "-o", report, process.execPath, REEL, ...args]);
    const [seconds = 0, kilobytes = 0] = fs.readFileSync(report, "latin1").split(" ").map(Number);
    const peakMB = Math.round((kilobytes * 1024) / 1e6);
    this.rows.push({ task, seconds, peakMB, boundMB });
    return output;
  }

  /** Zeros that take no room on disk, and then `ending`. */
  writeSparse(name: string, size: number, ending: string): void {
    const file = fs.openSync(join(this.root, name), "w");
    fs.writeSync(file, ending, size - ending.length);
    fs.closeSync(file);
  }

  /** Compares the last two commits, in which each file with a number in its name is renamed to the same number. */
  measureRenames(task: string, count: number): void {
    const output = this.measure(task, RENAME_BOUND_MB, "diff", "-M", "-l0", "--name-status", "main~", "main");
    assert.equal(output.match(/^R\d+\told-(\d+)\tnew-\1$/gm)?.length, count, `${task}: wrong pairs`);
  }
}

function largeFile(space: Workspace): void {
  const path = join(space.root, "large");
  fs.writeFileSync(join(space.root, ".gitattributes"), "* text=auto\n");
  space.writeSparse("large", 3e9, MARK);
  space.measure("add a 3 GB file", FILE_BOUND_MB, "add", "large");
  space.measure("commit it", FILE_BOUND_MB, "commit", "-qm", "large");
  fs.rmSync(path);
  space.measure("check it out", FILE_BOUND_MB, "checkout", "--", "large");
  assert.equal(fs.statSync(path).size, 3e9);
  assert.equal(
    space.run("git", ["hash-object", "--no-filters", "large"]),
    space.run("git", ["rev-parse", "HEAD:large"]),
  );
}

function nearIdenticalFiles(space: Workspace): void {
  const template = Array.from({ length: 30 }, (_, line) => `setting_${line} = default\n`).join("");
  const commit = (prefix: string, ending: string): string => {
    const files = Array.from({ length: TWINS }, (_, number) => {
      const text = `${template}name = instance ${number}\nport = ${number * 31}\n${ending}`;
      return `M 100644 inline ${prefix}-${number}\ndata ${text.length}\n${text}`;
    });
    return `commit refs/heads/main\ncommitter Bench <bench@example.com> 0 +0000\ndata 0\ndeleteall\n${files.sort().join("")}`;
  };
  space.run("git", ["fast-import", "--quiet"], commit("old", "") + commit("new", "enabled = yes\n"));
  space.measureRenames("renames among 50,000 near-identical files", TWINS);
}

function hugeFiles(space: Workspace): void {
  for (const prefix of ["old", "new"]) {
    for (let number = 0; number < HUGE_FILES; number++) {
      fs.rmSync(join(space.root, `old-${number}`), { force: true });
      space.writeSparse(`${prefix}-${number}`, (4 + number) * 1e8, `${prefix} ${MARK}`);
    }
    space.run(process.execPath, [REEL, "add", "-A"]);
    space.run(process.execPath, [REEL, "commit", "-qm", prefix]);
  }
  space.measureRenames("renames among 3 files of 400 to 600 MB", HUGE_FILES);
}

export function benchMemory(): void {
  console.log("Peak memory");
  for (const workload of [largeFile, nearIdenticalFiles, hugeFiles]) {
    const space = new Workspace();
    try {
      space.run("git", ["init", "-q", "-b", "main"]);
      workload(space);
    } finally {
      fs.rmSync(space.root, { recursive: true, force: true });
      console.table(space.rows);
    }
  }
}
