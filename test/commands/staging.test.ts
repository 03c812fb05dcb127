import { describe, expect, test } from "vitest";
import { twinCases } from "../support/cases.js";
import { reel, smallRepo, smallTwins } from "../support/reel.js";

const CONFLICT = "git checkout -qb b HEAD~; echo z >f; git commit -qam z; git merge main || :";

describe("add does what git does", () => {
  twinCases([
    [
      "new, changed and deleted files",
      "echo 3 >f; rm d/g; mkdir n; echo n >n/a",
      "add -n .",
      "add -v f",
      "add -u",
      "add -A",
    ],
    ["from a subdirectory", "echo 3 >f; echo 3 >d/g; echo n >d/n", "d: add .", "d: add -A", "d: add ../nothing => 128"],
    ["globs and exclusions", "touch a.c d/b.c d/c.h", "add *.c :!d/b.c", "add :(glob)**/*.h", "add *.none => 128"],
    [
      "ignored files need force",
      "printf '*.o\\nout/\\n' >.gitignore; mkdir out; touch a.o b out/x",
      "add a.o b out/x => 1",
      "add .",
      "add -f a.o out",
    ],
    [
      "a tracked file in an ignored directory",
      "printf 'd/\\n!d/k\\n' >.gitignore; touch d/k; echo z >d/g",
      "add -A",
      "status -s --ignored",
    ],
    ["intent to add", "echo n >n; echo 3 >f", "add -N n f", "status -s", "add f", "commit -m x", "add -u"],
    ["a file and a directory swap places", "rm -r d f; echo x >d; mkdir f; echo y >f/y", "add d", "add f/y"],
    ["modes and links", "chmod +x f; ln -s e l; rm -r d; ln -s e d", "add d/h => 128", "add -A", "add --chmod=-x f"],
    ["without core.fileMode", "git config core.fileMode false; chmod +x f; echo x >x; chmod +x x", "add -A"],
    [
      "names that are not ASCII or UTF-8",
      `touch d.x d0 Ａ 😀 "$(printf 'caf\\351')" 'a b' -- -x`,
      "add .",
      "commit -m names",
    ],
    [
      "a nested repository",
      "git clone -q . s",
      "add s",
      "add s/f => 128",
      "$git -C s commit -q --allow-empty -m x",
      "add -A",
    ],
    ["a conflict is resolved", CONFLICT, "add f", "commit --no-edit"],
    [
      "line endings",
      "printf 'a\\r\\n' >crlf; echo '* text=auto' >.gitattributes",
      "add -A",
      "$rm crlf",
      "restore crlf",
    ],
    [
      "a clean filter",
      "git config filter.x.clean 'tr a-z A-Z'; echo 'n filter=x' >.gitattributes; echo secret >n",
      "add -A",
    ],
    [
      "an index in version 4",
      "git update-index --index-version 4; touch d/g2 d/g3",
      "add -A",
      "commit -m v4",
      "rm -r d",
    ],
    ["an index with a zero checksum", "truncate -s -20 .git/index; truncate -s +20 .git/index; touch n", "add n"],
    [
      "cached extensions",
      "git -c index.threads=2 update-index --untracked-cache --force-write-index; echo 3 >d/g",
      "add -u",
      "$git commit -m x",
    ],
    [
      "flags survive",
      "git update-index --assume-unchanged f; git update-index --skip-worktree d/g; echo 3 >f; rm d/g; touch n",
      "add -A",
      "status",
    ],
    ["nothing named", ":", "add", "add ."],
  ]);

  test("an edit that keeps size and timestamp is seen, and a rewrite of the index does not hide it", async () => {
    const twins = smallTwins();
    twins.sh("git config core.trustctime false; touch -d tomorrow ../t; echo 1 >f; touch -r ../t f");
    await twins.run(["add", "f"]);
    twins.sh("echo 2 >f; touch -r ../t f; touch n");
    expect(await reel(twins.actual, "status", "-s")).toBe("MM f\n?? n");
    await twins.run(["add", "n"]);
    await twins.run(["add", "f"]);
  });

  test("an edit in the same tick as the index write stays visible once the index is newer", async () => {
    const repo = smallRepo();
    repo.sh("git config core.trustctime false; touch -d yesterday ../t; echo 1 >f; touch -r ../t f; git add f");
    repo.sh("touch -r ../t .git/index; echo 2 >f; touch -r ../t f; touch n");
    await reel(repo, "add", "n");
    expect(await reel(repo, "status", "-s")).toBe("MM f\nA  n");
    expect(repo.git("status", "-s")).toBe("MM f\nA  n");
  });
});

describe("rm does what git does", () => {
  twinCases([
    [
      "files and directories",
      ":",
      "rm -n f",
      "rm d => 128",
      "rm -r d",
      "rm -q f",
      "rm f => 128",
      "rm --ignore-unmatch f",
    ],
    ["a quoted glob needs no -r", "mkdir d/x; touch d/x/a.c b.c; git add .; git commit -qm c", "rm *.c", "rm d*"],
    [
      "edits are protected",
      "echo 3 >f; echo 3 >d/g; git add d; echo n >n; git add n; echo m >n",
      "rm f => 1",
      "rm d/g => 1",
      "rm --cached n => 1",
      "rm --cached f",
      "rm -f n d/g",
    ],
    ["a file that is gone already", "rm f; touch n; git add -N n", "rm f", "rm n => 1", "rm --cached n"],
    ["the current directory stays", "touch e/u", "d: rm g", "rm -r e"],
    ["a conflict", CONFLICT, "rm f"],
  ]);

  test.each(["-R", "--recursive"])("%s is the same as -r", async (flag) => {
    const repo = smallRepo();
    expect(await reel(repo, "rm", flag, "d")).toBe("rm 'd/g'");
    expect(repo.git("status", "-s")).toBe("D  d/g");
  });
});

describe("mv does what git does", () => {
  twinCases([
    ["a file", "echo 3 >f", "mv -n f r", "mv -v f r", "mv r d", "d: mv r ../e/s"],
    ["a directory with untracked files", "touch d/u; mkdir d/sub; touch d/sub/u", "mv -v d x", "mv x f e"],
    [
      "refusals",
      "touch u; mkdir empty",
      "mv u v => 128",
      "mv none v => 128",
      "mv f u => 128",
      "mv d d/x => 128",
      "mv d f => 128",
      "mv f no/where => 128",
      "mv f no/ => 128",
      "mv empty x => 128",
      "mv f d/g u => 128",
    ],
    ["force and skip", "touch u", "mv -k u none f d", "mv -f d/f e/h"],
    ["a conflict", CONFLICT, "mv f r => 128"],
  ]);
});
