import { describe, expect, test } from "vitest";
import { twinCases } from "../support/cases.js";
import { smallRepo, tryReel } from "../support/reel.js";
import { numberedLines } from "../support/scratch.js";

const FORMS = ["status", "status -sb", "status --porcelain", "status -z", "status --porcelain=v2 -b"];
const MIXED = "git mv d/g d/r; echo more >>d/r; echo 3 >f; git add f; echo 4 >f; rm e/h; mkdir -p u/v; touch u/v/w d/n";
const DIVERGED =
  "git checkout -qb b HEAD~; echo z >f; git rm -q e/h; echo b >n; git add n; git commit -qam z; git checkout -q main; echo 2 >e/h; echo m >n; git add n; git commit -qam m";

describe("status does what git does", () => {
  twinCases([
    ["clean", ":", ...FORMS, "status -uno"],
    ["every kind of change", MIXED, ...FORMS, "status -uall", "status -uno", "status --no-renames", "status u/v f"],
    [
      "from a subdirectory",
      MIXED,
      "d: status",
      "d: status -s",
      "d: status --porcelain",
      "u/v: status -s",
      "d: status -s .",
    ],
    [
      "odd names",
      `touch 'a b' 'q"uote' "$(printf 'new\\nline')" é; git add é; git mv f 'f f'`,
      ...FORMS,
      "-c core.quotePath=false status",
    ],
    [
      "ignored files",
      "printf '*.o\\nout\\n' >.gitignore; mkdir out mix only; touch a.o out/x mix/a mix/a.o only/a.o",
      "status --ignored",
      "status -s --ignored -uall",
      "status -s --ignored=matching",
    ],
    [
      "changes of type and mode",
      "rm f; ln -s d f; chmod +x d/g; rm e/h; mkdir e/h; touch e/h/x",
      ...FORMS,
      "status -s -uall",
    ],
    ["a rename among intended additions", "mv d/g r; git add -N r", "status", "status -s", "status -z"],
    ["a merge", `${DIVERGED}; git merge b || :`, ...FORMS, "add -A", "status"],
    ["a pick", `${DIVERGED}; git cherry-pick b || :`, "status", "add -A", "status"],
    ["a rebase", `${DIVERGED}; git rebase b || :`, "status", "status -sb", "branch", "add -A", "status"],
    ["a bisection", "git bisect start", "status"],
    [
      "submodules",
      "git clone -q . s; git add s; git commit -qm s; touch s/u",
      ...FORMS,
      "$echo 3 >s/f; git -C s commit -qam x; echo 4 >s/f",
      ...FORMS,
    ],
    ["a nested repository", "git clone -q . s; mkdir n; git init -q n/r", "status", "status -uall"],
  ]);
});

describe("diff does what git does", () => {
  const MOVES = `git mv d/g d/r; echo more >>d/r; cp e/h e/copy; echo more >>e/h; cp f same; git add -A; git commit -qm moves`;
  twinCases([
    [
      "between commits",
      MOVES,
      ...["", "-M", "-M99%", "-C", "-C -C", "-R", "--no-renames", "-z", "-l1"].map(
        (flags) => `diff --name-status ${flags} HEAD~ HEAD`,
      ),
    ],
    [
      "raw",
      MOVES,
      "diff --raw HEAD~2..HEAD",
      "diff --raw --no-abbrev -C HEAD~...HEAD",
      "diff --raw -z HEAD~ HEAD -- d",
      "diff --name-only HEAD~ HEAD d",
    ],
    [
      "the index and the files",
      MIXED,
      "diff --raw",
      "diff --raw --cached",
      "diff --name-status HEAD",
      "diff --name-status -R HEAD~",
      "diff --quiet => 1",
      "diff --quiet d/n",
    ],
    [
      "a conflict",
      `${DIVERGED}; git merge b || :`,
      "diff --name-status",
      "diff --raw --cached",
      "diff --name-status HEAD",
    ],
    ["words that are neither", ":", "diff --raw nothing => 128"],
  ]);

  test("a rename limit that bites names the value needed, and there is none by default", async () => {
    const repo = smallRepo();
    const files = (name, extra) =>
      Object.fromEntries([1, 2, 3].map((n) => [`${name}${n}`, numberedLines(30, `file ${n}`) + extra]));
    repo.commit("old", files("old", ""));
    repo.commit("new", { old1: null, old2: null, old3: null, ...files("new", "more\n") });
    const limited = await tryReel(repo, ["diff", "--name-status", "-l2", "HEAD~", "HEAD"]);
    expect(limited.stderr).toContain("at least 3");
    expect(limited.stdout).not.toContain("R0");
    expect((await tryReel(repo, ["diff", "--name-status", "HEAD~", "HEAD"])).stdout.match(/^R09/gm)).toHaveLength(3);
  });
});
