// Installs the package outside the checkout, from its tarball or with --git from this repository's URL, and uses it.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { pathToFileURL } from "node:url";

/** Enough for worker threads to join the search. */
const MOVED_FILES = 2500;
const USER_PROGRAM = `import { openRepository } from "git-reel";
const repo = await openRepository("work");
await repo.undo();
await repo.redo();
console.log((await repo.diff("HEAD~", "HEAD")).filter(({ kind }) => kind === "renamed").length);
await repo.close();
`;

const home = mkdtempSync(join(tmpdir(), "reel-package-"));
const work = join(home, "work");
const variables = {
  PATH: `${join(home, "node_modules/.bin")}${delimiter}${process.env.PATH}`,
  HOME: home,
  GIT_AUTHOR_NAME: "User",
  GIT_AUTHOR_EMAIL: "user@example.com",
  GIT_COMMITTER_NAME: "User",
  GIT_COMMITTER_EMAIL: "user@example.com",
};

function run(cwd: string, [program = "", ...args]: readonly string[], env: NodeJS.ProcessEnv = variables): string {
  return execFileSync(program, args, { cwd, env, encoding: "utf8", stdio: ["ignore", "pipe", "inherit"] }).trimEnd();
}

function install(): void {
  const tarball = (): string => {
    const listing = run(".", ["npm", "pack", "--silent", "--pack-destination", home], process.env);
    return join(home, listing.split("\n").at(-1) ?? "");
  };
  const source = process.argv.includes("--git") ? `git+${pathToFileURL(resolve("."))}` : tarball();
  writeFileSync(join(home, "package.json"), '{ "private": true, "type": "module" }');
  run(home, ["npm", "install", "--prefer-offline", "--no-audit", "--no-fund", source, "@types/node@20"], process.env);
}

function commitFiles(prefix: string, ending: string): void {
  rmSync(join(work, "files"), { recursive: true, force: true });
  mkdirSync(join(work, "files"));
  for (let file = 0; file < MOVED_FILES; file++) {
    const lines = Array.from({ length: 10 }, (_, line) => `file ${file}, line ${line}\n`);
    writeFileSync(join(work, "files", `${prefix}${file}`), lines.join("") + ending);
  }
  run(work, ["reel", "add", "-A"]);
  run(work, ["reel", "commit", "-qm", prefix]);
}

function checkExecutables(): void {
  run(home, ["reel", "init", "-q", "work"]);
  commitFiles("old", "");
  commitFiles("new", "edited\n");
  const renames = ["diff", "--name-status", "-M", "-l0", "HEAD~", "HEAD"];
  assert.equal(run(work, ["git", "reel", ...renames]), run(work, ["git", ...renames]));
  writeFileSync(join(work, "files/new0"), "precious");
  run(work, ["reel", "reset", "--hard"]);
  run(work, ["git", "reel", "undo"]);
  assert.equal(readFileSync(join(work, "files/new0"), "utf8"), "precious");
  run(work, ["reel", "replay", "--strict"]);

  const lesson = join(home, "lesson");
  mkdirSync(lesson);
  run(lesson, ["gitlet", "init"]);
  assert.match(run(lesson, ["gitlet", "log"]), /initial commit/);
}

function checkLibrary(): void {
  writeFileSync(join(home, "user.js"), USER_PROGRAM);
  assert.equal(run(home, [process.execPath, "user.js"]), `${MOVED_FILES}`);
  cpSync(join(home, "node_modules/git-reel/examples"), join(home, "examples"), { recursive: true });
  const compilerOptions = { strict: true, noEmit: true, module: "nodenext", target: "esnext", types: ["node"] };
  writeFileSync(join(home, "tsconfig.json"), JSON.stringify({ compilerOptions, include: ["examples"] }));
  execFileSync(resolve("node_modules/.bin/tsc"), ["-p", home], { stdio: "inherit" });
}

try {
  install();
  checkExecutables();
  checkLibrary();
  console.log("The installed package works.");
} finally {
  rmSync(home, { recursive: true, force: true });
}
