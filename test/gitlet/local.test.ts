import * as fs from "node:fs";
import { expect, test } from "vitest";
import { fromText } from "../../src/bytes.js";
import { operationsOf, REEL, tryReel } from "../support/reel.js";
import { Gitlet, IN_THE_WAY, started, statusText } from "./support.js";

test("the checks that every command makes come in order", async () => {
  const repo = new Gitlet();
  await repo.refuses([], "Please enter a command.");
  await repo.refuses("toString", "No command with that name exists.");
  const malformed = [
    "init x",
    "add",
    "commit",
    "log x",
    "checkout",
    "checkout a b",
    "checkout a ++ b",
    "checkout a b -- c",
  ];
  for (const line of [
    ...malformed,
    "branch a..b",
    `branch ${"x".repeat(300)}`,
    "add-remote a:b p",
    "push r a~",
    "pull r",
  ])
    await repo.refuses(line, "Incorrect operands.");
  for (const line of [["status"], ["commit", ""]]) await repo.refuses(line, "Not in an initialized Gitlet directory.");
  await repo.quietly("init");
  await repo.refuses("init", "A Gitlet version-control system already exists in the current directory.");
  await new Gitlet(repo.root, "below").refuses("log", "Not in an initialized Gitlet directory.");
  repo.write({ ".gitlet/index": "damaged" });
  expect(await repo.attempt("status")).toMatchObject({
    code: 128,
    stdout: "",
    stderr: expect.stringMatching(/^fatal: /),
  });
});

test("staging, committing and status", async () => {
  const repo = await started();
  await repo.save("one", { a: "a", b: "b", c: "c", d: "d", e: "e" });
  repo.write({ "sub/x": "x" });
  fs.symlinkSync("a", repo.path("link"));
  for (const name of ["none", "sub", "sub/x", "link", ".gitlet"])
    await repo.refuses(`add ${name}`, "File does not exist.");
  await repo.refuses("rm none", "No reason to remove the file.");
  await repo.refuses(["commit", " \t"], "Please enter a commit message.");
  repo.write({ a: "changed" });
  await repo.quietly("add a", "rm b");
  repo.write({ a: "a", b: "b" });
  fs.chmodSync(repo.path("a"), 0o755);
  await repo.quietly("add a", "add b");
  await repo.refuses("commit empty", "No changes added to the commit.");

  const [astral, wide] = ["\u{1f600}", "\uff21"].map(fromText);
  repo.write({ a: "A", c: null, n: "n", m: "m", Z: "z", [wide]: "", [astral]: "" });
  await repo.refuses("add c", "File does not exist.");
  await repo.quietly("add n", "add m", "add Z", "rm Z", "rm d", "rm e", "branch Zed", "branch other");
  repo.write({ d: "again", n: "N", m: null });
  expect(await repo.run("status")).toBe(
    statusText({
      branches: ["Zed", "*master", "other"],
      staged: ["m", "n"],
      removed: ["d", "e"],
      modified: ["a (modified)", "c (deleted)", "m (deleted)", "n (modified)"],
      untracked: ["Z", "d", astral, wide],
    }),
  );
  await repo.quietly("commit two", "checkout -- n", "checkout -- m");
  expect(repo.files()).toMatchObject({ n: "n", m: "m", d: "again" });
  await repo.refuses("checkout -- d", "File does not exist in that commit.");
  await repo.verify();
});

test("branches, reset, and commits that no branch reaches", async () => {
  const repo = await started();
  const root = await repo.head();
  const rootEntry = (date) => `===\ncommit ${root}\nDate: ${date}\ninitial commit\n\n`;
  expect(await repo.run("log")).toBe(rootEntry("Thu Jan 1 00:00:00 1970 +0000"));
  repo.env.TZ = "America/Los_Angeles";
  expect(await repo.run("log")).toBe(rootEntry("Wed Dec 31 16:00:00 1969 -0800"));
  const first = await repo.save("same", { f: "1" });
  await repo.quietly("branch side");
  await repo.refuses("branch side", "A branch with that name already exists.");
  await repo.refuses("branch side/x", "Incorrect operands.");
  await repo.refuses("checkout none", "No such branch exists.");
  await repo.refuses("checkout master", "No need to checkout the current branch.");
  await repo.refuses("rm-branch none", "A branch with that name does not exist.");
  await repo.refuses("rm-branch master", "Cannot remove the current branch.");
  const second = await repo.save("same", { f: "2", g: "g" });
  const third = await repo.save("# two\n\nlines ", { h: "h" });
  const fullLog = await repo.run("log");

  await repo.quietly("rm g");
  repo.write({ g: "g" });
  await repo.refuses("checkout side", IN_THE_WAY);
  repo.write({ g: null, f: "edit", staged: "s" });
  await repo.quietly("add staged", "checkout side");
  expect(repo.files()).toEqual({ f: "1", staged: "s" });
  expect(await repo.run("status")).toBe(statusText({ branches: ["master", "*side"], untracked: ["staged"] }));
  await repo.quietly("rm-branch master");
  const entries = (text) => text.split("===\n").sort();
  expect(entries(await repo.run("global-log"))).toEqual(entries(fullLog));
  expect((await repo.run("find", "same")).split("\n").sort()).toEqual(["", first, second].sort());
  expect(await repo.run("find", "# two\n\nlines ")).toBe(`${third}\n`);
  await repo.refuses("find sam", "Found no commit with that message.");
  const blob = repo.git("hash-object", "f");
  for (const id of ["", "side", blob, `${third}0`]) await repo.refuses(["reset", id], "No commit with that id exists.");
  await repo.refuses("checkout zz -- f", "No commit with that id exists.");
  await repo.refuses(`checkout ${first} -- g`, "File does not exist in that commit.");
  for (const obstacle of ["g", "g/inner"]) {
    repo.write({ [obstacle]: "g" });
    await repo.refuses(`reset ${second}`, IN_THE_WAY);
    repo.write({ g: null });
  }
  await repo.quietly(`checkout ${second.slice(0, 8)} -- f`);
  expect(repo.read("f")).toBe("2");
  await repo.quietly(`reset ${third.slice(0, 8)}`);
  expect(await repo.run("log")).toBe(fullLog);
  expect(repo.files()).toEqual({ f: "2", g: "g", h: "h", staged: "s" });

  const ids = [root, first, second, third];
  const shared = () => ids.find((id) => ids.some((other) => other !== id && other[0] === id[0]));
  while (!shared()) ids.push(await repo.save("more", { f: `${ids.length}` }));
  await repo.refuses(`reset ${shared()[0]}`, "No commit with that id exists.");
  await repo.verify();
});

test("Git's settings, attributes, ignore files, hooks and variables have no effect", async () => {
  const repo = new Gitlet();
  repo.write({ "../.gitconfig": "[broken", ".gitignore": "*\n", ".gitattributes": "* text eol=crlf ident\n" });
  Object.assign(repo.env, { TZ: "Asia/Tokyo", GIT_DIR: "elsewhere", GIT_INDEX_FILE: "index", GIT_CONFIG_COUNT: "x" });
  await repo.quietly("init");
  expect(await repo.head()).toBe(await (await started()).head());
  fs.writeFileSync(repo.path(".gitlet/hooks/reference-transaction"), "#!/bin/sh\nexit 1\n", { mode: 0o755 });
  const content = "a\r\nb\n$Id: x $\xff";
  await repo.save("raw", { f: content });
  repo.write({ f: null });
  await repo.quietly("checkout -- f");
  expect(repo.read("f")).toBe(content);
  expect(await repo.run("status")).toBe(statusText({ untracked: [".gitattributes", ".gitignore"] }));
});

test("reel undoes each command, files included", async () => {
  const repo = await started();
  const first = await repo.save("one", { f: "1" });
  await repo.quietly("branch side", "checkout side");
  await repo.save("side", { f: "side", s: "s" });
  await repo.quietly("checkout master");
  await repo.save("two", { f: "2", g: "g" });
  const state = async () => [
    repo.files(),
    await repo.run("status"),
    await repo.run("log"),
    repo.read(".gitlet/config"),
  ];
  const undoes = async (line) => {
    const before = await state();
    await repo.run(...line.split(" "));
    expect(await state(), line).not.toEqual(before);
    await repo.reel("undo");
    expect(await state(), line).toEqual(before);
  };
  await undoes("merge side");
  repo.write({ f: "never staged\r\n" });
  const lines = ["add f", "rm f", "checkout -- f", "checkout side", `reset ${first}`, "branch b", "rm-branch side"];
  for (const line of [...lines, "add-remote r p"]) await undoes(line);
  await repo.quietly("add f");
  await undoes("commit three");
  await repo.verify();
});

test("reel never takes .gitlet for working files, whatever the ignore rules say", async () => {
  const repo = await started();
  repo.write({ ".gitlet/info/exclude": null, junk: "j" });
  expect(await repo.reel("status", "--porcelain", "--ignored")).toBe("?? junk");
  await repo.reel("snapshot");
  await repo.reel("add", "-A", "-f");
  expect(await repo.reel("status", "--porcelain")).toBe("A  junk");
  await repo.quietly("rm junk");
  await repo.reel("clean", "-ffdx");
  expect(repo.files()).toEqual({});

  for (const path of [".gitlet", ".gitlet/HEAD"]) {
    const commit = repo.sh(`export GIT_DIR=.gitlet GIT_INDEX_FILE=../index; rm -f ../index
      git update-index --add --cacheinfo 100644,$(echo x | git hash-object -w --stdin),${path}
      git commit-tree -m clash $(git write-tree)`);
    const { stderr } = await tryReel(repo, ["--git-dir", ".gitlet", "reset", "--hard", commit]);
    expect(stderr).toContain("would damage the Git directory");
  }
  expect(await repo.run("status")).toBe(statusText());
  await repo.verify();
});

test("the built executable", async () => {
  const repo = new Gitlet();
  const gitlet = (...args) => repo.spawn(REEL.replace(/reel\.cjs$/, "gitlet.cjs"), args);
  expect(gitlet("init")).toMatchObject({ code: 0, stdout: "", stderr: "" });
  expect(gitlet("find", "x")).toMatchObject({ code: 0, stdout: "Found no commit with that message.\n", stderr: "" });
  repo.env.GIT_DIR = ".gitlet";
  expect((await operationsOf(repo)).at(-1)).toMatchObject({ command: "init" });
});
