// Runs reel in a scratch repository, and compares it with stock git in a twin.
import * as fs from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect } from "vitest";
import { fromText } from "../../src/bytes.js";
import { main } from "../../src/cli/main.js";
import { numberedLines, Scratch, scratchRepo, succeeded } from "./scratch.js";

/** The built executable, for tests that need a process of their own. */
export const REEL = fileURLToPath(new URL("../../dist/js/reel.js", import.meta.url));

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

/** HEAD, the refs and the index, as stock git sees them. */
export function projectionsOf(repo) {
  const refs = repo.git("for-each-ref", "--format=%(refname) %(objectname) %(symref)").split("\n");
  return {
    head: repo.read(".git/HEAD"),
    refs: refs.filter((line) => line !== "" && !line.startsWith("refs/reel/")),
    index: repo.git("ls-files", "--stage", "-v").split("\n"),
  };
}

function reflogsOf(repo) {
  const root = join(repo.root, ".git/logs");
  const names = fs.existsSync(root) ? fs.readdirSync(root, { recursive: true }) : [];
  const logs = names.filter((name) => !name.startsWith("refs/reel") && fs.statSync(join(root, name)).isFile());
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
    config: repo.read(".git/config").replace(/\[gc "refs\/reel\/\*"\]\n(\t.*\n)*/, ""),
  };
}

/** Two copies of one repository: stock git works in `expected`, reel in `actual`. */
export class Twins {
  constructor(original) {
    this.expected = original;
    this.actual = new Scratch();
    this.actual.env = { ...original.env, HOME: this.actual.home };
    original.spawn("cp", ["-a", `${original.home}/.`, this.actual.home]);
    // The copy has other inodes; without this, git would count every file in it as changed.
    this.actual.tryGit(["update-index", "-q", "--refresh"]);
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

  /** Runs one command in both, and checks that exit code, standard output and the repositories agree. */
  async run(args, { compare = ["stdout"], ...options } = {}) {
    const expected = this.expected.tryGit(args, options);
    const actual = await tryReel(this.actual, args, options);
    const label = `${args.join(" ")}\ngit: ${expected.stderr}\nreel: ${actual.stderr}`;
    expect(actual.code, label).toBe(expected.code);
    for (const stream of compare) {
      const asGit = (text) => text.replaceAll(this.actual.home, this.expected.home);
      expect(asGit(actual[stream]), label).toBe(expected[stream]);
    }
    expect(stateOf(this.actual), label).toEqual(stateOf(this.expected));
    return actual;
  }

  /** Checks that reel left a repository that is sound to git and to its own audit. */
  async verify() {
    const fsck = this.actual.tryGit(["fsck", "--strict", "--no-dangling"]);
    expect(fsck.code, fsck.stdout + fsck.stderr).toBe(0);
    await reel(this.actual, "replay");
  }
}

/** A repository on `main` with two commits, the second of which changes `f`, that tracks `f`, `d/g` and `e/h`. */
export function smallRepo() {
  const repo = scratchRepo();
  repo.commit("first", { f: "one\n", "d/g": numberedLines(20, "g"), "e/h": numberedLines(20, "h") });
  repo.commit("second", { f: "two\n" });
  return repo;
}

/** Twins of `smallRepo`, after `script` has run in it. */
export function smallTwins(script = ":") {
  const repo = smallRepo();
  repo.sh(script);
  return new Twins(repo);
}

/** The recorded operations, oldest first. */
export async function operationsOf(repo) {
  const lines = (await reel(repo, "ops", "--json")).split("\n");
  return lines.map((line) => JSON.parse(Buffer.from(line, "latin1").toString())).reverse();
}
