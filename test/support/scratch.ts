// Temporary repositories with a fixed identity and clock, and none of the machine's Git configuration.

import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { onTestFinished } from "vitest";
import { fromText } from "../../src/bytes.js";
import { launch } from "./launcher.js";

/** A directory that is removed when the current test ends. */
export function scratchDirectory() {
  const directory = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), "reel-test-")));
  onTestFinished(() => fs.rmSync(directory, { recursive: true, force: true }));
  return directory;
}

export function numberedLines(count, label = "line") {
  return Array.from({ length: count }, (_, index) => `${label} ${index + 1}\n`).join("");
}

/** Paths, file contents and output are byte strings here, as in the engine; arguments are text. */
export class Scratch {
  /** `home` holds the work tree, `repo`, and has room for other files beside it. */
  constructor(home = scratchDirectory(), name = "repo") {
    this.home = home;
    this.root = join(home, name);
    fs.mkdirSync(this.root, { recursive: true });
    this.env = {
      PATH: process.env.PATH,
      HOME: home,
      TZ: "UTC",
      LC_ALL: "C",
      GIT_CONFIG_NOSYSTEM: "1",
      GIT_EDITOR: "true",
      GIT_AUTHOR_NAME: "Test Author",
      GIT_AUTHOR_EMAIL: "author@example.com",
      GIT_AUTHOR_DATE: "1700000000 +0100",
      GIT_COMMITTER_NAME: "Test Committer",
      GIT_COMMITTER_EMAIL: "committer@example.com",
      GIT_COMMITTER_DATE: "1700000000 +0100",
    };
  }

  /** Moves the clock on, for tests in which the order of commits matters. */
  tick(seconds = 60) {
    const date = `${Number.parseInt(this.env.GIT_COMMITTER_DATE, 10) + seconds} +0100`;
    Object.assign(this.env, { GIT_AUTHOR_DATE: date, GIT_COMMITTER_DATE: date });
  }

  /** This repository's surroundings, as the engine takes them. Warnings gather in `warnings`. */
  environment(directory = "") {
    const variables = Object.fromEntries(
      Object.entries(this.env).map(([name, value]) => [name, value === undefined ? value : fromText(value)]),
    );
    const warnings = [];
    const warn = (message) => warnings.push(message);
    return { cwd: join(this.root, directory), variables, settings: [], warn, warnings, onProgramOutput: () => {} };
  }

  spawn(program, args, { cwd = "", input, env } = {}) {
    return launch(program, args, { cwd: join(this.root, cwd), env: { ...this.env, ...env }, input });
  }

  /** Runs stock git, whatever its exit code. */
  tryGit(args, options) {
    return this.spawn("git", args, options);
  }

  /** Runs stock git, which must succeed, and returns its output without the final line feed. */
  git(...args) {
    return succeeded(`git ${args.join(" ")}`, this.tryGit(args));
  }

  sh(script) {
    return succeeded(script, this.spawn("bash", ["-ec", script]));
  }

  path(file) {
    return Buffer.from(join(this.root, file), "latin1");
  }

  /** Writes files; null removes one. */
  write(files) {
    for (const [file, content] of Object.entries(files)) {
      if (content === null) {
        fs.rmSync(this.path(file), { recursive: true, force: true });
      } else {
        fs.mkdirSync(this.path(dirname(file)), { recursive: true });
        fs.writeFileSync(this.path(file), content, "latin1");
      }
    }
  }

  /** A file's content, or null if there is none. */
  read(file) {
    return fs.existsSync(this.path(file)) ? fs.readFileSync(this.path(file), "latin1") : null;
  }

  /** Writes files, commits everything with stock git, and returns the commit's id. */
  commit(message, files = {}) {
    this.write(files);
    this.git("add", "-A");
    this.git("commit", "-q", "--allow-empty", "-m", message);
    return this.git("rev-parse", "HEAD");
  }
}

export function succeeded(command, { code, stdout, stderr }) {
  if (code !== 0) throw new Error(`${command} exited with ${code}:\n${stdout}${stderr}`);
  return stdout.replace(/\n$/, "");
}

/** An empty repository on `main`, made by stock git. */
export function scratchRepo() {
  const repo = new Scratch();
  repo.git("init", "-q", "-b", "main", "--template=");
  return repo;
}
