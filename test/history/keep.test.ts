// What the log needs outlives all of git's routine upkeep. Only a purge releases it.
import { expect, test } from "vitest";
import { operationsOf, reel, smallRepo, tryReel } from "../support/reel.js";
import { Scratch } from "../support/scratch.js";

async function afterLostEdit() {
  const repo = smallRepo();
  repo.sh("git branch doomed $(git commit-tree -m lone HEAD~:); git tag -am lone lone doomed; echo precious >f");
  await reel(repo, "tag", "-d", "lone");
  await reel(repo, "branch", "-D", "doomed");
  await reel(repo, "reset", "--hard");
  return repo;
}

test.each([
  "git reflog expire --stale-fix --all",
  "git reflog expire --expire=1.second.ago --expire-unreachable=1.second.ago --all",
  "git reflog expire --rewrite --updateref --all",
  "git config --global 'gc.refs/*.reflogExpire' now; git config --global 'gc.refs/*.reflogExpireUnreachable' now",
  "git config --global 'gc.*.reflogExpire' 1.second.ago",
  "git config gc.reflogExpire now; git config gc.reflogExpireUnreachable now",
  "git worktree add -q --detach ../w; cd ../w; git reflog expire --stale-fix --all",
  "git log -g --all >/dev/null; git log --reflog >/dev/null; git pack-refs --all; git repack -qad",
])("undo brings back edits, branches and tags after `%s` and a gc, and git complains of nothing", async (upkeep) => {
  const repo = await afterLostEdit();
  expect(repo.sh(`exec 2>&1; ${upkeep}; git gc -q --prune=now; git fsck --strict --no-dangling`)).toBe("");
  for (let count = 0; count < 3; count++) expect(await tryReel(repo, ["undo"])).toMatchObject({ code: 0, stderr: "" });
  expect([repo.read("f"), repo.git("log", "--format=%s", "doomed"), repo.git("tag")]).toEqual([
    "precious\n",
    "lone",
    "lone",
  ]);
});

test("a mirror's pruning fetch leaves what the log keeps", async () => {
  const origin = smallRepo();
  origin.sh("git branch doomed $(git commit-tree -m lone HEAD~:); git clone -q --no-local --mirror . ../mirror");
  const mirror = new Scratch(origin.home, "mirror");
  await reel(mirror, "ops");
  origin.git("branch", "-D", "doomed");
  mirror.sh("git fetch -q --prune; git gc -q --prune=now");
  await reel(mirror, "undo");
  expect(mirror.git("log", "--format=%s", "doomed")).toBe("lone");
});

test("the next command tells of a purge, once, and the log records it", async () => {
  const repo = await afterLostEdit();
  repo.git("reflog", "expire", "--expire=now", "--all");
  expect((await tryReel(repo, ["status"])).stderr).toContain("released what operations 1 to 4 had kept");
  expect((await tryReel(repo, ["status"])).stderr).toBe("");
  expect((await operationsOf(repo)).at(-1).command).toBe("reflog");
  repo.git("gc", "-q", "--prune=now");
  expect(repo.sh("git cat-file -e $(echo precious | git hash-object --stdin) || echo gone")).toBe("gone");
  expect(await reel(repo, "replay")).toContain("and gone");
});

test("the first release's ref gives way to the list, and what it kept stays kept", async () => {
  const repo = await afterLostEdit();
  const other =
    repo.sh(`rm .git/logs/reel-keep; empty=$(git mktree </dev/null); other=$(echo x | git hash-object -w --stdin)
    git update-ref refs/reel/keep $empty; git pack-refs --all; git config 'gc.refs/reel/*.reflogExpire' never
    mkdir -p .git/logs/refs/reel; echo "$empty $other reel <reel> 1 +0000" >.git/logs/refs/reel/keep; echo $other`);
  await reel(repo, "branch", "new");
  expect(repo.sh("git for-each-ref refs/reel; grep -r refs/reel .git/config .git/packed-refs || :")).toBe("");
  repo.sh(`git reflog expire --stale-fix --all; git gc -q --prune=now; git cat-file -e ${other}`);
  await reel(repo, "rewind", "3");
  expect(repo.read("f")).toBe("precious\n");
});

test("the list is not rewritten while a damaged pack hides some of its objects", async () => {
  const repo = await afterLostEdit();
  repo.sh(`git repack -qad; for file in .git/objects/pack/*.idx; do cp $file ../saved; done; git pack-objects -q --all .git/objects/pack/pack </dev/null
    for index in .git/objects/pack/*.idx; do if cmp -s $index ../saved; then chmod u+w $index; echo junk >$index; fi; done`);
  const list = repo.read(".git/logs/reel-keep");
  expect((await tryReel(repo, ["expire", "--before", "1.year.ago"])).stderr).toContain("cannot tell which objects");
  expect(repo.read(".git/logs/reel-keep")).toBe(list);
});
