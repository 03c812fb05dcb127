// Flags that no scenario elsewhere happens to need.
import { hostname } from "node:os";
import { describe, expect, test } from "vitest";
import { twinCases } from "../support/cases.js";
import { operationsOf, reel, smallRepo, tryReel } from "../support/reel.js";
import { expectSameOutput } from "../support/same-output.js";
import { CLASH, sequenceCases, TOOLS, TOPIC } from "../support/sequences.js";

const SERVER = `${TOOLS}git clone -q --bare --template= . ../server; git remote add origin ../server; git fetch -q
  git branch -qu origin/main`;
const AHEAD = `${SERVER}; c new; git push -q; git reset -q --hard HEAD~; git update-ref refs/remotes/origin/main HEAD`;

describe("as in git", () => {
  twinCases([
    ["status --long", "echo x >f", "status -s --long"],
    ["add --ignore-removal", "rm f; echo n >n", "add --ignore-removal ."],
    ["add --sparse", "git sparse-checkout set d; mkdir e; echo n >e/n", "add e/n => 1", "add --sparse e/n"],
    ["tag --cleanup", ":", "tag --cleanup=strip -m 'a\n# gone' a", "tag --cleanup=whitespace -m '# kept  ' b"],
    ["branch --color", ":", "branch --color"],
    ["restore --overlay", "echo n >n; git add n; echo x >f", "restore --overlay -SW -s HEAD ."],
    [
      "paths in conflict",
      `${TOOLS}${CLASH}; git merge main || :; echo x >t1`,
      "restore . => 1",
      "restore --ignore-unmerged .",
      "checkout --conflict=diff3 f",
    ],
    ["merge --summary", `${TOOLS}${TOPIC}; git config merge.stat false`, "merge --summary --no-edit main"],
    [
      "a remote's URLs",
      SERVER,
      "remote set-url --add --push origin ../a",
      "remote set-url --add --push origin ../b",
      "remote get-url --push --all origin",
      "remote set-url --delete --push origin ../a",
    ],
    ["fetch --dry-run and --atomic", AHEAD, "fetch --dry-run", "fetch --atomic"],
    ["pull --quiet", AHEAD, "pull --quiet --all"],
    ["pull --summary", `${AHEAD}; git config merge.stat false`, "pull --summary"],
    [
      "pull --force",
      `${AHEAD}; git branch mine $(git commit-tree -m other HEAD:)`,
      "pull origin main:mine => 1",
      "pull --force origin main:mine",
    ],
    ["pull --unshallow", `${SERVER}; git fetch -q --depth=1`, "pull --unshallow", "log --oneline"],
    ["push --all", `${SERVER}; git branch a; git branch b HEAD~`, "push --all"],
  ]);

  const SPACED = `${TOPIC}; git commit -q --amend --cleanup=verbatim -m 't3' -m '# note'; git checkout -q main`;
  sequenceCases([
    ["cherry-pick --cleanup", SPACED, "cherry-pick --cleanup=strip topic"],
    ["cherry-pick --strategy", SPACED, "cherry-pick --strategy=ort topic"],
    ["revert --cleanup and --strategy", ":", "revert --cleanup=verbatim --strategy=ort --no-edit HEAD"],
    [
      "rebase --fork-point",
      "c dropped; git checkout -qb topic; c t1; git checkout -q main; git reset -q --hard HEAD~; c new; git checkout -q topic",
      "rebase --fork-point main",
    ],
    [
      "rebase --reschedule-failed-exec",
      TOPIC,
      "rebase --reschedule-failed-exec -x false main => 1",
      "rebase --continue => 1",
    ],
    [
      "rebase --ignore-whitespace",
      "git checkout -qb topic HEAD~; c t1 f 'one  '; c t2",
      "rebase --ignore-whitespace main",
    ],
  ]);

  test("flags that only change what is shown", async () => {
    const repo = smallRepo();
    repo.sh(`cp d/g copy; git add .; git commit -qm 'a+'; printf '\\0' >f; git stash -q; git update-ref refs/remotes/o/x HEAD
      git config log.showRoot false
      echo 'f diff=upper' >.gitattributes; git config diff.upper.textconv 'tr a-z A-Z <'`);
    await expectSameOutput(repo, [
      "diff --dst-prefix=new/ HEAD~",
      "diff --find-copies-harder --name-status HEAD~",
      "log --oneline -E --basic-regexp --grep=a+",
      "log --oneline --root --stat",
      "stash show -p --no-textconv --text",
      "rev-parse --remotes",
      "cat-file -e HEAD:f",
      "blame --textconv f",
      "blame --no-textconv f",
    ]);
  });
});

test("--verbose lists the refs that are up to date too", async () => {
  const repo = smallRepo();
  repo.sh(SERVER);
  for (const args of [
    ["fetch", "--verbose"],
    ["pull", "--verbose"],
    ["push", "--verbose"],
  ]) {
    expect((await tryReel(repo, args.slice(0, 1))).stderr).not.toContain("[up to date]");
    expect((await tryReel(repo, args)).stderr).toContain("[up to date]");
  }
});

test("init --template copies files, and --object-format takes only sha1", async () => {
  const repo = smallRepo();
  repo.write({ "../template/info/exclude": "*.o\n" });
  await reel(repo, "init", `--template=${repo.home}/template`, "--object-format=sha1", "../new");
  expect(repo.read("../new/.git/info/exclude")).toBe("*.o\n");
  expect((await tryReel(repo, ["init", "--object-format=sha256", "../other"])).code).toBe(128);
  expect(repo.read("../other/.git/HEAD")).toBeNull();
});

test("cherry-pick --empty drops or keeps a commit that is already there", async () => {
  const repo = smallRepo();
  await reel(repo, "cherry-pick", "--empty=drop", "HEAD");
  expect(repo.git("log", "--format=%s")).toBe("second\nfirst");
  await reel(repo, "cherry-pick", "--empty=keep", "HEAD");
  expect(repo.git("log", "--format=%s")).toBe("second\nsecond\nfirst");
});

test("rebase --ignore-date gives each commit a new author date", async () => {
  const repo = smallRepo();
  repo.sh(TOOLS + TOPIC);
  repo.tick();
  await reel(repo, "rebase", "--ignore-date", "main");
  const dates = repo.git("log", "--format=%at", "main..").split("\n");
  expect(dates.map((date) => date > 1700000000)).toEqual([true, true, true]);
});

test("snapshot --message labels the step, and --quiet prints nothing", async () => {
  const repo = smallRepo();
  repo.write({ f: "edited\n" });
  expect(await reel(repo, "snapshot", "--quiet", "--message", "before lunch")).toBe("");
  expect((await operationsOf(repo)).at(-1).steps[0].label).toContain("before lunch");
});

test("gc --force runs although another seems to", async () => {
  const repo = smallRepo();
  repo.write({ ".git/gc.pid": `${process.ppid} ${hostname()}` });
  expect((await tryReel(repo, ["gc"])).code).toBe(128);
  await reel(repo, "gc", "--force");
  expect(repo.git("count-objects")).toMatch(/^0 objects/);
});

test("repack --quiet prints nothing", async () => {
  const [loud, quiet] = [await tryReel(smallRepo(), ["repack"]), await tryReel(smallRepo(), ["repack", "--quiet"])];
  expect(loud.stdout + loud.stderr).not.toBe("");
  expect(quiet).toEqual({ code: 0, stdout: "", stderr: "" });
});

test("audit verify --clone covers that clone, and --json says so", async () => {
  const repo = smallRepo();
  repo.sh(`${SERVER}; git config reel.cloneName mine; git clone -q ../server ../peer`);
  await reel(repo, "ops");
  await reel(repo, "audit", "push");
  await reel(repo, "-C", "../peer", "audit", "fetch");
  const verdict = JSON.parse(await reel(repo, "-C", "../peer", "audit", "verify", "--clone", "mine", "--json"));
  expect(verdict).toMatchObject({ ok: true, clones: [{ name: "mine" }] });
});
