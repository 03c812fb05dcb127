import { describe, expect, test } from "vitest";
import { twinCases, words } from "../support/cases.js";
import { filesOf, reel, smallRepo, smallTwins, tryReel } from "../support/reel.js";

describe("tag does what git does", () => {
  twinCases([
    [
      "creating, listing and deleting",
      ":",
      "tag v1.10",
      "tag -m one -m '# two' -m three v1.9 HEAD~",
      "tag v1.9 => 128",
      "tag -f v1.10 HEAD~",
      "tag -am tree t HEAD^{tree}",
      "tag -a none => 128",
      "tag bad..name => 128",
      "tag -n3",
      "tag -l v* --sort=-v:refname",
      "tag --contains HEAD~",
      "tag --points-at HEAD~",
      "tag -d v1.9 none => 1",
    ],
  ]);
});

const MESS = `printf '*.o\\nout/\\n' >.gitignore; git add .gitignore; git commit -qm rules; mkdir -p u/v empty out mix only
touch a a.o d/n d/n.o u/v/w out/x mix/a mix/a.o only/a.o 'we ird'; git init -q nested; touch nested/x`;

test("clean lists what git's does", async () => {
  const { expected, actual } = smallTwins(MESS);
  for (const [line, cwd] of ["", "-d", "-x", "-X", "-dx", "-dX", "-dx -e a", "u d", "*.o -x"]
    .map((flags) => [flags, ""])
    .concat([["-d", "d"]])) {
    const args = ["clean", "-n", ...words(line)];
    const { code, stdout } = await tryReel(actual, args, { cwd });
    expect({ code, stdout }, line).toEqual({
      code: 0,
      stdout: expected.tryGit(args, { cwd }).stdout.replace(/Would skip.*\n/g, ""),
    });
  }
  expect((await tryReel(actual, ["clean"])).code).toBe(128);
});

test("clean removes what git's does, and unlike git's can be undone", async () => {
  const { expected, actual } = smallTwins(`${MESS}; echo secret >out/x`);
  const before = filesOf(actual);
  for (const flags of ["-f", "-fdx"]) {
    expected.git("clean", flags);
    await reel(actual, "clean", flags);
    expect(filesOf(actual)).toEqual(filesOf(expected));
  }
  await reel(actual, "undo");
  await reel(actual, "undo");
  expect({ ...filesOf(actual), "empty/": "directory" }).toEqual(before);
});

test("a word that is no command is an alias, a pointer to git, or a suggestion", async () => {
  const repo = smallRepo();
  repo.sh("git config alias.st 'status -sb'; git config alias.loop loop");
  expect(await reel(repo, "st")).toBe("## main");
  expect((await tryReel(repo, ["loop"])).stderr).toContain("leads back to itself");
  expect(await tryReel(repo, ["bisect", "start"])).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/^[^\n]*reel run -- git bisect start\n$/),
  });
  expect(await tryReel(repo, ["stauts"])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("Did you mean 'status'?"),
  });
});
