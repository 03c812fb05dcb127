import * as fs from "node:fs";
import { expect, test } from "vitest";
import { observeChanges } from "../../src/system/disk.js";
import { crashAt } from "../support/crash.js";
import { executable, importHistories, symlink } from "../support/histories.js";
import { reel, tryReel } from "../support/reel.js";
import { scratchRepo } from "../support/scratch.js";

const COUNT = 1200;

/** `new` starts with enough content that the rest is not read ahead, and so is written in bulk. */
function largeRepo() {
  const many = (directory) =>
    Object.fromEntries(Array.from({ length: COUNT }, (_, n) => [`${directory}/${n % 7}/${n}`, `${directory} ${n}\n`]));
  const filler = "x".repeat(1 << 20);
  const files = {
    ...Object.fromEntries(Array.from({ length: 64 }, (_, n) => [`a/${n}`, filler])),
    ...many("new"),
    ".gitattributes": "*.bat eol=crlf\n",
    "z/caf\xe9": "",
    "z/huge": filler.repeat(17),
    "z/link": symlink("tool"),
    "z/run.bat": "one\n",
    "z/tool": executable("true\n"),
  };
  const repo = scratchRepo();
  importHistories(repo, {
    "": [
      { name: "old", parents: [], files: many("old") },
      { name: "new", parents: ["old"], files },
    ],
  });
  repo.git("checkout", "-q", "old");
  return repo;
}

test("a large checkout writes every kind of file, with stat data that git trusts", async () => {
  const repo = largeRepo();
  await reel(repo, "checkout", "new");
  expect(repo.git("diff-files", "--name-only")).toBe("");
  expect(repo.read("z/run.bat")).toBe("one\r\n");
  // Without an index, git must read every file.
  expect(repo.sh("rm .git/index; git reset -q; git status --porcelain")).toBe("");
  expect(fs.existsSync(repo.path("old"))).toBe(false);
});

test("a large checkout leaves alone what another program writes meanwhile", async () => {
  const repo = largeRepo();
  const theirs = { "old/3/500": "edited meanwhile\n", "new/3/500": "created meanwhile\n" };
  observeChanges((action) => action === "append-log" && repo.read(".git/index.lock") !== null && repo.write(theirs));
  const { stderr } = await tryReel(repo, ["checkout", "new"]).finally(() => observeChanges(undefined));
  for (const [path, content] of Object.entries(theirs)) {
    expect(repo.read(path)).toBe(content);
    expect(stderr).toContain(`'${path}' was changed by another program`);
  }
  expect(repo.git("status", "--porcelain")).toBe(" M new/3/500\n?? old/");
});

test("the next command finishes a large checkout that died among its removals", async () => {
  const repo = largeRepo();
  let removals = 0;
  const isMidway = (action, path) => action === "remove" && path.includes("/old/") && ++removals === 100;
  expect(await crashAt(isMidway, () => tryReel(repo, ["checkout", "new"]))).toBe(true);
  expect(await reel(repo, "status", "--porcelain")).toBe("");
  expect(repo.git("status", "--porcelain", "--branch")).toBe("## new");
});
