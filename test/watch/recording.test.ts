// What becomes an operation in a watched repository, and under which name.
import { expect, test } from "vitest";
import { openGitRepo } from "../../src/git/repository.js";
import { Versions } from "../../src/history/versions/versions.js";
import { expectSound } from "../support/crash.js";
import { operationsOf, REEL, reel, smallRepo } from "../support/reel.js";
import { Scratch } from "../support/scratch.js";
import { eventually, watched, wholeState } from "../support/watching.js";

const commandsOf = async (repo) => (await operationsOf(repo)).slice(1).map(({ command }) => command);
const look = (repo) => reel(repo, "watch", "status");

/** Reads the store directly, as any reel command would itself look at the files. */
function savedTexts(repo) {
  const opened = openGitRepo(repo.environment());
  const versions = new Versions(opened);
  const texts = versions
    .list()
    .flatMap(({ content }) => (content.oid ? [String(versions.objects.readAs(content.oid, "blob"))] : []));
  versions.close();
  opened.close();
  return texts;
}

test("a command is one operation, with its words and its program, and without credentials", async () => {
  const repo = await watched();
  repo.write({
    f: "edit\n",
    u: "new\n",
    "../tidy.sh": "git -c http.extraHeader=SECRET stash -um https://me:SECRET@host/x\n:",
  });
  repo.spawn("bash", ["../tidy.sh", "SECRET"]);
  expect((await operationsOf(repo)).slice(1)).toMatchObject([
    { origin: "observed", command: "stash", args: ["-um", "https://host/x"], program: "bash tidy.sh" },
  ]);
  expect(await reel(repo, "ops")).toContain("git stash -um https://host/x, run by bash tidy.sh");
});

test("commands that follow each other without a pause stay apart and in order", async () => {
  const repo = smallRepo();
  repo.sh("git branch old; git tag v; echo 0 >f; git stash -q");
  await watched(repo);
  repo.sh(`echo 1 >f; git add f; git branch -qD old; git commit -qm x; git stash drop -q; git reset -q --hard HEAD~
    git tag -d v; git switch -q --detach HEAD~; rm -r d`);
  expect(await commandsOf(repo)).toEqual("add branch commit stash reset tag switch delete".split(" "));
});

test("the watcher keeps each save by itself, and undo passes over saves", async () => {
  const repo = await watched();
  repo.sh("echo one >f; git commit -qam x");
  for (const text of ["first\n", "second\n"]) {
    repo.write({ "d/g": text, ".g.swp": text });
    await eventually(() => expect(savedTexts(repo)).toContain(text));
  }
  repo.write({ ".g.swp": null });
  expect(await commandsOf(repo)).toEqual(["commit"]);
  await reel(repo, "undo");
  expect([repo.read("d/g"), repo.read("f")]).toEqual(["second\n", "one\n"]);
});

test("an edit just after a command is not the command's, unless it replaced what the command wrote", async () => {
  const repo = await watched();
  repo.sh("echo lost >f; git checkout -q .; echo later >f; echo new >n; echo other >d/g");
  expect(await reel(repo, "undo")).toContain("saved your later edits to f;");
  expect(["f", "n", "d/g"].map((path) => repo.read(path))).toEqual(["lost\n", "new\n", "other\n"]);
});

test("a deletion just after a command is an operation of its own, also of a file that the command wrote", async () => {
  const repo = await watched();
  repo.sh("git reset -q --hard HEAD~; rm f");
  expect(await commandsOf(repo)).toEqual(["reset", "delete"]);
  await reel(repo, "undo");
  expect(repo.read("f")).toBe("one\n");
});

test("reel's own commands are not recorded a second time", async () => {
  const repo = await watched();
  repo.write({ "d/untracked": "u\n", n: "n\n", f: "edit\n" });
  for (const line of ["mv d x", "clean -f n", "reset --hard", "rm -r e", "undo"]) {
    await reel(repo, ...line.split(" "));
    await look(repo);
  }
  expect(await commandsOf(repo)).toEqual(["mv", "clean", "reset", "rm", "undo"]);
});

test("a rebase by git can be rewound to one of its picks, and undone whole", async () => {
  const repo = smallRepo();
  repo.sh("git switch -qc topic HEAD~; for n in 1 2 3; do echo $n >>list; git add list; git commit -qm $n; done");
  await watched(repo);
  const before = wholeState(repo);
  repo.git("rebase", "-q", "main");
  const [, { steps }] = await operationsOf(repo);
  await reel(repo, "rewind", steps.find(({ label }) => label.endsWith("(pick): 2")).id);
  expect([repo.read("list"), repo.git("status", "--porcelain")]).toEqual(["1\n2\n", ""]);
  await reel(repo, "undo");
  await reel(repo, "undo");
  expect(wholeState(repo)).toEqual(before);
});

test("what a hook destroys during git's command comes back with that command's undo", async () => {
  const repo = await watched();
  repo.sh(`mkdir -p .git/hooks; printf '#!/bin/sh\\ngit reset -q --hard\\nexit 1\\n' >.git/hooks/pre-commit
    chmod +x .git/hooks/*; echo precious >f; git add f; echo more >>f; git commit -qm x || :`);
  expect(await commandsOf(repo)).toEqual(["add", "commit"]);
  await reel(repo, "undo");
  expect([repo.read("f"), repo.git("show", ":f")]).toEqual(["precious\nmore\n", "precious"]);
});

test("git that reel runs under its lock does not wait for that lock", async () => {
  const repo = await watched();
  repo.sh(`mkdir -p .git/hooks; printf '#!/bin/sh\\ngit add -n .\\n' >.git/hooks/reference-transaction; chmod +x .git/hooks/*
    git config reel.lockTimeout 100`);
  expect(repo.spawn("node", [REEL, "branch", "new"])).toMatchObject({ code: 0, stderr: "" });
});

test("ignored files are saved only when at risk, smallest first, and what is left out is named", async () => {
  const repo = smallRepo();
  repo.commit("ignore", { ".gitignore": "*.bin\n" });
  repo.git("config", "reel.maxSpace", "100k");
  await watched(repo);
  repo.write({ "small.bin": "key\n", "large.bin": "x".repeat(50_000), f: "edit\n" });
  repo.git("reset", "-q", "--hard");
  await look(repo);
  expect(savedTexts(repo)).toEqual(["edit\n"]);
  expect(repo.tryGit(["clean", "-qfx"]).stderr).toMatch(
    /^warning: reel: not saved for undo: large.bin \(no room[^\n]*\n$/,
  );
  await reel(repo, "undo");
  expect([repo.read("small.bin"), repo.read("large.bin")]).toEqual(["key\n", null]);
});

test("each worktree is watched, also one added later, and undoes its own work", async () => {
  const repo = smallRepo();
  repo.git("worktree", "add", "-q", "../early");
  await watched(repo);
  repo.git("worktree", "add", "-q", "../late");
  const trees = [repo, new Scratch(repo.home, "early"), new Scratch(repo.home, "late")];
  for (const tree of trees) tree.sh("echo $PWD >f; git stash -q; echo $PWD >d/g; git reset -q --hard HEAD~");
  for (const tree of trees) {
    await reel(tree, "undo");
    expect([tree.read("d/g"), tree.git("log", "-1", "--format=%s")]).toEqual([`${tree.root}\n`, "second"]);
  }
  await expectSound(repo);
});
