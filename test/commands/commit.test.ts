import { describe, expect, test } from "vitest";
import { twinCases } from "../support/cases.js";
import { reel, smallRepo, smallTwins, Twins, tryReel } from "../support/reel.js";
import { Scratch, scratchRepo } from "../support/scratch.js";

const hook = (name, body) =>
  `mkdir -p .git/hooks; printf '#!/bin/sh\\n%s\\n' '${body}' >.git/hooks/${name}; chmod +x .git/hooks/${name}`;

describe("commit does what git does", () => {
  twinCases([
    [
      "options that clash or are invalid, even when empty or with nothing to do",
      "git branch side HEAD~",
      "commit --amend --author= --reset-author => 128",
      "commit --dry-run --amend --author=x --reset-author => 128",
      "rebase --keep-base --onto= side => 128",
      "add --chmod=x => 128",
      "checkout -m side -- f",
    ],
    [
      "what is staged",
      "echo 3 >f; seq 5 >n; chmod +x d/g; git add -A; echo 4 >f",
      "commit -m one -m two",
      "commit -m again => 1",
    ],
    ["all tracked files", "echo 3 >f; rm e/h; touch u", "commit -am all", "commit -a f -m x => 128"],
    [
      "only some paths",
      "echo 3 >f; echo 3 >d/g; touch n; git add n d/g; rm e/h",
      "commit -m f f e",
      "commit -m none u => 1",
      "commit -i -m rest f",
    ],
    ["a rename with edits", "git mv d/g d/r; echo more >>d/r; git mv e x; git add -A", "commit -m moved"],
    ["binary files", "printf 'a\\0b' >bin; git add bin", "commit -m bin"],
    [
      "amending",
      "echo 3 >f",
      "commit --amend -m new",
      "commit -a --amend --no-edit",
      "commit --amend --reset-author -C HEAD~",
    ],
    [
      "amending into nothing",
      "git checkout -q HEAD~ f",
      "commit --amend -m x => 1",
      "commit --amend --allow-empty -m x",
    ],
    [
      "empty commits and messages",
      ":",
      "commit -m x => 1",
      "commit --allow-empty -m '' => 1",
      "commit --allow-empty --allow-empty-message -m ''",
    ],
    [
      "a message from a file",
      "printf '\\n subject \\n\\n\\n# kept\\nbody\\r\\n' >../m",
      "commit --allow-empty -F ../m",
      "commit --allow-empty --cleanup=verbatim -F ../m",
    ],
    ["a message that is not UTF-8", "printf 'caf\\351 \\303\\251\\n' >../m", "commit -q --allow-empty -F ../m"],
    [
      "author, date and sign-off",
      ":",
      "commit --allow-empty -s -m x --author 'A B <a@b>' --date 2020-01-02T03:04:05+0200",
      "commit --allow-empty -m y --author a@b",
    ],
    [
      "fixup and squash",
      ":",
      "commit --allow-empty --fixup HEAD~",
      "commit --allow-empty --squash HEAD -m more",
      "$echo 3 >f; git add f",
      "commit --fixup=reword:HEAD~2",
      "commit -v --fixup=amend:HEAD",
    ],
    ["detached", "git checkout -q --detach", "commit --allow-empty -m x"],
    [
      "a merge",
      "git checkout -qb b HEAD~; echo z >f; git commit -qam z; git merge main || :",
      "commit -m x => 128",
      "commit -m x f => 128",
      "commit --amend -m x => 128",
      "commit -a",
    ],
    ["a pick", "git checkout -qb b HEAD~; echo z >f; git commit -qam z; git cherry-pick main || :", "commit -a"],
    [
      "an identity from an included file",
      "git config -f .git/w user.email w@x; git config includeIf.onbranch:main.path w",
      "commit --allow-empty -m x",
    ],
    ["a hook that refuses", `${hook("pre-commit", "exit 1")}; echo 3 >f`, "commit -am x => 1", "commit -nam x"],
    [
      "a hook that stages",
      `${hook("pre-commit", "echo hooked >f; git add f")}; echo 3 >d/g`,
      "commit -am x",
      "$echo 3 >f; git commit -nam y; touch n; git add n",
      "commit -m z",
    ],
    [
      "hooks on the message",
      `${hook("prepare-commit-msg", 'echo "from $2" >>"$1"')}; ${hook("commit-msg", 'echo checked >>"$1"')}`,
      "commit --allow-empty -m x",
    ],
    [
      "hooks afterwards",
      `${hook("post-commit", "git rev-parse HEAD >>seen")}; ${hook("post-rewrite", "cat >>seen")}`,
      "commit --amend -m x",
    ],
  ]);

  test("the first commit", async () => {
    const twins = new Twins(scratchRepo());
    await twins.run(["commit", "-m", "nothing"], { code: 1 });
    twins.write({ a: "a\n" });
    await twins.run(["add", "a"]);
    await twins.run(["status"]);
    await twins.run(["commit", "-m", "root"]);
    await twins.run(["commit", "--amend", "-m", "still the root"]);
    await twins.verify();
  });

  test("the editor sees the status, and its comments are dropped", async () => {
    const twins = smallTwins("echo 3 >f; git add f");
    const env = { GIT_EDITOR: `f() { grep -q 'modified:   f' "$1" && sed -i '1s/^/edited/' "$1"; }; f` };
    await twins.run(["commit"], { code: 1, env: { GIT_EDITOR: "false" } });
    await twins.run(["commit"], { code: 1, env: { GIT_EDITOR: "true" } });
    await twins.run(["commit"], { env });
    expect(twins.actual.git("log", "-1", "--format=%B")).toBe("edited\n");
  });

  test("a commit made while the editor is open is not overwritten", async () => {
    const repo = smallRepo();
    const env = { GIT_EDITOR: `f() { git commit -q --allow-empty -m meanwhile; echo mine >"$1"; }; f` };
    const { code, stderr } = await tryReel(repo, ["commit", "--allow-empty"], { env });
    expect([code, stderr]).toEqual([128, expect.stringContaining("HEAD moved")]);
    expect(repo.git("log", "-1", "--format=%s")).toBe("meanwhile");
    expect(repo.read(".git/COMMIT_EDITMSG")).toBe("mine\n");
  });
});

test("init makes a repository that git accepts, and leaves an existing one alone", async () => {
  const repo = new Scratch();
  expect(await reel(repo, "init", "-b", "trunk")).toBe(`Initialized empty Git repository in ${repo.root}/.git/`);
  const commit = repo.commit("by git", { a: "a\n" });
  expect(await reel(repo, "init")).toMatch(/^Reinitialized existing/);
  expect([repo.git("rev-parse", "trunk"), repo.git("fsck", "--strict")]).toEqual([commit, ""]);
  await reel(repo, "init", "--bare", "../bare");
  expect(repo.git("-C", "../bare", "rev-parse", "--is-bare-repository")).toBe("true");
});
