import { describe, expect, test } from "vitest";
import { words } from "../support/cases.js";
import { filesOf, projectionsOf, reel, smallRepo, smallTwins, tryReel } from "../support/reel.js";
import { runBoth } from "../support/same-output.js";
import { editingTodo, TOOLS } from "../support/sequences.js";

const FORKED =
  "git checkout -qb topic HEAD~; c t1; git checkout -qb side; c s1; c s2; git checkout -q topic; c t2; m side; c t3";

/** Reflogs and labels differ from Git 2.39's here, so only commits, index and files are compared. */
async function sameAsGit(script, ...commands) {
  const twins = smallTwins(TOOLS + script);
  for (const [line, env] of commands.map((command) => [command].flat())) {
    if (line.startsWith("$")) twins.sh(line.slice(1));
    else await runBoth(twins, words(line), { env });
  }
  const state = (repo) => [repo.git("log", "--graph", "--format=%h %s"), projectionsOf(repo), filesOf(repo)];
  expect(state(twins.actual)).toEqual(state(twins.expected));
  await twins.verify();
  return twins.actual;
}

async function todoOf(repo, ...args) {
  await tryReel(repo, ["rebase", "-ir", ...args], {
    env: { GIT_SEQUENCE_EDITOR: `f() { cp "$1" ../todo; false; }; f` },
  });
  return repo
    .read("../todo")
    .split("\n")
    .filter((line) => /^\w/.test(line));
}

describe("rebase -r gives git's commits", () => {
  test("for a merge", () => sameAsGit(FORKED, "rebase -r main"));
  test("when nothing needs to move", () => sameAsGit(FORKED, "rebase -r HEAD~4"));
  test("for cousins", () =>
    sameAsGit(
      "git checkout -qb side HEAD~; c s1; git checkout -qb topic main; c t1; m side; git checkout -q main; c m1; git checkout -q topic",
      "rebase -r main",
      "rebase --rebase-merges=rebase-cousins main",
    ));
  test("for an octopus", async () => {
    const repo = await sameAsGit(
      "for b in a b; do git checkout -qb $b main~; c $b; done; git checkout -qb topic main~; c t1; m a b",
      "rebase -r main",
    );
    expect(repo.git("log", "-1", "--format=%p").split(" ")).toHaveLength(3);
  });
  const CLASHING =
    "git checkout -qb topic HEAD~; git checkout -qb side; c s1 x; git checkout -q topic; c t1 x; m -X ours side";
  test("when a merge conflicts", () =>
    sameAsGit(CLASHING, "rebase -r main => 1", "$echo resolved >x; git add x", "rebase --continue"));
  test("when -X reaches a merge line", async () =>
    expect((await sameAsGit(CLASHING, "rebase -r -X theirs main")).read("x")).toBe("s1\n"));
  test("when -s reaches a merge line", () => sameAsGit(CLASHING, "rebase -r -s ours --empty=keep main"));
  test("when merge -c rewords a merge that it fast-forwards to", async () => {
    const repo = await sameAsGit(FORKED, [
      "rebase -ir HEAD~4",
      { ...editingTodo("s/^merge -C/merge -c/"), GIT_EDITOR: "sed -i 1s/Merge/Join/" },
    ]);
    expect(repo.git("log", "-1", "--format=%s", "HEAD~")).toMatch(/^Join/);
  });
  test("when a merge is merged already, and the next pick must not absorb it", async () => {
    const repo = await sameAsGit(FORKED, ["rebase -i main", editingTodo("2i merge main~")]);
    expect(repo.git("rev-list", "--merges", "main..")).toBe("");
  });
  test("when --root --onto makes no new root", async () => {
    const repo = await sameAsGit(
      "git switch -q --orphan side; c s1; git switch -q --orphan topic; c t1; m --allow-unrelated-histories side",
      "rebase -r --root --onto main",
    );
    expect(repo.git("rev-list", "--max-parents=0", "--count", "HEAD")).toBe("1");
  });
  test("when roots stay roots", () =>
    sameAsGit(
      "git switch -q --orphan side; c s1; git checkout -qb topic main~; c t1; m --allow-unrelated-histories side",
      "rebase -r -f main",
    ));
  test("for a merge written by hand", () =>
    sameAsGit(FORKED, ["rebase -ir main", editingTodo("s/^merge -C [0-9a-f]* \\(side\\).*/merge \\1/")]));
});

test("--autosquash with --exec runs the command after each fixup chain and each merge", async () => {
  const repo = smallRepo();
  repo.sh(`${TOOLS}${FORKED}; c 'fixup! t2' x; c 'fixup! t2' y`);
  const verbs = (await todoOf(repo, "--autosquash", "-x", "true", "main")).map((line) => line.split(" ")[0]).join(" ");
  expect(verbs).toBe(
    "label reset pick exec label pick exec pick exec label reset pick fixup fixup exec merge exec pick exec",
  );
});

test("labels are safe and distinct file names, taken from a branch if there is one", async () => {
  const repo = smallRepo();
  const subjects = [
    "Merge branch 'wip/été: a..b'",
    "Merge branch 'WIP été a b'",
    "???",
    "Merge branch 'onto'",
    "x".repeat(300),
    "Merge branch 'old name'",
  ];
  repo.sh(`${TOOLS}git checkout -qb topic HEAD~`);
  for (const [n, subject] of subjects.entries()) {
    repo.sh(`${TOOLS}git checkout -qB side; c s${n}; git checkout -q topic`);
    repo.git("merge", "-q", "--no-ff", "-m", subject, "side");
  }
  const labels = (await todoOf(repo, "main"))
    .filter((line) => line.startsWith("merge"))
    .map((line) => Buffer.from(line.split(" ")[3], "latin1").toString());
  expect(labels).toEqual([
    "wip-été-a-b",
    "WIP-été-a-b-2",
    expect.stringMatching(/^rev-[0-9a-f]{7}$/),
    "onto-2",
    "x".repeat(234),
    "side",
  ]);
  await reel(repo, "rebase", "-r", "main");
  expect(repo.git("reflog", "-20")).toContain("rebase (merge): Merge branch 'old name'");
});
