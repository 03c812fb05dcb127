import { describe, expect, test } from "vitest";
import { twinCases, words } from "../support/cases.js";
import { reel, smallRepo, tryReel } from "../support/reel.js";

const SERVER = "git clone -q --bare --template= . ../server; git remote add o ../server";
const FETCHED = `${SERVER}; git fetch -q o`;

function repoWith(script) {
  const repo = smallRepo();
  repo.sh(script);
  return repo;
}

twinCases([
  [
    "checkout and restore read their paths from a file",
    "for f in x y z; do echo 1 >$f; done; git add .; git commit -qm three; for f in x y z; do echo 2 >$f; done",
    "$echo x >.git/list",
    "checkout --pathspec-from-file=.git/list",
    "$printf 'y\\0' >.git/list",
    "restore --pathspec-from-file=.git/list --pathspec-file-nul",
    "checkout --pathspec-from-file=.git/list --pathspec-file-nul HEAD",
    "restore --pathspec-from-file=.git/list z => 128",
  ],
  [
    "pull --rebase from a local branch leaves out a commit that the branch dropped",
    `git checkout -qb up; echo 1 >dropped; git add .; git commit -qm dropped
    git checkout -qb mine; echo 2 >kept; git add .; git commit -qm kept; git branch -f up main`,
    "pull -q --rebase . up",
  ],
  [
    "checkout refuses a word that is both a file and a remote's branch",
    `${FETCHED}; echo 1 >both; git add both; git commit -qm both; git update-ref refs/remotes/o/both HEAD`,
    "checkout both => 128",
    "checkout -q both --",
  ],
  [
    "set-url takes the old URL as an extended regular expression",
    "git remote add o /abc",
    "remote set-url o /new a.c",
    "$git config --unset remote.o.fetch",
    "remote set-url --add o /other",
    "remote set-url --add o /another",
    "remote set-url o /which => 128",
    "remote set-url --delete o (oth|none)er$",
    "remote -v",
    "remote set-url --delete o . => 128",
  ],
  ["a push with nothing in common fails", "git init -q --bare --template= ../empty", "push ../empty : => 1"],
  [
    "a symbolic branch is neither renamed nor copied",
    "git symbolic-ref refs/heads/z refs/heads/main",
    "branch -m z y => 128",
    "branch -c z y => 128",
  ],
  [
    "tags are pruned only when asked, and only along with branches",
    `${FETCHED}; git tag mine`,
    "fetch -q --prune-tags o",
    "fetch -q --prune o",
    "tag",
    "fetch -q --prune --prune-tags o",
    "$git tag again; git config fetch.pruneTags true",
    "fetch -q --prune --no-prune-tags o",
    "tag",
    "fetch -q --prune o",
    "tag",
  ],
]);

describe("where git 2.39 differs from current Git", () => {
  const headOf = (repo) => repo.git("for-each-ref", "--format=%(symref)", "refs/remotes/o/HEAD");

  test("fetch creates the remote's missing HEAD, and undo takes it back", async () => {
    const repo = repoWith(SERVER);
    await reel(repo, "fetch", "o", "main");
    await reel(repo, ...words("-c fetch.followRemoteHEAD=never fetch o"));
    expect(headOf(repo)).toBe("");
    await reel(repo, "fetch", "o");
    expect(headOf(repo)).toBe("refs/remotes/o/main");
    await reel(repo, "undo");
    expect(headOf(repo)).toBe("");
  });

  test("a remote's HEAD that differs is kept, warned of or followed, as the setting says", async () => {
    const repo = repoWith(`git branch next; ${SERVER}; git fetch -q o; git remote set-head o next`);
    const fetchWith = async (policy) => {
      const { stderr } = await tryReel(repo, words(`-c remote.o.followRemoteHEAD=${policy} fetch o`));
      return [stderr, headOf(repo)];
    };
    expect(await fetchWith("create")).toEqual(["", "refs/remotes/o/next"]);
    expect(await fetchWith("warn")).toEqual([expect.stringContaining("is 'main', but"), "refs/remotes/o/next"]);
    expect(await fetchWith("warn-if-not-main")).toEqual(["", "refs/remotes/o/next"]);
    expect(await fetchWith("always")).toEqual(["", "refs/remotes/o/main"]);
  });

  test("a push to a remote's URL moves that remote's tracking refs", async () => {
    const repo = repoWith(`${FETCHED}; git commit -q --allow-empty -m third`);
    await reel(repo, "push", "../server", "main");
    expect(repo.git("rev-parse", "o/main")).toBe(repo.git("rev-parse", "main"));
  });

  test("a remote's name cannot lie inside another's", async () => {
    const repo = repoWith("git remote add o u; git remote add p/q u");
    for (const name of ["o/inner", "p"]) {
      const { code, stderr } = await tryReel(repo, ["remote", "add", name, "u"]);
      expect([code, stderr]).toEqual([128, expect.stringContaining("would share its refs")]);
    }
  });

  test("renaming a remote with an unusual refspec warns, and leaves its refs", async () => {
    const repo = repoWith(`${FETCHED}; git config remote.o.fetch 'refs/heads/*:refs/x/*'`);
    const { code, stderr } = await tryReel(repo, words("remote rename o p"));
    expect([code, stderr]).toEqual([0, expect.stringContaining("refs/heads/*:refs/x/*")]);
    expect(repo.git("for-each-ref", "--format=%(refname)", "refs/remotes")).toBe("refs/remotes/o/main");
  });

  test("checkout @ stays on the branch", async () => {
    const repo = smallRepo();
    await reel(repo, "checkout", "@");
    expect(repo.git("symbolic-ref", "HEAD")).toBe("refs/heads/main");
  });
});

test("--progress reports into a pipe, and nothing else does", async () => {
  const repo = repoWith("git init -q --bare --template= ../one; git init -q --bare --template= ../two");
  const progressOf = async (line) => (await tryReel(repo, words(line))).stderr.match(/: \d+.*\r/);
  expect(await progressOf("push --progress ../one main")).not.toBeNull();
  expect(await progressOf("push ../two main")).toBeNull();
  expect(await progressOf("clone --progress --no-local . ../copy")).not.toBeNull();
  expect(await progressOf("clone --progress --no-progress --no-local . ../other")).toBeNull();
});
