import { expect } from "vitest";
import { fromText } from "../../src/bytes.js";
import { main } from "../../src/gitlet/main.js";
import { filesOf, reel } from "../support/reel.js";
import { Scratch } from "../support/scratch.js";

export const IN_THE_WAY = "There is an untracked file in the way; delete it, or add and commit it first.";

/** A directory in which gitlet runs inside this process. */
export class Gitlet extends Scratch {
  async attempt(...args) {
    const output = { stdout: "", stderr: "" };
    const sink = (name) => ({ isTerminal: false, write: (data) => (output[name] += data.toString("latin1")) });
    const terminal = { stdout: sink("stdout"), stderr: sink("stderr") };
    return { code: await main(args.map(fromText), { cwd: this.root, variables: this.env }, terminal), ...output };
  }

  async run(...args) {
    const { stdout, ...rest } = await this.attempt(...args);
    expect(rest, args.join(" ")).toEqual({ code: 0, stderr: "" });
    return stdout;
  }

  /** Runs command lines that must print nothing. */
  async quietly(...lines) {
    for (const line of lines) expect(await this.run(...line.split(" ")), line).toBe("");
  }

  /** Checks the message, and that neither files, refs, index nor settings changed. */
  async refuses(line, message) {
    const state = () => Object.entries(filesOf(this)).filter(([name]) => !name.startsWith(".gitlet/reel/"));
    const kept = () => state().filter(([name]) => !name.startsWith(".gitlet/objects/"));
    const before = kept();
    expect(await this.run(...(Array.isArray(line) ? line : line.split(" "))), line).toBe(`${message}\n`);
    expect(kept(), line).toEqual(before);
  }

  /** Commits files, or for null their removal, and returns the commit's id. */
  async save(message, files) {
    this.write(files);
    for (const [name, content] of Object.entries(files))
      await this.quietly(`${content === null ? "rm" : "add"} ${name}`);
    expect(await this.run("commit", message)).toBe("");
    return this.head();
  }

  async head() {
    return /commit (\w+)/.exec(await this.run("log"))[1];
  }

  files() {
    return Object.fromEntries(Object.entries(filesOf(this)).filter(([name]) => !name.startsWith(".gitlet/")));
  }

  reel(...args) {
    return reel(this, "--git-dir", ".gitlet", ...args);
  }

  async verify() {
    const fsck = this.tryGit(["--git-dir", ".gitlet", "fsck", "--strict", "--no-dangling"]);
    expect(fsck).toMatchObject({ code: 0, stdout: "", stderr: "" });
    await this.reel("replay");
  }
}

export async function started(home, name) {
  const repo = new Gitlet(home, name);
  await repo.quietly("init");
  return repo;
}

export function statusText({ branches = ["*master"], staged = [], removed = [], modified = [], untracked = [] } = {}) {
  const sections = {
    Branches: branches,
    "Staged Files": staged,
    "Removed Files": removed,
    "Modifications Not Staged For Commit": modified,
    "Untracked Files": untracked,
  };
  return Object.entries(sections)
    .map(([title, lines]) => `${[`=== ${title} ===`, ...lines].join("\n")}\n\n`)
    .join("");
}
