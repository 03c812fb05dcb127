import * as fs from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { initRepository, openRepository } from "../../src/index.js";
import { reel, stateOf, tryReel } from "../support/reel.js";
import { Scratch, scratchRepo } from "../support/scratch.js";

function editedRepo() {
  const repo = scratchRepo();
  repo.commit("one", { a: "1\n", b: "1\n" });
  repo.write({ a: "2\n" });
  return repo;
}

async function opened(repo, options) {
  const library = await openRepository(repo.root, { env: repo.env, ...options });
  onTestFinished(() => library.close());
  return library;
}

describe("a setting that is not honoured", () => {
  // No usual umask gives files the mode 0606.
  test.each([
    ["attr.tree", "HEAD"],
    ["core.sharedRepository", "0606"],
  ])("%s stops a change by name, from both front ends, and lets reading go on", async (name, value) => {
    const repo = editedRepo();
    repo.git("config", name, value);
    const before = stateOf(repo);
    expect(await tryReel(repo, ["add", "a"])).toMatchObject({ code: 128, stderr: expect.stringContaining(name) });
    await expect((await opened(repo)).add(["a"])).rejects.toMatchObject({
      code: "unsupported",
      message: expect.stringContaining(name),
    });
    for (const command of ["status", "log", "branch", "diff", "rev-parse"]) await reel(repo, command);
    expect(stateOf(repo)).toEqual(before);
  });

  test("core.sharedRepository stops gc and repack, but nothing where the umask gives what it asks for", async () => {
    const repo = editedRepo();
    repo.git("config", "core.sharedRepository", "0606");
    for (const command of ["gc", "repack"])
      expect((await tryReel(repo, [command])).stderr).toContain("sharedRepository");
    await expect((await opened(repo)).gc()).rejects.toMatchObject({ code: "unsupported" });
    repo.git("config", "core.sharedRepository", `0${(0o666 & ~process.umask()).toString(8)}`);
    await reel(repo, "add", "a");
    await reel(repo, "-c", "core.sharedRepository=umask", "commit", "-m", "two");
  });

  test("init.defaultObjectFormat stops init before it makes anything, but not clone", async () => {
    const repo = editedRepo();
    const sha256 = ["-c", "init.defaultObjectFormat=sha256"];
    const made = join(repo.home, "made");
    expect((await tryReel(repo, [...sha256, "init", made])).stderr).toContain("init.defaultObjectFormat");
    await expect(
      initRepository(made, { env: repo.env, config: { "init.defaultObjectFormat": "sha256" } }),
    ).rejects.toMatchObject({ code: "unsupported" });
    expect(fs.existsSync(made)).toBe(false);
    await reel(repo, ...sha256, "clone", repo.root, made);
  });

  test("draws one warning, only from a command that it affects and for a value that matters", async () => {
    const repo = editedRepo();
    const warnings = async (...args) => (await tryReel(repo, args)).stderr;
    repo.git("config", "diff.pdf.command", "compare");
    expect(await warnings("diff")).toBe("warning: diff.pdf.command is ignored: reel runs no external diff program\n");
    expect(await warnings("status")).toBe("");
    expect(await warnings("-c", "advice.ignoredSetting=false", "diff")).toBe("");
    expect(await warnings("-c", "log.showSignature=false", "log")).toBe("");
    const heard = [];
    const library = await opened(repo, {
      config: { "revert.reference": "true" },
      onMessage: (m) => heard.push(m),
    });
    await library.commit("two", { all: true });
    await library.revert(["HEAD"]);
    expect(heard).toEqual([expect.stringContaining("revert.reference is ignored")]);
  });

  test("is not mentioned in everyday work under an ordinary global configuration", async () => {
    const repo = editedRepo();
    const ordinary = `column.ui=auto rerere.enabled=true diff.colorMoved=plain help.autocorrect=prompt core.fsmonitor=false
      submodule.recurse=true diff.submodule=log status.submoduleSummary=true merge.tool=meld core.untrackedCache=true`;
    for (const setting of ordinary.split(/\s+/)) repo.git("config", "--global", ...setting.split("="));
    for (const line of ["status", "diff", "add a", "commit -m two", "branch", "log", "reset --hard"])
      expect(await tryReel(repo, line.split(" "))).toMatchObject({ code: 0, stderr: "" });
  });
});

describe("settings that stock git may be too old to know", () => {
  test("an :(optional) path counts only if its file exists, so that an earlier line can stand", async () => {
    const repo = editedRepo();
    repo.write({ "dir/x": "", y: "", ".git/first": "x\n" });
    repo.git("config", "core.excludesFile", ".git/first");
    repo.git("config", "--add", "core.excludesFile", ":(optional).git/second");
    const status = async () => (await tryReel(repo, ["status", "--porcelain"], { cwd: "dir" })).stdout;
    expect(await status()).toBe(" M a\n?? y\n");
    repo.write({ ".git/second": "y\n" });
    expect(await status()).toBe(" M a\n?? dir/\n");
  });

  test("diff.srcPrefix and diff.dstPrefix give way to flags and to the other prefix settings", async () => {
    const repo = editedRepo();
    repo.git("config", "diff.srcPrefix", "old/");
    repo.git("config", "diff.dstPrefix", "new/");
    expect(await reel(repo, "diff")).toContain("--- old/a\n+++ new/a\n");
    expect(await reel(repo, "diff", "--src-prefix=x/")).toContain("--- x/a\n+++ new/a\n");
    expect(await reel(repo, "-c", "diff.noprefix", "diff")).toContain("--- a\n+++ a\n");
    expect(await reel(repo, "-c", "diff.mnemonicPrefix", "diff")).toContain("--- i/a\n+++ w/a\n");
  });

  test("index.skipHash ends the index with zeros", async () => {
    const repo = editedRepo();
    await reel(repo, "-c", "index.skipHash", "add", "a");
    expect(repo.read(".git/index").slice(-20)).toBe("\0".repeat(20));
    expect(await reel(repo, "status", "--short")).toBe("M  a");
  });

  test("core.commentString is core.commentChar, and the later of them wins", async () => {
    const repo = editedRepo();
    const settings = ["-c", "core.commentChar=;", "-c", "core.commentString=//"];
    await reel(repo, ...settings, "commit", "-a", "--cleanup=strip", "-m", "two\n// gone\n; kept");
    expect(repo.git("log", "-1", "--format=%B").trim()).toBe("two\n; kept");
  });

  test("stash.index stages again what was staged, unless --no-index is given", async () => {
    const repo = editedRepo();
    repo.sh("git config stash.index true; git add a; git stash -q");
    await reel(repo, "stash", "apply", "--no-index");
    expect(repo.git("diff", "--cached", "--name-only")).toBe("");
    repo.git("checkout", "a");
    await reel(repo, "stash", "pop");
    expect(repo.git("diff", "--cached", "--name-only")).toBe("a");
  });

  test("fetch.all makes a fetch that names no remote take every one", async () => {
    const repo = editedRepo();
    repo.sh("git remote add origin .; git remote add other .; git config fetch.all true");
    await reel(repo, "fetch", "origin");
    await reel(repo, "fetch", "--no-all");
    expect(repo.git("branch", "-r")).not.toContain("other/");
    await reel(repo, "fetch");
    expect(repo.git("branch", "-r")).toContain("other/");
  });

  test("pull.autoStash beats rebase.autoStash either way, and stash.index holds for its stash", async () => {
    const origin = editedRepo();
    origin.git("clone", "-q", ".", "../clone");
    origin.git("commit", "-qam", "two");
    const repo = new Scratch(origin.home, "clone");
    repo.commit("mine", { c: "1\n" });
    repo.sh("echo 2 >b; git add b; git config stash.index true");
    const pull = (own, rebase) =>
      tryReel(repo, ["-c", `pull.autoStash=${own}`, "-c", `rebase.autoStash=${rebase}`, "pull", "--rebase"]);
    expect((await pull(false, true)).code).toBe(128);
    expect((await pull(true, false)).code).toBe(0);
    expect([repo.read("a"), repo.git("status", "--short")]).toEqual(["2\n", "M  b"]);
  });
});

test("safe.bareRepository=explicit admits a bare repository only by name, whatever that one's settings say", async () => {
  const repo = editedRepo();
  repo.sh("git clone -q --bare . inner; git -C inner config safe.bareRepository all");
  repo.git("config", "--global", "safe.bareRepository", "explicit");
  expect(await tryReel(repo, ["log"], { cwd: "inner" })).toMatchObject({
    code: 128,
    stderr: expect.stringContaining("safe.bareRepository"),
  });
  await reel(repo, "--git-dir=inner", "log");
  await reel(repo, "-C", ".git", "log");
  await reel(repo, "fetch", "inner");
});
