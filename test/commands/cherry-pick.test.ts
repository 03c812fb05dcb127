import { describe, expect, test } from "vitest";
import { reel, smallRepo } from "../support/reel.js";
import { CLASH, sequenceCases, TOOLS, TOPIC } from "../support/sequences.js";

const [PICKS, CLASHING] = [TOPIC, CLASH].map((script) => `${script}; git checkout -q main`);
const RESOLVE = "$echo resolved >f; git add f";

describe("cherry-pick does what git does", () => {
  sequenceCases([
    ["commits and ranges", PICKS, "cherry-pick topic", "cherry-pick -x -s ..topic~", "cherry-pick topic..topic => 128"],
    ["without committing", PICKS, "cherry-pick -n topic topic~2", "cherry-pick topic~ => 128", "commit -m both"],
    ["fast-forwards", `${TOPIC}; git checkout -q topic~3`, "cherry-pick --ff ..topic"],
    [
      "a merge",
      `${PICKS}; git checkout -qb merged; m topic; git checkout -q main`,
      "cherry-pick merged => 128",
      "cherry-pick -m 3 merged => 128",
      "cherry-pick -m 1 merged",
    ],
    [
      "across a rename",
      "git checkout -qb b; echo more >>d/g; git commit -qam edit; git checkout -q main; git mv d x; git commit -qm move",
      "cherry-pick b",
    ],
    [
      "a conflict, resolved",
      CLASHING,
      "cherry-pick ..topic => 1",
      "status",
      "cherry-pick topic => 128",
      "cherry-pick --continue => 128",
      RESOLVE,
      "cherry-pick --continue",
    ],
    [
      "a conflict, committed by hand",
      CLASHING,
      "cherry-pick -x ..topic => 1",
      RESOLVE,
      "commit",
      "status",
      "cherry-pick --continue",
    ],
    ["a conflict, skipped", CLASHING, "cherry-pick ..topic => 1", "cherry-pick --skip", "cherry-pick --skip => 128"],
    [
      "a conflict, aborted",
      `${CLASHING}; echo mine >>d/g`,
      "cherry-pick ..topic => 1",
      "cherry-pick --abort",
      "cherry-pick topic~ => 1",
      "cherry-pick --abort",
    ],
    ["a conflict, quit", CLASHING, "cherry-pick ..topic => 1", "cherry-pick --quit", "status"],
    ["a conflict, by strategy option", CLASHING, "cherry-pick -X theirs topic~"],
    [
      "git continues what reel stopped",
      CLASHING,
      "cherry-pick -x ..topic => 1",
      RESOLVE,
      "$git cherry-pick --continue",
      "status",
    ],
    [
      "reel continues what git stopped",
      `${CLASHING}; git cherry-pick -x ..topic || :`,
      RESOLVE,
      "cherry-pick --continue",
    ],
    [
      "commits that are or become empty",
      `${TOPIC}; git commit -q --allow-empty -m none; git checkout -q main; c t1`,
      "cherry-pick topic~3 => 1",
      "cherry-pick --skip",
      "cherry-pick --keep-redundant-commits topic~3",
      "cherry-pick topic => 1",
      "cherry-pick --abort",
      "cherry-pick --allow-empty topic",
    ],
    [
      "edits and untracked files are in the way",
      `${CLASHING}; echo mine >f; echo mine >t1`,
      "cherry-pick topic~ => 128",
      "cherry-pick topic~2 => 128",
      "add f",
      "cherry-pick topic => 128",
    ],
    ["with the editor", PICKS, ["cherry-pick -e topic~2..topic", { GIT_EDITOR: "sed -i 1s/t/edited/" }]],
    ["onto no commit", `${PICKS}; git switch -q --orphan new`, "cherry-pick main~"],
  ]);
});

describe("revert does what git does", () => {
  sequenceCases([
    ["commits and ranges", TOPIC, "revert HEAD", "revert --no-edit HEAD~4..HEAD~2"],
    ["without committing", TOPIC, "revert -n HEAD HEAD~2", "status", "commit"],
    ["a merge", `${PICKS}; m topic`, "revert HEAD => 128", "revert -m 1 HEAD"],
    ["a conflict", "c third f", "revert HEAD~ => 1", "status", RESOLVE, "revert --continue"],
  ]);

  test("reverting a revert reapplies, as current Git words it", async () => {
    const repo = smallRepo();
    await reel(repo, "revert", "HEAD");
    await reel(repo, "revert", "HEAD");
    expect(repo.git("log", "-1", "--format=%s")).toBe('Reapply "second"');
  });
});

test("each pick of a series is a step, from which --continue goes on", async () => {
  const repo = smallRepo();
  repo.sh(TOOLS + PICKS);
  await reel(repo, "cherry-pick", "..topic");
  const result = repo.git("rev-parse", "HEAD");
  await reel(repo, "undo", "--step");
  await reel(repo, "undo", "--step");
  expect([repo.git("log", "-1", "--format=%s"), repo.read("t2")]).toEqual(["t1", null]);
  await reel(repo, "cherry-pick", "--continue");
  expect([repo.git("rev-parse", "HEAD"), repo.git("status", "-s")]).toEqual([result, ""]);
});
