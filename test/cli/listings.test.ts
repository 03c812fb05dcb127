import { test } from "vitest";
import { expectSameOutput } from "../support/same-output.js";
import { numberedLines, scratchRepo } from "../support/scratch.js";

test("branches and tags are sorted and chosen as in git", async () => {
  const repo = scratchRepo();
  const names = "v10 v9 v1.10 v1.9 v1.09 v1.010 v1.00 v1.0 v1.0-rc v1 v1a v01 v0 v000".split(" ");
  const stream = names.map((name, at) => {
    const who = (role, step) => `${role} P <p@example.com> ${1600000000 + ((at * step) % 5)} +0000\n`;
    const tag = at % 2 ? `tag ${name}\nfrom :1\n${who("tagger", 4)}data 0\n` : `reset refs/tags/${name}\nfrom :1\n`;
    return `commit refs/heads/b${name}\nmark :1\n${who("author", 2)}${who("committer", 3)}data 0\n${tag}`;
  });
  repo.tryGit(["fast-import", "--quiet"], { input: stream.join("") });
  repo.sh("git checkout -q --detach bv1; git update-ref refs/remotes/origin/a bv9");
  const keys = ["-refname", "v:refname", "-version:refname", "-committerdate", "authordate", "creatordate"];
  await expectSameOutput(repo, [
    ...keys.flatMap((key) => [`branch -a --sort=${key}`, `tag --sort ${key}`]),
    "tag --sort=taggerdate",
    "branch -v --sort=-refname --sort=authordate",
    "-c branch.sort=-committerdate branch",
    "-c branch.sort=-refname branch --sort=authordate",
    "branch --sort=nothing => 128",
    "branch --points-at HEAD",
    "branch -a --points-at bv9 --points-at bv0",
    "branch --points-at v9",
    "tag --points-at bv9 --points-at v10",
  ]);
});

test("status shows patches and counts stashes as git does", async () => {
  const repo = scratchRepo();
  repo.write({ f: "one\n", g: numberedLines(9), h: "h\n" });
  repo.git("add", ".");
  await expectSameOutput(repo, ["status -v --show-stash"]);
  repo.sh("git commit -qm base; echo two >f; git stash -q; echo edit >>h");
  await expectSameOutput(repo, ["status -vv --show-stash", "-c status.showStash commit => 1"]);
  repo.sh(`git stash -q; echo three >f; git commit -qam three; git stash apply -q 1 || :
    git mv g moved; echo more >>moved; echo new >new; git add -N new; touch loose`);
  await expectSameOutput(repo, [
    ...["-v", "-vv -uno", "-v --no-renames", "-vv moved", "-vv --no-verbose", "-sv --show-stash"].map(
      (options) => `status ${options}`,
    ),
    "-c color.ui=always -c diff.mnemonicPrefix status -v",
    "-c diff.noprefix status -vv",
    "-c status.showStash status",
    "-c status.showStash status --no-show-stash",
    "-c status.showStash status --porcelain=v2 -b",
    "status --porcelain=v2 -z --show-stash",
  ]);
});
