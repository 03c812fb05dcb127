import { describe, expect, test } from "vitest";
import { words } from "../support/cases.js";
import { filesOf, operationsOf, projectionsOf, reel, smallRepo, smallTwins, tryReel } from "../support/reel.js";
import { runBoth } from "../support/same-output.js";
import { Scratch } from "../support/scratch.js";
import { TOOLS } from "../support/sequences.js";

/** `../server` is bare and is `origin`; `up SCRIPT` makes commits in another clone and pushes them there. */
const SERVER = `git clone -q --bare --template= . ../server; git clone -q --template= ../server ../peer
git remote add origin ../server; git fetch -q; git branch -qu origin/main; rm .git/FETCH_HEAD`;
const UP = `${TOOLS}up() { (cd ../peer; eval "$1"; git push -qf --tags origin 'refs/heads/*'); }\n`;
const hook = (path, body) =>
  `mkdir -p $(dirname ${path}); printf '#!/bin/sh\\n%s\\n' '${body}' >${path}; chmod +x ${path}`;

/** Like `twinCases`, and compares the server and FETCH_HEAD too. A command that starts with `!` must match on standard error as well. */
function remoteCases(cases) {
  test.each(cases.map(([name, script, ...commands]) => [name, script, commands]))(
    "%s",
    async (_name, script, commands) => {
      const twins = smallTwins(`${UP}${SERVER}; git -C ../peer config remote.origin.url ../server; ${script}`);
      for (const command of commands) {
        if (command.startsWith("$")) twins.sh(UP + command.slice(1));
        else
          await twins.run(words(command.replace(/^!/, "")), {
            compare: command.startsWith("!") ? ["stdout", "stderr"] : ["stdout"],
          });
      }
      const rest = (repo) => [
        repo.git("-C", "../server", "show-ref").replace(/\n.* refs\/reel\/keep/, ""),
        repo.read(".git/FETCH_HEAD") || null,
      ];
      expect(rest(twins.actual)).toEqual(rest(twins.expected));
      expect(twins.actual.tryGit(["-C", "../server", "fsck", "--strict"]).code).toBe(0);
      await twins.verify();
    },
  );
}

describe("remote does what git does", () => {
  remoteCases([
    [
      "adding and listing",
      ":",
      "remote add -t main other x:y",
      "remote add other z => 3",
      "remote set-url --push other p",
      "remote set-url other q",
      "remote -v",
      "remote get-url --push other",
    ],
  ]);

  // Git's reflogs, and the order of its sections, show how it goes about these; the outcome is what must agree.
  test("renaming, removing, and fetching from every remote", async () => {
    const { expected, actual } = smallTwins(
      `${UP}${SERVER}; git remote set-head origin main; git remote add peer ../peer`,
    );
    const outcome = (repo) => [
      projectionsOf(repo),
      repo
        .git("config", "--local", "-l")
        .split("\n")
        .filter((line) => !line.startsWith("gc."))
        .sort(),
    ];
    for (const line of [
      "fetch --all",
      "remote rename origin up",
      "remote rename none x => 2",
      "remote remove up",
      "remote remove up => 2",
    ]) {
      await runBoth({ expected, actual }, words(line));
      expect(outcome(actual), line).toEqual(outcome(expected));
    }
  });
});

describe("fetch does what git does", () => {
  remoteCases([
    [
      "branches, and the tags that point into them",
      "up 'c a; git tag -am v v1; git tag light; git branch side; git checkout -q --detach; c off; git tag off; git checkout -q main'",
      "!fetch",
      "!fetch",
      "!fetch --tags",
    ],
    [
      "forced updates and pruning",
      "up 'c a; git branch side'; git fetch -q; up 'git commit -q --amend -m b; git branch -qD side'; git -C ../server branch -qD side",
      "!fetch --prune origin",
    ],
    [
      "refspecs",
      "up 'c a; git branch side'",
      "!fetch origin side",
      "!fetch origin side:mine",
      "fetch origin main:main => 128",
      "fetch origin none => 128",
      "$git branch -f mine main; up 'git branch -f side HEAD~2'",
      "!fetch origin side:mine => 1",
      "!fetch origin +side:mine",
    ],
    [
      "a tag that moved",
      "up 'git tag v1'; git fetch -q; up 'c a; git tag -f v1'",
      "!fetch --tags => 1",
      "fetch --tags --force",
    ],
    ["a path", "up 'c a'", "!fetch ../peer", "fetch nowhere => 128"],
  ]);
});

describe("pull does what git does", () => {
  remoteCases([
    ["a fast-forward", "up 'c a'", "pull", "pull"],
    ["a merge", "up 'c a'; c b", "pull => 128", "pull --ff-only => 128", "pull --no-rebase"],
    ["a conflict", "up 'c a f'; c b f", "pull --no-rebase origin main => 1"],
    [
      "a rebase over local changes, and a branch that is not there",
      "up 'c a'; echo edit >f",
      "pull --rebase => 128",
      "pull origin nowhere => 1",
    ],
    [
      "a rebase, over an upstream that was rewritten",
      "up 'c a'; git pull -q; c b; up 'git reset -q --hard HEAD~; c a2 a'",
      "pull --rebase",
    ],
  ]);

  test("a pull is one operation", async () => {
    const repo = smallRepo();
    repo.sh(`${UP}${SERVER}; up 'c a'; c b`);
    const before = [projectionsOf(repo), filesOf(repo)];
    for (const mode of ["--rebase", "--no-rebase"]) {
      await reel(repo, "pull", mode);
      await reel(repo, "undo");
      expect([projectionsOf(repo), filesOf(repo)]).toEqual(before);
    }
  });
});

describe("push does what git does", () => {
  remoteCases([
    [
      "the current branch, and new ones",
      "c a; git tag -am v v1; git checkout -qb topic; c t",
      "push => 128",
      "!push -u origin topic",
      "!push",
      "!push origin main HEAD:refs/heads/x",
      "!push --tags",
      "!push origin --delete x",
    ],
    [
      "refusals",
      "up 'c a'; c b",
      "push => 1",
      "fetch",
      "push => 1",
      "push origin none => 1",
      "push --atomic origin main main:refs/heads/x => 1",
      "push origin main main:refs/heads/x => 1",
      "!push --force",
    ],
    [
      "leases",
      "up 'c a'; c b",
      "push --force-with-lease => 1",
      "push --force-with-lease=main:HEAD~ origin main => 1",
      "fetch",
      "!push --force-with-lease",
    ],
    [
      "a dry run, and tags that follow",
      "c a; git tag -am v v1; git tag light",
      "!push -n",
      "push --porcelain --follow-tags",
    ],
    [
      "the server's hooks and rules",
      `c a; ${hook("../server/hooks/update", 'test "$1" != refs/heads/no')}; git -C ../server config receive.denyDeletes true`,
      "push origin main main:no => 1",
      "push origin :main => 1",
    ],
    ["the pre-push hook", `c a; ${hook(".git/hooks/pre-push", "cat >seen; exit 1")}`, "push => 1", "push --no-verify"],
    ["a branch that is checked out there", "c a", "push ../peer main => 1"],
  ]);

  test("undoing a push says what stays on the remote, and gives a command that puts it back", async () => {
    const repo = smallRepo();
    repo.sh(`${UP}${SERVER}; git commit -q --amend -m rewritten`);
    const [old, now] = [repo.git("rev-parse", "origin/main"), repo.git("rev-parse", "main")];
    await reel(repo, "push", "-f");
    expect((await operationsOf(repo)).at(-1).steps[0].events[0]).toMatchObject({
      type: "Pushed",
      updates: [{ from: old, to: now, isForced: true }],
    });
    const [, command] = /the remote is unchanged.*\n +reel (.*)/.exec(await reel(repo, "undo"));
    expect(repo.git("rev-parse", "origin/main")).toBe(now);
    await reel(repo, ...words(command));
    expect(repo.git("-C", "../server", "rev-parse", "main")).toBe(old);
  });
});

describe("clone does what git does", () => {
  test.each([
    "../repo",
    "--no-local -o up -b side ../repo",
    "-b v1 ../repo/.git",
    "--bare ../repo",
    "--depth 1 file://HOME/repo",
    "-n --single-branch --no-tags ../repo",
    "../empty",
  ])("%s", async (line) => {
    const source = smallRepo();
    source.sh(
      `${TOOLS}git tag -am v v1 HEAD~; git tag light; git checkout -qb side; c s; git checkout -q main; git init -q -b trunk ../empty`,
    );
    const args = ["-c", "init.templateDir=", "clone", ...words(line.replace("HOME", source.home)), "."];
    const [expected, actual] = ["by-git", "by-reel"].map((name) => new Scratch(source.home, name));
    expected.git(...args);
    await reel(actual, ...args);
    const stateOf = (repo) => ({
      refs: repo.tryGit(["show-ref", "--head", "-d"]).stdout.replace(/.* refs\/reel\/keep\n/, ""),
      config: repo
        .git("config", "--local", "-l")
        .replace(/\ngc\..*/g, "")
        .replace(/by-(git|reel)/, ""),
      shallow: repo.read(".git/shallow"),
      ...(!line.includes("--bare") && {
        files: filesOf(repo),
        status: repo.git("status"),
        log: repo.tryGit(["reflog", "--format=%h %gs"]).stdout.replace(/by-(git|reel)/, ""),
      }),
    });
    expect(stateOf(actual)).toEqual(stateOf(expected));
    expect(actual.tryGit(["fsck", "--strict"]).code).toBe(0);
    expect((await operationsOf(actual)).map(({ command }) => command)).toEqual(["clone"]);
  });

  test("a shallow clone can be deepened", async () => {
    const source = smallRepo();
    source.commit("third");
    const clone = new Scratch(source.home, "clone");
    const count = () => clone.git("rev-list", "--count", "origin/main");
    await reel(clone, "clone", "--depth=1", `file://${source.root}`, ".");
    source.commit("fourth");
    await reel(clone, "fetch");
    expect(count()).toBe("2");
    await reel(clone, "fetch", "--depth=3");
    expect(count()).toBe("3");
    await reel(clone, "fetch", "--unshallow");
    expect([count(), clone.read(".git/shallow"), clone.git("fsck", "--strict")]).toEqual(["4", null, ""]);
  });

  test("a clone that fails leaves nothing, and one into a directory with files is refused", async () => {
    const repo = smallRepo();
    expect((await tryReel(repo, ["clone", "-b", "none", ".", "../new"])).stderr).toContain(
      "Remote branch none not found",
    );
    expect((await tryReel(repo, ["clone", ".", "d"])).stderr).toContain("not an empty directory");
    expect([repo.sh("ls .."), Object.keys(filesOf(repo))]).toEqual(["repo", ["d/g", "e/h", "f"]]);
  });
});
