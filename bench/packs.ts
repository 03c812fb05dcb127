// `repack -adf` and `clone` beside git's, on histories that step Linux from one release to a later one.
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { cpSync, existsSync, readdirSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { loadavg } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { type Measurement, measure } from "./linux/measure.js";
import { CACHE, linuxRepository, VARIABLES } from "./linux/workloads.js";

const REEL = [process.execPath, fileURLToPath(new URL("../dist/js/reel.cjs", import.meta.url))];
const SCRATCH = join(CACHE, "packs-scratch");
const CORE = ["block", "fs", "include", "kernel", "lib", "mm", "net"];

function git(cwd: string, args: string[], input?: string): string {
  return execFileSync("git", args, { cwd, env: VARIABLES, input, encoding: "latin1", maxBuffer: 1 << 28 });
}

/** A bare repository that starts with `paths` as in the old release, and updates one directory in each commit. */
function steppedHistory(name: string, paths: readonly string[]): string {
  const directory = join(CACHE, `packs-${name}.git`);
  if (existsSync(directory)) return directory;
  const linux = linuxRepository();
  const changes = (from: string, to: string): { path: string; command: string }[] =>
    [...git(linux, ["diff-tree", "-r", from, to, "--", ...paths]).matchAll(/^:\d+ (\d+) \w+ (\w+) (\w)\t(.*)$/gm)].map(
      ([, mode, oid, status, path = ""]) => ({
        path,
        command: status === "D" ? `D ${path}\n` : `M ${mode} ${oid} ${path}\n`,
      }),
    );
  const emptyTree = git(linux, ["hash-object", "-t", "tree", "--stdin"], "").trimEnd();
  const steps = new Map([["the old release", changes(emptyTree, "old").map(({ command }) => command)]]);
  for (const { path, command } of changes("old", "new")) {
    const parent = path.slice(0, path.lastIndexOf("/") + 1);
    if (!steps.get(parent)?.push(command)) steps.set(parent, [command]);
  }
  const commits = [...steps].map(
    ([subject, commands], step) =>
      `commit refs/heads/main\ncommitter Benchmark <benchmark@example.com> ${1700000000 + step} +0000\n` +
      `data <<END\nTake ${subject}\nEND\n${commands.join("")}\n`,
  );
  rmSync(SCRATCH, { recursive: true, force: true });
  git(CACHE, ["init", "-q", "--bare", "-b", "main", "--template=", SCRATCH]);
  const alternates = join(SCRATCH, "objects/info/alternates");
  writeFileSync(alternates, join(linux, ".git/objects"));
  git(SCRATCH, ["fast-import", "--quiet"], commits.join(""));
  git(SCRATCH, ["repack", "-adq", "--no-write-bitmap-index"]);
  rmSync(alternates);
  renameSync(SCRATCH, directory);
  return directory;
}

/** A digest of the ids that a repository holds, but for the empty tree, which reel's log adds. */
function contents(directory: string): Buffer {
  git(directory, ["fsck", "--connectivity-only", "--no-progress"]);
  const ids = git(directory, ["cat-file", "--batch-all-objects", "--batch-check=%(objectname)"]);
  return createHash("sha1").update(ids.replace("4b825dc642cb6eb9a060e54bf8d69288fbee4904\n", "")).digest();
}

function packedBytes(): number {
  const directory = join(SCRATCH, "objects/pack");
  const packs = readdirSync(directory).filter((name) => name.endsWith(".pack"));
  return packs.reduce((total, name) => total + statSync(join(directory, name)).size, 0);
}

/** Runs one command with each program, into the scratch repository, and prints their figures side by side. */
function compare(label: string, argsOf: (isGit: boolean) => string[], prepare: () => void): void {
  const [theirs, ours] = [["git"], REEL].map((program): Measurement & { bytes: number } => ({
    ...measure(CACHE, [...program, ...argsOf(program !== REEL)], { prepare, result: () => contents(SCRATCH) }),
    bytes: packedBytes(),
  }));
  if (!theirs || !ours?.output.equals(theirs.output)) throw new Error(`${label}: reel and git hold different objects`);
  const figures = ({ seconds, megabytes, bytes }: typeof ours): string =>
    `${seconds.toFixed(2)} s, ${megabytes.toFixed(0)} MB of memory, a pack of ${(bytes / 1e6).toFixed(2)} MB`;
  const [time, size] = [ours.seconds / theirs.seconds, ours.bytes / theirs.bytes];
  console.log(
    `${label} (load average ${loadavg()[0]?.toFixed(1)})\n  git:  ${figures(theirs)}\n  reel: ${figures(ours)}`,
  );
  console.log(`  ${time.toFixed(2)} times the time, ${size.toFixed(3)} times the size`);
}

function describe(directory: string): string {
  const count = /^in-pack: (\d+)/m.exec(git(directory, ["count-objects", "-v"]))?.[1];
  return `${count} objects in ${git(directory, ["rev-list", "--count", "main"]).trimEnd()} commits`;
}

function clear(): void {
  rmSync(SCRATCH, { recursive: true, force: true });
}

export function benchRepack(): void {
  const source = steppedHistory("core", CORE);
  const args = ["-C", SCRATCH, "repack", "-adfq", "--window=10", "--depth=50"];
  compare(
    `repack -adf, ${describe(source)}`,
    (isGit) => (isGit ? [...args, "--no-write-bitmap-index"] : args),
    () => {
      clear();
      cpSync(source, SCRATCH, { recursive: true });
    },
  );
  clear();
}

export function benchClone(): void {
  const source = steppedHistory("all", []);
  for (const [label, from] of Object.entries({
    "file://": [`file://${source}`],
    "--no-local": ["--no-local", source],
  })) {
    compare(`clone --bare ${label}, ${describe(source)}`, () => ["clone", "-q", "--bare", ...from, SCRATCH], clear);
  }
  clear();
}
