import { expect, test } from "vitest";
import { isValidRefName } from "../../src/git/refs/names.js";
import { withoutPackedRefs } from "../../src/git/refs/packed.js";
import { formatReflogEntry } from "../../src/git/refs/reflog.js";
import { RefStore } from "../../src/git/refs/store.js";
import { trackingSourcesOf, upstreamOf } from "../../src/git/refs/upstream.js";
import { openGitRepo } from "../../src/git/repository.js";
import { scratchRepo } from "../support/scratch.js";

const storeOf = (repo, gitDir = ".git") => new RefStore(`${repo.root}/${gitDir}`, `${repo.root}/.git`);
const listing = (refs) => [...refs.list().keys()].map((name) => `${refs.resolve(name)} ${name}`).join("\n");

test("names are valid where git says so", () => {
  const repo = scratchRepo();
  const names =
    "a a/b a.b é a@b @ a/@ a@{b a..b .a a/.b a. a./b a.lock a.lock/b a//b /a a/ a~ a^ a:b a? a* a[ a\\b a\x7f".split(
      " ",
    );
  for (const name of [...names, "", "a b"]) {
    expect(isValidRefName(name), name).toBe(repo.tryGit(["check-ref-format", "--allow-onelevel", name]).code === 0);
  }
});

test("one store keeps up with git through packing, moves and deletions", () => {
  const repo = scratchRepo();
  const refs = storeOf(repo);
  expect([refs.currentBranch(), refs.resolve("HEAD")]).toEqual(["refs/heads/main", undefined]);
  const steps = [
    "git commit --allow-empty -m a; git branch a/b; git branch a-b; git branch é; git tag -am x v1",
    "git pack-refs --all",
    "git commit --allow-empty -m b; git symbolic-ref refs/remotes/o/HEAD refs/heads/main",
    "git branch -D a/b; git pack-refs --all; touch .git/refs/heads/x.lock",
  ];
  for (const step of steps) {
    repo.sh(step);
    expect(listing(refs)).toBe(repo.git("show-ref"));
  }
  expect(refs.isPacked("refs/tags/v1")).toBe(true);
  const expected = withoutPackedRefs(repo.read(".git/packed-refs"), new Set(["refs/tags/v1"]));
  repo.git("tag", "-d", "v1");
  expect(expected).toBe(repo.read(".git/packed-refs"));
});

test("a linked worktree has its own HEAD and bisect refs, and shares the rest", () => {
  const repo = scratchRepo();
  repo.commit("a");
  repo.sh("git worktree add ../w; git update-ref refs/bisect/main HEAD; git -C ../w update-ref refs/bisect/w HEAD");
  const refs = storeOf(repo, ".git/worktrees/w");
  expect(listing(refs)).toBe(repo.git("-C", "../w", "show-ref"));
  expect([refs.currentBranch(), refs.read("main-worktree/HEAD")]).toEqual(["refs/heads/w", "ref: refs/heads/main"]);
});

test("edited files are read, and damaged ones are named", () => {
  const repo = scratchRepo();
  const oid = repo.commit("a");
  const refs = storeOf(repo);
  repo.write({ ".git/HEAD": "ref: refs/heads/main\r\n", ".git/refs/heads/main": oid, ".git/refs/heads/bad": "" });
  repo.write({ ".git/FETCH_HEAD": `${oid}\t\tbranch 'x' of y\n`, ".git/LOOP": "ref: LOOP\n" });
  expect([refs.resolve("HEAD"), refs.resolve("FETCH_HEAD"), refs.read("../.git/HEAD")]).toEqual([oid, oid, undefined]);
  const broken = [];
  expect([...refs.list("refs/heads/", (name) => broken.push(name)).keys()]).toEqual(["refs/heads/main"]);
  expect(broken).toEqual(["refs/heads/bad"]);
  expect(() => refs.read("refs/heads/bad")).toThrow(/refs\/heads\/bad is broken/);
  expect(() => refs.resolve("LOOP")).toThrow(/loop/);
  repo.write({ ".git/packed-refs": `${oid} refs/tags/a\n${oid} refs/tags/b\r\n` });
  expect(() => refs.list()).toThrow(/line 2 in .*packed-refs/);
});

test("reflog lines are written as git writes them", () => {
  const repo = scratchRepo();
  repo.commit("a");
  repo.sh(
    "git update-ref -m ' one \t two\n' refs/heads/x HEAD; git update-ref refs/heads/x $(git commit-tree -m b HEAD:)",
  );
  const [first, second] = storeOf(repo).readReflog("refs/heads/x");
  expect([{ ...first, message: " one \t two\n" }, second].map(formatReflogEntry).join("")).toBe(
    repo.read(".git/logs/refs/heads/x"),
  );
});

test("upstreams go through the remote's refspecs, both ways", () => {
  const repo = scratchRepo();
  repo.git("config", "remote.o.fetch", "+refs/heads/*:refs/remotes/elsewhere/*");
  repo.git("config", "--add", "remote.o.fetch", "^refs/heads/private*");
  repo.sh("git config branch.main.remote o; git config branch.main.merge 'refs/heads/a$&b'");
  const { config } = openGitRepo(repo.environment());
  expect(upstreamOf(config, "refs/heads/main")).toBe("refs/remotes/elsewhere/a$&b");
  expect(trackingSourcesOf(config, "refs/remotes/elsewhere/x/y")).toEqual([{ remote: "o", merge: "refs/heads/x/y" }]);
  expect(trackingSourcesOf(config, "refs/remotes/elsewhere/private1")).toEqual([]);
});
