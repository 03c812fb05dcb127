import { describe } from "vitest";
import { twinCases } from "../support/cases.js";

const OTHER =
  "git checkout -qb other HEAD~; echo o >o; git rm -qr e; git add o; git commit -qm other; git checkout -q main";
const REMOTE = `${OTHER}; git remote add origin ../none; git update-ref refs/remotes/origin/topic other; git update-ref refs/remotes/origin/main main~`;
const CONFLICT = "git checkout -qb b HEAD~; echo z >f; git commit -qam z; git merge main || :";

describe("branch does what git does", () => {
  twinCases([
    [
      "creating",
      ":",
      "branch a",
      "branch b HEAD~",
      "branch a => 128",
      "branch -f a b",
      "branch -f main b => 128",
      "branch a/x => 128",
      "branch bad..name => 128",
      "branch c nowhere => 128",
    ],
    [
      "listing",
      `${REMOTE}; git branch -u origin/main`,
      "branch",
      "branch -av",
      "branch -vv",
      "branch -r",
      "branch --list o*",
      "branch --merged",
      "branch --contains other",
      "branch --show-current",
    ],
    [
      "listing while detached",
      "git tag v1 HEAD~; git checkout -q v1",
      "branch -v",
      "commit --allow-empty -m x",
      "branch",
    ],
    [
      "deleting",
      `${OTHER}; git branch old HEAD~; git branch x/y; git config branch.old.remote .`,
      "branch -d other old main none x/y => 1",
      "branch -D other",
    ],
    [
      "deleting packed refs",
      "git tag -am x v1; git branch p; git branch q; git pack-refs --all; git branch -f p HEAD~",
      "branch -d p q",
      "commit --allow-empty -m x",
    ],
    [
      "renaming",
      `${REMOTE}; git branch -u origin/main`,
      "branch -m trunk",
      "branch -m other other/x",
      "branch -m other/x other",
      "branch -m other trunk => 128",
      "branch -c other copy",
      "branch -M copy other",
    ],
    [
      "upstreams",
      REMOTE,
      "branch t origin/topic",
      "branch --no-track u origin/topic",
      "branch -t v main",
      "branch -u origin/main",
      "status",
      "status -sb",
      "branch --unset-upstream",
      "branch -dr origin/topic",
    ],
    [
      "a branch in another worktree",
      "git worktree add -q ../w",
      "branch",
      "branch -D w => 1",
      "branch -f w HEAD~ => 128",
      "switch w => 128",
    ],
  ]);
});

describe("switch and checkout do what git does", () => {
  twinCases([
    [
      "between branches",
      OTHER,
      "switch other",
      "switch -",
      "checkout other",
      "checkout -",
      "switch main",
      "checkout",
      "checkout HEAD",
    ],
    [
      "new branches",
      OTHER,
      "switch -c a",
      "checkout -b b other",
      "switch -c a => 128",
      "switch -C a main",
      "checkout -B a other",
    ],
    [
      "detaching",
      `${OTHER}; git tag v1 other`,
      "switch v1 => 128",
      "switch -d v1",
      "status",
      "checkout main~",
      "checkout main",
      "checkout --detach",
      "switch nothing => 128",
      "checkout nothing => 1",
    ],
    ["local changes come along", `${OTHER}; echo mine >d/g; touch n; git add n`, "switch other"],
    [
      "an edit in the way",
      `${OTHER}; echo mine >f`,
      "switch other => 1",
      "add f",
      "switch other => 1",
      "switch -f other",
    ],
    ["an edit to a file that would go", `${OTHER}; echo mine >e/h`, "switch other => 1", "$rm e/h", "switch other"],
    ["an untracked file in the way", `${OTHER}; echo mine >o`, "switch other => 1", "checkout -f other"],
    [
      "an ignored file in the way",
      `${OTHER}; echo mine >o; mkdir -p .git/info; echo o >.git/info/exclude`,
      "switch other",
    ],
    ["a directory in the way", `${OTHER}; mkdir -p o/x; touch o/x/u`, "switch other => 1", "$rm o/x/u", "switch other"],
    ["a link where a directory goes", `${OTHER}; git switch -q other; ln -s d e`, "switch main => 1", "switch -f main"],
    [
      "files, directories and links swap",
      "git checkout -qb t; git rm -qr f d e; mkdir f; touch f/x; echo d >d; ln -s f e; git add .; git commit -qm t",
      "switch main",
      "switch t",
    ],
    [
      "a remote's branch",
      REMOTE,
      "switch --no-guess topic => 128",
      "switch topic",
      "checkout main",
      "branch -D topic",
      "checkout -t origin/topic",
    ],
    ["orphans", ":", "checkout --orphan o1", "commit -m o1", "switch --orphan o2", "switch -c o3", "switch main"],
    [
      "during a conflict",
      CONFLICT,
      "switch main => 128",
      "checkout main => 1",
      "checkout f => 1",
      "checkout --theirs f",
      "restore --ours f",
      "checkout -m f",
      "restore --conflict=diff3 f",
      "checkout -f main",
    ],
    ["a submodule", "git checkout -qb s; git clone -q . sub; git add sub; git commit -qm s", "switch main", "switch s"],
  ]);
});

describe("restore and checkout of paths do what git does", () => {
  twinCases([
    [
      "from the index",
      "echo 3 >f; rm -r d; echo 3 >e/h",
      "restore f",
      "checkout -- d",
      "e: checkout .",
      "restore none => 1",
    ],
    [
      "from a commit",
      OTHER,
      "restore -s other .",
      "restore .",
      "checkout other -- o f",
      "checkout other e => 1",
      "restore --staged --worktree .",
    ],
    [
      "the index alone",
      "echo 3 >f; touch n; git add -A; git rm -q e/h",
      "restore --staged f n",
      "restore -S -s HEAD~ .",
    ],
    ["without overlay", OTHER, "checkout --no-overlay other -- ."],
  ]);
});

describe("reset does what git does", () => {
  const DIRTY = "echo 3 >f; echo n >n; git add n f; echo 4 >f; echo 4 >d/g; rm e/h; touch u";
  twinCases([
    ["soft", DIRTY, "reset --soft HEAD~", "reset --soft ORIG_HEAD"],
    ["mixed", DIRTY, "reset", "reset HEAD~", "reset -q @{1}"],
    ["hard", DIRTY, "reset --hard", "reset --hard HEAD~", "reset --hard nowhere => 128"],
    ["paths", DIRTY, "reset n", "reset HEAD~ -- f", "reset -N HEAD~ .", "reset --hard f => 128", "reset none => 128"],
    ["keep", "echo 3 >d/g", "reset --keep HEAD~", "$echo 3 >f", "reset --keep ORIG_HEAD => 128"],
    ["a merge is abandoned", `${CONFLICT}; echo 3 >d/g`, "reset --soft => 128", "reset --merge"],
    ["a conflict is dropped", CONFLICT, "reset", "$git checkout -q f; git merge main || :", "reset --hard"],
    ["detached", "git checkout -q --detach", "reset --hard", "reset --hard HEAD~"],
    ["with no commit yet", "git checkout -q --orphan new", "reset f", "reset", "add f", "reset --hard"],
  ]);
});
