// A bare repository made by stock git, and places to work beside it.
import * as fs from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { numberedLines, Scratch, scratchRepo } from "../support/scratch.js";

/** `author` has two commits and a tag, all of which are in `origin`, the directory origin.git of `home`. */
export function team() {
  const author = scratchRepo();
  author.commit("first", { big: numberedLines(3000), f: "one\n" });
  author.git("tag", "-a", "-m", "one", "v1");
  author.commit("second", { f: "two\n" });
  author.git("clone", "-q", "--bare", "--template=", ".", "../origin.git");
  return { author, origin: new Scratch(author.home, "origin.git"), home: author.home };
}

/** An empty directory from which `server` can be reached. */
export function client(server, env = {}) {
  const repo = new Scratch();
  Object.assign(repo.env, server.env, env);
  return repo;
}

/** Adds `count` commits to `branch` in one process. */
export function grow(repo, branch, count, date) {
  const commit = (_, at) =>
    `commit refs/heads/${branch}\ncommitter T <t@example.com> ${date + at} +0000\ndata 0\n` +
    `${at === 0 ? `from refs/heads/${branch}^0\n` : ""}M 644 inline counter\ndata <<END\n${date + at}\nEND\n\n`;
  const { code, stderr } = repo.tryGit(["fast-import", "--quiet"], {
    input: Array.from({ length: count }, commit).join(""),
  });
  expect(code, stderr).toBe(0);
}

export function expectSound(...repos) {
  for (const repo of repos)
    expect(repo.tryGit(["fsck", "--strict", "--no-dangling"])).toMatchObject({ code: 0, stdout: "" });
}

/** The files below the Git directory that hold `text`. */
export function filesHolding(repo, text) {
  const directory = join(repo.root, ".git");
  const holds = (path) => fs.statSync(path).isFile() && fs.readFileSync(path).includes(text);
  return fs.readdirSync(directory, { recursive: true }).filter((name) => holds(join(directory, name)));
}
