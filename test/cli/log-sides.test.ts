import { test } from "vitest";
import { expectSameOutput } from "../support/same-output.js";
import { numberedLines, scratchRepo } from "../support/scratch.js";

test("log negates, lists, marks sides and finds a conflict's commits as git does", async () => {
  const repo = scratchRepo();
  repo.write({ f: numberedLines(20), g: "g\n", h: "h\n" });
  repo.sh(`t=1600000000
    save() { t=$((t + 100)); export GIT_COMMITTER_DATE="$t +0000"; git add .; git commit -qm "$1"; }
    save base; git branch topic; git update-ref refs/remotes/origin/main HEAD
    sed -i 's/line 18/fix/' f; save fix; git tag -am one v1; echo part >p; echo main >q; save partly
    git switch -q topic; sed -i '1i top' f; save top; sed -i 's/line 18/fix/' f; save picked
    git switch -qc side HEAD~; echo side >h; save side; git switch -q topic; git merge -q --no-commit side; save merge
    echo part >p; save part; echo topic >g; save theirs
    git switch -q main; echo main >g; save ours; echo main >h; save more`);
  const log = (lines) =>
    expectSameOutput(
      repo,
      lines.map((options) => `log --oneline ${options}`),
    );
  await log([
    ...["topic --not main", "--branches --not --remotes side", "--not main --not topic -- f", "--not", "--not main"],
    ...["--not topic..main", "--all --not main...side", "--grep --not main", "main --not ^topic v1 f"],
    ...["--no-walk", "--no-walk v1 main side", "--no-walk=unsorted v1 main side", "--no-walk --tags -p"],
    ...["--no-walk v1..main", "v1..main --no-walk", "--no-walk -2", "-2 --no-walk v1", "--no-walk --graph => 128"],
    ...["--no-walk main v1 -- f", "--no-walk --since=1600000250 main v1", "--left-right -2", "--merge => 128"],
    ...[
      ...["--left-right", "--left-right --graph --color", "--left-right --first-parent", "--format=%m%s"],
      ...["--cherry-pick", "--cherry-pick --graph", "--cherry-mark", "--cherry-mark --graph", "--cherry"],
      ...["--cherry-mark --left-right --pretty=short --color", "--left-only", "--right-only --cherry-pick"],
    ].map((options) => `${options} main...topic`),
    "--cherry-mark --cherry-pick main...topic => 128",
    ...["--cherry-mark topic...main -- p", "--cherry-mark main..topic", "--relative-date --format=%cd -1"],
  ]);
  repo.tryGit(["merge", "topic"]);
  await log(["--merge", "--merge --left-right -p", "--merge g", "--merge f", "--merge ^side"]);
});
