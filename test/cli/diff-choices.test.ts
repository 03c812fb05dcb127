import { test } from "vitest";
import { expectSameOutput } from "../support/same-output.js";
import { numberedLines, scratchRepo } from "../support/scratch.js";

/** `main` ends in a merge of `side` that adds an edit of its own. `rival` conflicts with it, and files are edited. */
function mergedRepo() {
  const repo = scratchRepo();
  repo.write({ f: numberedLines(20), "d/g": numberedLines(9, "g"), "d/e/h": "h\n", dd: "dd\n", image: "\0needle" });
  repo.sh(`git add .; git commit -qm base; git switch -qc side
    sed -i 's/line 2$/side needle/' f; git mv d/g d/moved; echo Needle >>d/moved; git commit -qam side
    git switch -qc rival main; sed -i 's/line 2$/rival/' f; echo rival >d/e/h; echo a >both; git rm -q dd; git add .; git commit -qm rival
    git switch -q main; sed -i 's/line 18/needle needle/' f; chmod +x f; printf '\\0needle needle' >image
    echo main >d/e/h; echo more >>dd; echo b >both; git add .; git commit -qm main
    git merge -q --no-commit side; sed -i 's/line 10/evil/' f; git commit -qam merge; echo edit >>d/moved`);
  return repo;
}

test("diff compares blobs, a commit with its parents, and a merge, as git does", async () => {
  const repo = mergedRepo();
  const formats = ["", "--stat --summary", "--raw", "--name-only", "--numstat -z"];
  await expectSameOutput(repo, [
    ...["main~2:d/g main:d/moved", "main~2:f :f", "main~2:d/g d/moved", "HEAD^!"].flatMap((sides) =>
      formats.map((format) => `diff ${format} ${sides}`),
    ),
    "diff --exit-code main:f :f",
    "diff --exit-code -R main~2:d/g :f => 1",
    "diff -R --color HEAD^!",
    "diff main:image side:image",
    `diff ${repo.git("rev-parse", "side:f").slice(0, 9)} main:f`,
    `diff ${repo.git("rev-parse", "side:f")} f`,
    "-c diff.mnemonicPrefix diff side:f -- f",
    "diff side:d main:d",
    ...[
      "main:f => 129",
      "main:f side => 129",
      "main:f side:f -- f => 129",
      "--cached main:f side:f => 129",
      "main:f -- d => 128",
    ].map((sides) => `diff ${sides}`),
    ...["side^!", "side^! -- d", "main~2^!", "HEAD^-", "HEAD^-2", "HEAD^@", "HEAD HEAD^@", "HEAD side rival"].map(
      (sides) => `diff ${sides}`,
    ),
    ...["main ^side", "^main side", "side..", "side.. main => 129", "rival...side", "--cached side^! => 129"].map(
      (sides) => `diff ${sides}`,
    ),
  ]);
  await expectSameOutput(repo, ["diff side~:./g side:./moved", "diff side~:./g moved"], { cwd: "d" });
});

test("-S and -G find the commits and files that git finds", async () => {
  const repo = mergedRepo();
  const searches = [
    ...["-Sneedle", "-S NEEDLE -i", "-Sneedle --pickaxe-all", "-S 'g 3'", "-S 'g 3' --no-renames", "-Gneedle -a"],
    ...["-G '^(side|rival)'", "-G needle", "-G '^$'", "-G 'E$' -i", "-G '(e)\\1'", "-G '[[:space:]]$'"],
    ...["-S 'ne+dle|needle n.*' --pickaxe-regex", "-S '^[a-z]{4} 1\\>' --pickaxe-regex", "-S 'x*' --pickaxe-regex"],
  ];
  await expectSameOutput(repo, [
    ...searches.map((search) => `log --all --format=%s --name-status ${search}`),
    ...["-1", "--graph", "-m -p", "--cc", "--follow d/moved", "--reverse -2", "--skip=2", "--diff-filter=A"].map(
      (options) => `log --oneline -Sneedle -i ${options}`,
    ),
    ...["show -Sevil", "show -Sabsent", "show -Sabsent side", "show -GNeedle side", "reflog -Sneedle"],
    ...["diff -Sedit --stat", "diff --quiet -Sabsent", "diff --quiet -S 'g 3' main~2 main", "diff -Gneedle main~2"],
    ...[
      "log -Sa -Gb => 128",
      "log -Ga --pickaxe-regex => 128",
      "log -G '(' => 128",
      "log -S 'a{2,1}' --pickaxe-regex => 128",
      "log -G '[' => 128",
    ],
  ]);
});

test("--relative, --merge-base and the sides of a conflict are git's", async () => {
  const repo = mergedRepo();
  const formats = ["", "--stat --summary", "--raw", "--numstat -z"];
  await expectSameOutput(
    repo,
    [
      ...formats.map((format) => `diff --relative ${format} main~2`),
      ...["log --oneline --relative --name-status", "-c diff.relative diff", "-c diff.relative diff --no-relative"],
      ...["diff --relative=d/e main~2", "diff --relative main~2 -- e ../f", "show --relative=d/ side"],
    ],
    { cwd: "d" },
  );
  await expectSameOutput(repo, [
    ...["rival", "--cached rival", "rival side", "--cached", "rival..side => 128"].map(
      (to) => `diff --merge-base ${to}`,
    ),
    "diff --no-ext-diff",
  ]);
  repo.sh("git checkout -q .; git merge rival || :");
  await expectSameOutput(
    repo,
    [
      "--ours",
      "--theirs",
      "--base",
      "-3 --numstat",
      "-1 --raw",
      "--ours HEAD => 129",
      "--check => 2",
      "--theirs --relative=d",
    ].map((options) => `diff ${options}`),
  );
});
