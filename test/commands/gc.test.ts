import { hostname } from "node:os";
import { expect, test } from "vitest";
import { observeChanges } from "../../src/system/disk.js";
import { crashAt } from "../support/crash.js";
import { reel, tryReel } from "../support/reel.js";
import { numberedLines, Scratch, scratchRepo } from "../support/scratch.js";

const has = (repo, oid) => repo.tryGit(["cat-file", "-e", oid]).code === 0;
const packs = (repo) =>
  repo
    .sh("ls .git/objects/pack")
    .split("\n")
    .filter((name) => name.endsWith(".pack"));
const blob = (repo, text) => repo.sh(`echo ${text} | git hash-object -w --stdin`);
const packOnly = (repo, oid) => repo.sh(`echo ${oid} | git pack-objects -q .git/objects/pack/pack; git prune-packed`);
const AGE = "find .git/objects -type f | xargs touch -d '1 month ago'";

function history(count = 6) {
  const repo = scratchRepo();
  repo.sh(`for n in $(seq ${count}); do seq $((500 + 9 * n)) >f; git add f; git commit -qm $n; done`);
  return repo;
}

function longestChain(repo) {
  const lengths = repo.sh("git verify-pack -s .git/objects/pack/*.idx").matchAll(/chain length = (\d+)/g);
  return Math.max(0, ...[...lengths].map((match) => Number(match[1])));
}

test("repack packs loose objects, makes deltas, and holds new and reused ones to the depth", async () => {
  const repo = scratchRepo();
  repo.sh(
    'seq 2000 >f; for n in $(seq 12); do sed -i "$((n * 150))s/.*/$(seq -s- $n 60)/" f; git add f; git commit -qm $n; done',
  );
  await reel(repo, "repack", "-d");
  expect(repo.git("count-objects")).toMatch(/^0 objects/);
  expect(longestChain(repo)).toBeGreaterThan(2);
  expect(await reel(repo, "repack", "-d")).toMatch(/Nothing new/);
  await reel(repo, "repack", "-ad", "--depth=2");
  expect(longestChain(repo)).toBe(2);
  await reel(repo, "repack", "-adf", "--window=0");
  expect([longestChain(repo), packs(repo).length]).toEqual([0, 1]);
  repo.git("fsck", "--strict");
});

test("gc keeps what reflogs, indexes, worktrees and unfinished operations name, and nothing else", async () => {
  const repo = history();
  const commit = (name) => repo.git("commit-tree", "-m", name, "HEAD^{tree}");
  const [merging, picked, detached, bisected, garbage] = ["a", "b", "c", "d", "e"].map(commit);
  const [staged, side] = [blob(repo, "staged"), blob(repo, "side")];
  const reflogged = repo.git("rev-parse", "HEAD");
  repo.sh(`git reset -q --hard HEAD~; rm .git/ORIG_HEAD; echo ${merging} >.git/MERGE_HEAD
    printf '0 ${side} 0\\tf\\n100644 ${side} 2\\tf\\n' | git update-index --index-info; git add f
    git worktree add -q --detach ../linked ${detached}; cd ../linked; own=$(git rev-parse --git-dir); rm -r $own/logs
    git update-index --add --cacheinfo 100644,${staged},s; git update-ref refs/bisect/bad ${bisected}
    mkdir $own/sequencer; echo pick ${picked.slice(0, 7)} b >$own/sequencer/todo`);
  await reel(repo, "gc", "--prune=now");
  const kept = [merging, picked, detached, bisected, staged, side, reflogged];
  expect([...kept, garbage].filter((oid) => has(repo, oid))).toEqual(kept);
  repo.git("fsck", "--strict");
});

test.each([":", "rm .git/logs/reel-keep", "git reflog expire --stale-fix --all"])(
  "undo restores discarded edits after %s and gc",
  async (script) => {
    const repo = history(1);
    repo.write({ f: "only copy\n" });
    await reel(repo, "reset", "--hard");
    repo.sh(script);
    await reel(repo, "gc", "--prune=now", "--aggressive");
    await reel(repo, "undo");
    expect(repo.read("f")).toBe("only copy\n");
  },
);

test("recent unreachable objects stay with all they lead to, and do not grow younger", async () => {
  const repo = history(2);
  const [needed, stale, aging] = ["needed", "stale", "aging"].map((text) => blob(repo, text));
  packOnly(repo, needed);
  const name = packOnly(repo, aging);
  repo.sh(`${AGE}; touch -d '5 days ago' .git/objects/pack/pack-${name}.pack`);
  const tree = repo.sh(`printf '100644 blob ${needed}\\tx\\n' | git mktree`);
  const present = () => [tree, needed, aging, stale].map((oid) => has(repo, oid));
  await reel(repo, "gc", "--no-prune");
  expect(present()).toEqual([true, true, true, true]);
  await reel(repo, "gc");
  expect(present()).toEqual([true, true, true, false]);
  repo.sh("git fsck --strict; git gc -q --cruft");
  await reel(repo, "gc", "--prune=3.days.ago");
  expect(present()).toEqual([true, true, false, false]);
});

test("gc leaves kept packs and borrowed objects alone, and no stale index, bitmap or graph", async () => {
  const lender = history(2);
  const repo = new Scratch();
  repo.git("clone", "-q", "--shared", lender.root, ".");
  const kept = packOnly(repo, blob(repo, "kept"));
  repo.commit("own", { g: numberedLines(9) });
  const lost = repo.git("commit-tree", "-m", "lost", "HEAD^{tree}");
  repo.sh(`touch .git/objects/pack/pack-${kept}.keep; git repack -dlq; git multi-pack-index write
    echo ${lost} | git commit-graph write --stdin-commits`);
  repo.commit("more");
  await reel(repo, "gc", "--prune=now");
  expect(packs(repo)).toContain(`pack-${kept}.pack`);
  expect(repo.git("count-objects", "-v")).toMatch(/^count: 0\n.*\nin-pack: 5\npacks: 2\n/);
  expect(repo.sh("find .git/objects -name 'multi*' -o -name 'commit-graph*'")).toBe("");
  expect(
    repo
      .read(".git/objects/info/packs")
      .match(/pack-\w+\.pack/g)
      .sort(),
  ).toEqual(packs(repo));
  repo.git("fsck", "--strict");
});

test("a branch made while the pack is written keeps its old, unreachable commit", async () => {
  const repo = history(2);
  const revived = repo.git("commit-tree", "-m", "revived", "HEAD^{tree}");
  packOnly(repo, revived);
  observeChanges((action) => {
    if (action !== "rename") return;
    observeChanges(undefined);
    repo.git("branch", "late", revived);
  });
  await reel(repo, "gc", "--prune=now");
  expect(has(repo, revived)).toBe(true);
});

test("gc works in a shallow clone", async () => {
  const repo = new Scratch();
  repo.git("clone", "-q", "--depth=2", `file://${history(4).root}`, ".");
  await reel(repo, "gc", "--prune=now");
  repo.git("fsck", "--strict");
});

test.each([
  [`printf '${process.ppid} ${hostname()}' >.git/gc.pid`, "gc", /already running/],
  ["echo nonsense >.git/refs/heads/broken", "gc", /refs\/heads\/broken is broken/],
  ["rm .git/objects/$(git rev-parse HEAD:f | sed 's|..|&/|')", "gc", /is missing/],
  ["git config extensions.preciousObjects true", "repack -ad", /precious/],
  [":", "gc --prune=whenever", /prune expiry/],
])("after %s, %s refuses and removes nothing", async (script, line, message) => {
  const repo = history(1);
  repo.sh(script);
  const before = repo.sh("find .git/objects -type f");
  const { code, stderr } = await tryReel(repo, line.split(" "));
  expect([code, stderr]).toEqual([128, expect.stringMatching(message)]);
  expect(repo.sh("find .git/objects -type f")).toBe(before);
});

test("a crash at any change to the disk loses nothing, and the next gc finishes the work", async () => {
  const start = history(1);
  const recent = blob(start, "recent");
  packOnly(start, recent);
  start.sh("git repack -dq; git multi-pack-index write; git commit -qm loose --allow-empty");
  const repo = new Scratch();
  const check = `git fsck --strict; git cat-file -e ${recent}`;
  for (let point = 1, isReached = true; isReached; point++) {
    repo.sh(`rm -rf .git; cp -a ${start.root}/.git .`);
    isReached = await crashAt(point, () => tryReel(repo, ["gc"]));
    repo.sh(check);
    if (point % 5 > 0) continue;
    await reel(repo, "gc");
    repo.sh(check);
  }
});
