import { expect, test } from "vitest";
import { seeded, varied } from "../support/random.js";
import { tryReel } from "../support/reel.js";
import { scratchRepo } from "../support/scratch.js";

async function expectSame(repo, lines) {
  for (const line of lines) {
    const { code, stdout } = repo.tryGit(line.split(" "));
    const actual = await tryReel(repo, line.split(" "));
    expect.soft(`${actual.code}\n${actual.stdout}`, `${line} ${actual.stderr}`).toBe(`${code}\n${stdout}`);
  }
}

/** Branches, merges of up to five parents that mix their parents' lines, and a file that moves. */
function randomRepo(seed, count) {
  const random = seeded(varied(seed));
  const data = (text) => `data ${text.length}\n${text}\n`;
  const states = [];
  let stream = "";
  for (let n = 0; n < count; n++) {
    const picks = Array.from(
      { length: n && random.pick([1, 1, 1, 2, 2, 3, 5]) },
      () => n - 1 - random.below(Math.min(n, 9)),
    );
    const parents = [...new Set(picks)];
    const state = ["a", "b", "d/c"].map((_, file) => {
      const lines = [
        ...(states[random.pick(parents)]?.[file] ?? Array.from({ length: 20 }, (_, at) => `line ${file} ${at}\n`)),
      ];
      if (random.chance(0.3))
        lines.splice(random.below(20), random.below(3), ...(random.chance(0.7) ? [`edit ${n}\n`] : []));
      return lines;
    });
    states.push(state);
    stream += `commit refs/heads/c${n}\nmark :${n + 1}\ncommitter P${n % 3} <p@example.com> ${1600000000 + n * 100} +0000\n`;
    stream += data(`Change ${n}\n${n % 2 ? "\nbody (a+b)\n" : ""}`);
    stream += `${parents.map((parent, at) => `${at ? "merge" : "from"} :${parent + 1}\n`).join("")}deleteall\n`;
    for (const [file, path] of ["a", n < count / 2 ? "b" : "moved", "d/c"].entries())
      stream += `M 100644 inline ${path}\n${data(state[file].join(""))}`;
  }
  const repo = scratchRepo();
  repo.tryGit(["fast-import", "--quiet"], { input: stream });
  repo.sh(
    `git checkout -q c${count - 2}; git checkout -q -b main c${count - 1}; git tag -am note v1 c9; git branch x/y c20`,
  );
  repo.git("notes", "add", "-m", "noted");
  return repo;
}

test("graphs, paths, searches, diffs, show and reflog are git's", async () => {
  await expectSame(randomRepo(Number(process.env.REEL_LOG_SEED ?? 1), 60), [
    "log --graph --all --oneline",
    "log --graph --all --color --date-order",
    "log --graph --stat -p -12",
    "log --graph --oneline --since=1600003000 --until=1600005500",
    "log --graph --oneline --all --no-merges",
    "log --all --cc -U1 --format=%h",
    "log --graph --format=%h%n%b c20..",
    "log --graph --pretty=format:%h --first-parent",
    "log --graph --oneline --all --grep=1",
    "log --graph --oneline --all a",
    "log --graph --oneline --full-history -- d",
    "log --graph --oneline --cc -15",
    "log --oneline --parents c15.. -- a",
    "log --oneline --full-history a",
    "log --all --cc --color",
    "log --all -c --oneline --stat -p",
    "log -c --raw",
    "log -m --name-status -9",
    "log --first-parent -p -5",
    "log --follow --first-parent --name-status --oneline moved",
    "log --follow --oneline -4 moved",
    "log --oneline --diff-filter=R",
    "log --oneline --grep=(a+b) --grep=e.[[:digit:]]\\{2\\}$ --all-match",
    "log --oneline -i -E --grep=x --grep=CHANGE.(1|2)",
    "log --oneline -F --grep=a+b --invert-grep --author=P1",
    "log --oneline --since=1600002000 --until=1600005000 --committer=P[01]",
    "log --grep=[",
    "log --oneline --decorate --decorate-refs=heads/x --decorate-refs=refs/heads/c5* --decorate-refs-exclude=heads/c59",
    "-c log.excludeDecoration=heads/main log --oneline --decorate -3",
    "show",
    "show --quiet",
    "log -R -p -3 a",
    "log --graph --format=%B -z -9",
    "log --grep=noted",
    "show v1 @:d @:a c3 c3 c30",
    "show -s --oneline v1 c40",
    "show --stat c50..c55",
    "reflog",
    "reflog show --date=iso main",
    "reflog -1 --format=%gd%gs HEAD@{1}",
    "log -g",
  ]);
});

test("a conflict shows as a combined diff, and a dropped commit stays recorded", async () => {
  const repo = scratchRepo();
  repo.commit("base", { f: "a\nb\nc\n", g: "1\n" });
  repo.git("branch", "side");
  repo.commit("ours", { f: "a\nours\nc\n" });
  repo.git("switch", "side");
  repo.commit("theirs", { f: "a\ntheirs\nc\n" });
  repo.tryGit(["merge", "main"]);
  repo.write({ g: "2\n" });
  await expectSame(repo, ["diff", "diff --color", "diff --name-status"]);
  await tryReel(repo, ["reset", "--hard", "HEAD^"]);
  const { stdout } = await tryReel(repo, ["log", "--all-recorded", "--format=%s", "--grep=rs$"]);
  expect(stdout.split("\n").sort()).toEqual(["", "ours", "theirs"]);
});
