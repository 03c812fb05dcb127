// Builds the repositories of docs/performance.md with stock git, from Debian's Linux source packages.
import { execFileSync } from "node:child_process";
import { appendFileSync, existsSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

export const CACHE = process.env.REEL_LINUX_DIR ?? join(tmpdir(), "reel-linux");
const LINUX = join(CACHE, "linux");
const TOPIC_COMMITS = 35;

/** Fixed dates and no settings from this machine. NODE_EXTRA_CA_CERTS, which slows Node's start, stays out too. */
export const VARIABLES: NodeJS.ProcessEnv = {
  PATH: process.env.PATH,
  HOME: CACHE,
  LC_ALL: "C",
  GIT_CONFIG_NOSYSTEM: "1",
  GIT_AUTHOR_NAME: "Benchmark",
  GIT_AUTHOR_EMAIL: "benchmark@example.com",
  GIT_AUTHOR_DATE: "1700000000 +0000",
  GIT_COMMITTER_NAME: "Benchmark",
  GIT_COMMITTER_EMAIL: "benchmark@example.com",
  GIT_COMMITTER_DATE: "1700000000 +0000",
};

export function git(cwd: string, args: string[], input?: string | Buffer, variables: NodeJS.ProcessEnv = {}): string {
  const env = { ...VARIABLES, ...variables };
  return execFileSync("git", args, { cwd, env, input, encoding: "utf8", maxBuffer: 1 << 28 }).trimEnd();
}

/** Runs a stage unless an earlier run finished it. A stage must cope with what an interrupted run left. */
function once(stage: string, build: () => void): void {
  const marker = join(CACHE, `${stage}.done`);
  if (existsSync(marker)) return;
  console.error(`Building ${stage} in ${CACHE}`);
  mkdirSync(CACHE, { recursive: true });
  build();
  writeFileSync(marker, "");
}

function createRepository(directory: string): void {
  rmSync(directory, { recursive: true, force: true });
  git(CACHE, ["init", "-q", "-b", "main", "--template=", directory]);
  git(directory, ["config", "gc.auto", "0"]);
}

/** Commits `entries`, which are lines for `git update-index --index-info`, without touching the real index. */
function commitEntries(message: string, entries: string[], parent?: string): string {
  const index = { GIT_INDEX_FILE: join(CACHE, "scratch-index") };
  rmSync(index.GIT_INDEX_FILE, { force: true });
  git(LINUX, ["update-index", "--index-info"], `${entries.sort(byPath).join("\n")}\n`, index);
  const tree = git(LINUX, ["write-tree"], undefined, index);
  return git(LINUX, ["commit-tree", "-m", message, ...(parent ? ["-p", parent] : []), tree]);
}

function byPath(a: string, b: string): number {
  return a.slice(a.indexOf("\t")) < b.slice(b.indexOf("\t")) ? -1 : 1;
}

/** Replaces the work tree with a release, and stages it. */
function stageRelease(version: string, arrange?: () => void): void {
  const archive = `/usr/src/linux-source-${version}.tar.xz`;
  if (!existsSync(archive)) throw new Error(`${archive} is missing: install the package linux-source-${version}`);
  git(LINUX, ["rm", "-rqf", "--ignore-unmatch", "."]);
  execFileSync("tar", ["-xf", archive, "--strip-components=1"], { cwd: LINUX });
  // Debian's packaging ignores every top-level entry, which would spare `status` its search for untracked files.
  execFileSync("sed", ["-i", "\\|^/\\*$|d", ".gitignore"], { cwd: LINUX });
  arrange?.();
  // These loose objects are compressed later, when they are packed.
  git(LINUX, ["-c", "core.looseCompression=0", "add", "-Af"]);
}

/** The branch `topic`, on 6.1: small edits to files in drivers/hwmon that 6.12 still has, and one new file. */
function commitTopic(directory: string): void {
  const renamed = git(directory, [
    "diff",
    "--name-status",
    "-M80%",
    "--diff-filter=R",
    "old",
    "new",
    "--",
    "*/hwmon/*.c",
  ]);
  const files = renamed.match(/(?<=\t)drivers\/hwmon\/(?:ad|lm)\w+\.c(?=\t)/g) ?? [];
  git(directory, ["checkout", "-qf", "-B", "topic", "old"]);
  for (const [number, existing] of files.slice(0, TOPIC_COMMITS).entries()) {
    const file = number === TOPIC_COMMITS >> 1 ? "drivers/hwmon/backport.c" : existing;
    if (file === existing)
      execFileSync("sed", ["-i", `1a /* Backported change ${number}. */`, file], { cwd: directory });
    else appendFileSync(join(directory, file), "/* A driver that only the topic has. */\n");
    git(directory, ["add", file]);
    git(directory, ["commit", "-qm", `Change ${file}`]);
  }
  git(directory, ["tag", "backports"]);
}

function importReleases(): void {
  once("releases", () => {
    createRepository(LINUX);
    stageRelease("6.1");
    git(LINUX, ["commit", "-qm", "Linux 6.1"]);
    git(LINUX, ["tag", "old"]);
    stageRelease("6.12", () => execFileSync("mv", ["drivers", "devices"], { cwd: LINUX }));
    git(LINUX, ["commit", "-qm", "Linux 6.12, with drivers/ renamed"]);
    git(LINUX, ["tag", "new"]);
  });
}

/** Workloads B and D. The tag `old` is 6.1; `new` is 6.12 with drivers/ renamed, and is checked out as `main`. */
export function linuxRepository(): string {
  importReleases();
  once("linux", () => {
    git(LINUX, ["repack", "-adq"]);
    git(LINUX, ["update-index", "--refresh"]);
  });
  return LINUX;
}

/** Workload A: from the tag `old` to `new`, `count` drivers change, and each gets a new directory and base name. */
export function renamedDriversRepository(count: number): string {
  const directory = join(CACHE, `drivers-${count}`);
  importReleases();
  once(`drivers-${count}`, () => {
    const changed = git(LINUX, ["diff-tree", "-r", "--diff-filter=M", "old:drivers", "new:devices"]).split("\n");
    const before: string[] = [];
    const after: string[] = [];
    for (let number = 0; number < count; number++) {
      const line = changed[Math.floor((number * changed.length) / count)] ?? "";
      const [oldMode, newMode, oldId, newId, , path] = line.slice(1).split(/[ \t]/);
      before.push(`${oldMode} ${oldId}\tdrivers/${path}`);
      after.push(`${newMode} ${newId}\tmoved/part${number % 97}/file${number}.c`);
    }
    const old = commitEntries("Drivers of 6.1", before);
    const renamed = commitEntries("The same drivers in 6.12, renamed", after, old);
    createRepository(directory);
    const pack = join(directory, ".git/objects/pack/pack");
    git(LINUX, ["pack-objects", "-q", "--revs", "--delta-base-offset", "--no-reuse-delta", pack], `${renamed}\n`);
    git(directory, ["tag", "old", old]);
    git(directory, ["tag", "new", renamed]);
    git(directory, ["update-ref", "HEAD", renamed]);
  });
  return directory;
}

/** Workload C changes its repository, so it runs in a clone that borrows the objects. */
export function backportRepository(): string {
  const directory = join(CACHE, "backport");
  linuxRepository();
  once("backport", () => {
    rmSync(directory, { recursive: true, force: true });
    git(CACHE, ["clone", "-qn", "--shared", "--template=", LINUX, directory]);
    git(directory, ["config", "gc.auto", "0"]);
    git(directory, ["config", "merge.directoryRenames", "true"]);
    commitTopic(directory);
  });
  return directory;
}

/** Puts the clone back, with `branch` checked out, no log, and an index that is old enough to be trusted. */
export function resetBackport(directory: string, branch: "main" | "topic"): void {
  rmSync(join(directory, ".git/reel"), { recursive: true, force: true });
  const starts = { main: "new", topic: "backports" };
  git(directory, ["checkout", "-qf", "-B", branch, starts[branch]]);
  const other = branch === "main" ? "topic" : "main";
  git(directory, ["branch", "-qf", other, starts[other]]);
  execFileSync("sh", ["-c", "sync; sleep 1"]);
  git(directory, ["update-index", "--refresh", "--force-write-index"]);
}

/** Workload E: the files of 6.12, which no repository holds yet. */
export function unversionedTree(): string {
  const directory = join(CACHE, "import");
  linuxRepository();
  once("import", () => git(LINUX, ["checkout-index", "-af", `--prefix=${directory}/`]));
  return directory;
}

export function resetImport(directory: string): void {
  rmSync(join(directory, ".git"), { recursive: true, force: true });
  git(directory, ["init", "-q", "-b", "main", "--template="]);
  git(directory, ["config", "gc.auto", "0"]);
  execFileSync("sync");
}

export function headOf(directory: string): Buffer {
  return Buffer.from(git(directory, ["rev-parse", "HEAD"]) + git(directory, ["status", "--porcelain"]));
}
