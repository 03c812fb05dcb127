// Runs reel in a scratch repository, and compares it with stock git in a twin.
import * as fs from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect } from "vitest";
import { fromText } from "../../src/bytes.js";
import { main } from "../../src/cli/main.js";
import { numberedLines, Scratch, scratchRepo, succeeded } from "./scratch.js";

/** The built executable, for tests that need a process of their own. */
export const REEL = fileURLToPath(new URL("../../dist/js/reel.cjs", import.meta.url));

/** Runs a reel command line inside this process, whatever its exit code. */
export async function tryReel(repo, args, { cwd = "", input = "", env = {}, isTerminal = false } = {}) {
  const output = { stdout: "", stderr: "" };
  const sink = (name) => ({ isTerminal, write: (data) => (output[name] += data.toString("latin1")) });
  const terminal = { stdout: sink("stdout"), stderr: sink("stderr"), readStdin: () => Buffer.from(input, "latin1") };
  const environment = repo.environment(cwd);
  const surroundings = {
    cwd: environment.cwd.replace(/\/$/, ""),
    variables: { ...environment.variables, ...env },
    onProgramOutput: terminal.stderr.write,
  };
  const code = await main(args.map(fromText), surroundings, terminal);
  expect(output.stderr).not.toContain("internal error");
  return { code, ...output };
}

/** Runs reel, which must succeed, and returns its output without the final line feed. */
export async function reel(repo, ...args) {
  return succeeded(`reel ${args.join(" ")}`, await tryReel(repo, args));
}

/** Every file, link and empty directory in the work tree. */
export function filesOf(repo, directory = "", files = {}) {
  const entries = fs.readdirSync(repo.path(directory), { encoding: "latin1", withFileTypes: true });
  if (entries.length === 0) files[`${directory}/`] = "directory";
  for (const entry of entries) {
    const path = join(directory, entry.name);
    if (entry.name === ".git") continue;
    if (entry.isDirectory()) filesOf(repo, path, files);
    else if (entry.isSymbolicLink()) files[path] = `link to ${fs.readlinkSync(repo.path(path), "latin1")}`;
    else files[path] = `${fs.statSync(repo.path(path)).mode & 0o100 ? "executable " : ""}${repo.read(path)}`;
  }
  return files;
}

function refsOf(repo) {
  const refs = new Map(
    [...(repo.read(".git/packed-refs") ?? "").matchAll(/^(\w{40}) (.+)$/gm)].map(([, id, name]) => [name, id]),
  );
  for (const [name, content] of Object.entries(filesOf(repo, ".git/refs"))) {
    if (!name.endsWith("/")) refs.set(name.slice(".git/".length), content.trim());
  }
  return [...refs]
    .filter(([name]) => !name.startsWith("refs/reel/"))
    .map((ref) => ref.join(" "))
    .sort();
}

/** HEAD, the refs, and the index as stock git sees it. */
export function projectionsOf(repo) {
  return { head: repo.read(".git/HEAD"), refs: refsOf(repo), index: repo.git("ls-files", "--stage", "-v").split("\n") };
}

function reflogsOf(repo) {
  const root = join(repo.root, ".git/logs");
  const names = fs.existsSync(root) ? fs.readdirSync(root, { recursive: true }) : [];
  const logs = names.filter((name) => name !== "reel-keep" && fs.statSync(join(root, name)).isFile());
  return Object.fromEntries(logs.map((name) => [name, fs.readFileSync(join(root, name), "latin1")]));
}

const STATE_FILES = ["ORIG_HEAD", "MERGE_HEAD", "MERGE_MSG", "SQUASH_MSG", "CHERRY_PICK_HEAD", "REVERT_HEAD"];

/** All that a twin run compares. */
export function stateOf(repo) {
  return {
    ...projectionsOf(repo),
    files: filesOf(repo),
    status: repo.git("--no-optional-locks", "status", "--porcelain", "--no-renames"),
    reflogs: reflogsOf(repo),
    stateFiles: Object.fromEntries(STATE_FILES.map((name) => [name, repo.read(`.git/${name}`)])),
    config: repo.read(".git/config").replace(/\[gc "reel-keep"\]\n(\t.*\n)*/, ""),
  };
}

const READ_ONLY = [
  "status",
  "diff",
  "log",
  "show",
  "blame",
  "describe",
  "rev-parse",
  "cat-file",
  "ls-files",
  "merge-base",
];

/** Everything below a directory, in memory. Copying this way spares a process. */
function captureFiles(directory, below = "") {
  const at = (name) => Buffer.from(join(directory, name), "latin1");
  return fs.readdirSync(at(below), "latin1").flatMap((entry) => {
    const name = join(below, entry);
    const stats = fs.lstatSync(at(name));
    if (stats.isDirectory()) return [{ name, stats }, ...captureFiles(directory, name)];
    return {
      name,
      stats,
      data: stats.isSymbolicLink() ? fs.readlinkSync(at(name), "buffer") : fs.readFileSync(at(name)),
    };
  });
}

function restoreFiles(repo, files) {
  for (const { name, stats, data } of files) {
    const path = Buffer.from(join(repo.home, name), "latin1");
    if (stats.isDirectory()) fs.mkdirSync(path, { recursive: true });
    else if (stats.isSymbolicLink()) fs.symlinkSync(data, path);
    else fs.writeFileSync(path, data, { mode: stats.mode });
    if (stats.isFile()) fs.utimesSync(path, stats.atime, stats.mtimeMs / 1000);
  }
  // The copy has other inodes; without this, git would count every file in it as changed.
  repo.tryGit(["update-index", "-q", "--refresh"]);
}

export function copyOf(original) {
  return new Twins(original).actual;
}

/** Parts a command from the exit code that it expects: `rm f => 1`. Without one, that is 0. */
export function withoutCode(words) {
  return words.at(-2) === "=>" ? [words.slice(0, -2), Number(words.at(-1))] : [words, 0];
}

/** Two copies of one repository: stock git works in `expected`, reel in `actual`. */
export class Twins {
  constructor(original) {
    this.expected = original;
    this.actual = new Scratch();
    this.actual.env = { ...original.env, HOME: this.actual.home };
    restoreFiles(this.actual, captureFiles(original.home));
    // Git 2.39 never creates a remote's HEAD in a fetch.
    Object.assign(this.actual.env, { GIT_CONFIG_PARAMETERS: "'fetch.followRemoteHEAD'='never'" });
  }

  /** Does the same to both, such as editing files. */
  both(action) {
    action(this.expected);
    action(this.actual);
  }

  write(files) {
    this.both((repo) => repo.write(files));
  }

  sh(script) {
    this.both((repo) => repo.sh(script));
  }

  /**
   * Runs one command in both, and checks that exit code, standard output and the repositories agree. A mistyped command
   * fails alike in both, so a failure must be stated: in the words (`=> 1`) or as `code`, which is "any" for a random one.
   */
  async run(words, { compare = ["stdout"], code = withoutCode(words)[1], ...options } = {}) {
    const [args] = withoutCode(words);
    const expected = this.expected.tryGit(args, options);
    const actual = await tryReel(this.actual, args, options);
    const label = `${args.join(" ")}\ngit: ${expected.stderr}\nreel: ${actual.stderr}`;
    if (code !== "any") expect(expected.code, `git's exit code for ${label}`).toBe(code);
    expect(actual.code, label).toBe(expected.code);
    for (const stream of compare) {
      const asGit = (text) => text.replaceAll(this.actual.home, this.expected.home);
      expect(asGit(actual[stream]), label).toBe(expected[stream]);
    }
    if (!READ_ONLY.includes(args[0])) expect(stateOf(this.actual), label).toEqual(stateOf(this.expected));
    return actual;
  }

  /** Checks that reel left a repository that is sound to git and to its own audit. */
  async verify() {
    const fsck = this.actual.tryGit(["fsck", "--strict", "--no-dangling"]);
    expect(fsck.code, fsck.stdout + fsck.stderr).toBe(0);
    await reel(this.actual, "replay");
  }
}

let smallFiles = null;

/** A repository on `main` with two commits, the second of which changes `f`, that tracks `f`, `d/g` and `e/h`. */
export function smallRepo() {
  if (!smallFiles) {
    const made = scratchRepo();
    made.commit("first", { f: "one\n", "d/g": numberedLines(20, "g"), "e/h": numberedLines(20, "h") });
    made.commit("second", { f: "two\n" });
    smallFiles = captureFiles(made.home);
  }
  const repo = new Scratch();
  restoreFiles(repo, smallFiles);
  return repo;
}

/** Twins of `smallRepo`, after `script` has run in it. */
export function smallTwins(script = ":") {
  const repo = smallRepo();
  if (script !== ":") repo.sh(script);
  return new Twins(repo);
}

/** The recorded operations, oldest first. */
export async function operationsOf(repo) {
  const lines = (await reel(repo, "ops", "--json")).split("\n");
  return lines.map((line) => JSON.parse(Buffer.from(line, "latin1").toString())).reverse();
}
