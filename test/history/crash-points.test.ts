// Stops each command at its writes, syncs and renames, by killing it or by cutting the power. The commonest commands are
// stopped at every one. With REEL_ALL_CRASH_POINTS set, all are; the values 1 to 12 each pair a point with another kind
// of stop, and another of the things that git does next.
import { createHash } from "node:crypto";
import { expect, test } from "vitest";
import { words } from "../support/cases.js";
import { crashAt, crashPoints, cutPowerAt, expectSound, locksIn } from "../support/crash.js";
import { POWER_CUTS } from "../support/power-loss.js";
import { copyOf, filesOf, projectionsOf, reel, smallRepo, tryReel } from "../support/reel.js";

const SETUP = `git clone -q . ../origin; git remote add origin ../origin; git fetch -q; git branch -q gone
git update-ref refs/remotes/origin/stale HEAD; git pack-refs --all
(cd ../origin; echo r >r; git add r; git commit -qm r; git tag -am v v1; git branch new)
git switch -qc clash HEAD~; echo c >f; git commit -qam c
git switch -qc other main; git rm -qr e; echo o >e; git add e; git commit -qm o; ln -s f link; git add link; git commit -qm l
git switch -q main; echo m >m; git add m; git commit -qm m; echo 3 >m; git commit -qam n; echo untracked >d/u`;
const EDITS = "echo staged >d/g; git add d/g; echo unstaged >d/g";

/** The command, a script that prepares for it, and reel commands to run before it. */
const CASES = [
  ["add -A", EDITS],
  ["commit -am x", EDITS],
  ["checkout other", EDITS],
  ["checkout -f clash", EDITS],
  ["reset --hard other", EDITS],
  ["mv d x", EDITS],
  ["branch -D gone", ":"],
  ["merge other", ":"],
  ["merge clash", ":"],
  ["rebase other", ":"],
  ["rebase clash", ":"],
  ["rebase --continue", "git rebase clash || echo resolved >f; git add f"],
  ["undo", EDITS, "reset --hard other"],
  ["fetch --prune", ":"],
  ["gc --prune=now", `git repack -qd; ${EDITS}`, "reset --hard"],
];

const AT_EVERY_POINT = ["add", "commit", "reset", "undo"];
const SHIFT = Number(process.env.REEL_ALL_CRASH_POINTS) || 0;

const STOPS = Object.entries({
  killed: (point, _repo, action) => crashAt(point, action),
  ...Object.fromEntries(
    Object.entries(POWER_CUTS).map(([name, keepsNames]) => [
      `power cut (${name})`,
      (point, repo, action) => cutPowerAt(point, repo, keepsNames, action),
    ]),
  ),
});

const everything = (repo) => ({
  ...projectionsOf(repo),
  files: filesOf(repo),
  reflog: repo.read(".git/logs/HEAD"),
  inProgress: ["MERGE_HEAD", "rebase-merge/done", "rebase-merge/head-name"].map((name) => repo.read(`.git/${name}`)),
});

/** What git does between the crash and reel's next command. Git refuses some of it while a lock is left. */
const BETWEEN = {
  nothing: ":",
  "git collects garbage":
    "git fsck --no-dangling; git status; git -c gc.reflogExpire=never -c gc.reflogExpireUnreachable=never gc -q --prune=now || :",
  "git commits": `find .git -name '*.lock' -delete; echo later >later; git add later
    git commit -qm later later && echo committed; git rev-parse :later HEAD`,
};

test.each(CASES)(
  "after a crash in `%s`, the next command recovers",
  async (line, script, ...earlier) => {
    const original = smallRepo();
    original.sh(`${SETUP}\n${script}`);
    for (const command of ["ops", ...earlier]) await reel(original, ...words(command));
    const finished = copyOf(original);
    const isThorough = SHIFT > 0 || AT_EVERY_POINT.includes(words(line)[0]);
    const points = await crashPoints(() => tryReel(finished, words(line)), isThorough ? Infinity : 4, line.length);
    const states = [everything(original), everything(finished)];
    const objects = original.git(
      "rev-list",
      "--objects",
      "--no-object-names",
      "--all",
      "--reflog",
      "--indexed-objects",
    );
    const ways = Object.entries(BETWEEN);
    const seen = new Set();

    for (const point of points) {
      const [way, between] = ways[(point + SHIFT) % ways.length];
      const [kind, stopAt] = STOPS[(point + SHIFT) % STOPS.length];
      const label = `${kind} at write ${point}, then ${way}`;
      const repo = copyOf(original);
      expect(await stopAt(point, repo, () => tryReel(repo, words(line))), label).toBe(true);
      const output = repo.sh(between);
      expect(await tryReel(repo, ["status"]), label).toMatchObject({ code: 0, stderr: "" });
      // The editor splits this command in two transactions. From between them, it must go on to the same end.
      const isHalfway = line === "rebase --continue" && way !== "git commits" && isDetachedAtNewCommit(repo, states[0]);
      if (isHalfway) await reel(repo, ...words(line));
      const state = everything(repo);
      if (way === "git commits") {
        await reel(repo, "ops");
        expect(repo.read("later"), label).toBe("later\n");
        expect(repo.git("rev-parse", ":later"), label).toBe(output.split("\n").at(-2));
        const [tip] = output.split("\n").slice(-1);
        if (output.includes("committed")) expect(repo.git("rev-list", "--branches", "HEAD"), label).toContain(tip);
      } else {
        expect(states, label).toContainEqual(state);
        seen.add(JSON.stringify(state));
      }
      // An edit that is no longer in its file must be in an object.
      const gone = Object.values(states[0].files).filter((text) => !Object.values(state.files).includes(text));
      const blobs = gone.filter((text) => text.endsWith("\n")).map(blobId);
      const found = repo.tryGit(["cat-file", "--batch-check"], { input: [objects, ...blobs].join("\n") });
      expect(found.stdout, label).not.toContain("missing");
      expect(locksIn(repo), label).toEqual([]);
      await expectSound(repo, label);
    }
    if (isThorough) expect(seen.size).toBe(line.startsWith("gc") ? 1 : 2);

    // A command that has ended stays done, and no lost write passes for another program's work.
    for (const [kind, stopAt] of isThorough ? STOPS.slice(1) : STOPS.slice(-1)) {
      const repo = copyOf(original);
      await stopAt(Infinity, repo, () => tryReel(repo, words(line)));
      await expectSound(repo, kind);
      expect(everything(repo), kind).toEqual(states[1]);
    }
  },
  1_200_000,
);

function isDetachedAtNewCommit(repo, before) {
  const head = repo.read(".git/HEAD");
  return head !== before.head && !head.startsWith("ref: ");
}

function blobId(text) {
  return createHash("sha1").update(`blob ${text.length}\0${text}`).digest("hex");
}
