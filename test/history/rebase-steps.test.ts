import { expect, test } from "vitest";
import { filesOf, operationsOf, projectionsOf, REEL, reel, smallRepo, tryReel } from "../support/reel.js";
import { CLASH, editingTodo, TOOLS, TOPIC } from "../support/sequences.js";

const everything = (repo) => ({ ...projectionsOf(repo), files: filesOf(repo), status: repo.git("status") });

test("a finished rebase can be rewound to its conflict, finished another way, and rewound to its first finish", async () => {
  const repo = smallRepo();
  repo.sh(
    `${TOOLS}git checkout -qb topic HEAD~; for n in 1 2 3 4; do c t$n; done; c t5 f; for n in 6 7 8 9 10; do c t$n; done`,
  );
  const finishWith = async (resolution) => {
    repo.write({ f: resolution });
    await reel(repo, "add", "f");
    await reel(repo, "rebase", "--continue");
    expect([
      repo.git("rev-list", "--count", "main..topic"),
      repo.git("show", "topic:f"),
      repo.git("status", "-sb"),
    ]).toEqual(["10", resolution.trim(), "## topic"]);
  };
  expect((await tryReel(repo, ["rebase", "main"])).code).toBe(1);
  const conflict = everything(repo);
  await finishWith("first\n");
  const first = everything(repo);
  const steps = (await operationsOf(repo)).flatMap((operation) => operation.steps);
  expect(steps.filter(({ label }) => label.startsWith("pick"))).toHaveLength(10);

  await reel(repo, "rewind", steps.find(({ label }) => label.endsWith("(conflict)")).id);
  expect(everything(repo)).toEqual(conflict);
  await finishWith("second\n");
  await reel(repo, "rewind", steps.at(-1).id);
  expect(everything(repo)).toEqual(first);
  await reel(repo, "replay", "--strict");
});

test("rewinding into a conflict after one side was chosen brings back that side", async () => {
  const repo = smallRepo();
  repo.sh(TOOLS + CLASH);
  await tryReel(repo, ["rebase", "main"]);
  await reel(repo, "checkout", "--theirs", "f");
  await reel(repo, "add", "f");
  await reel(repo, "rebase", "--continue");
  await reel(repo, "rewind", "3");
  expect([repo.read("f"), repo.git("status", "-s")]).toEqual(["t2\n", "UU f"]);
});

test("every step of a rebase that ran in memory is a paused rebase, which git or reel can finish", async () => {
  const repo = smallRepo();
  repo.sh(TOOLS + TOPIC);
  const before = everything(repo);
  await reel(repo, "rebase", "main");
  const after = everything(repo);
  const [, { steps }] = await operationsOf(repo);
  expect(steps.map(({ label }) => label.split(" ")[0])).toEqual(["start", "pick", "pick", "pick", "finish"]);
  repo.git("gc", "-q", "--prune=now");
  for (const [place, { id }] of steps.slice(0, -1).entries()) {
    await reel(repo, "rewind", id);
    expect(Object.keys(filesOf(repo)).filter((path) => path.startsWith("t"))).toHaveLength(place);
    expect(repo.git("status")).toMatch(/^interactive rebase in progress.*nothing to commit/s);
    if (place % 2 === 0) repo.git("rebase", "--continue");
    else await reel(repo, "rebase", "--continue");
    expect(everything(repo)).toEqual(after);
  }
  await reel(repo, "rewind", "1");
  expect(everything(repo)).toEqual(before);
});

test("an exec line can run reel and git, and one undo takes the whole rebase back", async () => {
  const repo = smallRepo();
  repo.sh(TOOLS + TOPIC);
  const before = everything(repo);
  const env = editingTodo(`1a exec node ${REEL} commit -q --amend -m by-reel\n2a exec git commit -q --amend -m by-git`);
  expect((await tryReel(repo, ["rebase", "-i", "main"], { env })).code).toBe(0);
  expect(repo.git("log", "--format=%s", "main..")).toBe("t3\nby-git\nby-reel");
  await reel(repo, "undo");
  expect(everything(repo)).toEqual(before);
});

test("an untracked file in the way stops the rebase at that line, untouched, and the line runs again", async () => {
  const repo = smallRepo();
  repo.sh(`${TOOLS}${TOPIC}; git rm -q t2; git commit -qm gone; echo mine >t2`);
  expect(await tryReel(repo, ["rebase", "main"])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("untracked"),
  });
  expect([repo.read("t2"), repo.git("log", "-1", "--format=%s")]).toEqual(["mine\n", "t1"]);
  repo.write({ t2: null });
  await reel(repo, "rebase", "--continue");
  expect(repo.git("log", "--format=%s", "main..")).toBe("gone\nt3\nt2\nt1");
});

test("git goes on from a fixup at which reel stopped", async () => {
  const repo = smallRepo();
  repo.sh("echo three >f; git commit -qam third; echo four >f; git commit -qam fourth");
  await tryReel(repo, ["rebase", "-i", "--root"], { env: { GIT_SEQUENCE_EDITOR: "sed -i '3d;4s/pick/fixup/'" } });
  repo.sh("echo four >f; git add f; GIT_EDITOR=: git rebase --continue");
  expect([repo.git("log", "--format=%s"), repo.git("show", "main:f")]).toEqual(["second\nfirst", "four"]);
});
