import { expect, test } from "vitest";
import { tangledRepo } from "../support/history.js";
import { tryReel } from "../support/reel.js";
import { expectSameOutput } from "../support/same-output.js";
import { Scratch, scratchRepo } from "../support/scratch.js";

const expectSame = (repo, args) => expectSameOutput(repo, [args]);

/** A merge, refs of every kind, a note, a mailmap, and messages of odd shapes. */
function variedRepo() {
  const repo = scratchRepo();
  const commit = (input, ...settings) => {
    repo.tick();
    repo.tryGit([...settings, "commit", "--allow-empty", "--allow-empty-message", "--cleanup=verbatim", "-F-"], {
      input,
    });
  };
  repo.write({
    ".mailmap":
      "# people\r\nProper <proper@example.com> test author <AUTHOR@example.com>\r\nRenamed <committer@example.com>",
  });
  commit(
    "\n\n[a] title..  \r\nover two lines\n\n\nbody\twith\ttabs \xe6\x97\xa5\tx\n\n- and a list that runs on\nfor a while\n\n",
  );
  repo.sh("git tag -am note v1; git tag light; git tag tree HEAD:; git notes add -m 'a note'; git switch -c topic");
  commit("caf\xe9", "-c", "i18n.commitEncoding=ISO-8859-1");
  repo.git("switch", "main");
  commit("");
  repo.sh(
    "git merge --no-ff topic; git update-ref refs/remotes/o/main @; git symbolic-ref refs/remotes/o/HEAD refs/remotes/o/main; git branch z",
  );
  commit("\xe6\x97\xa5\xe6\x9c\xac\xe8\xaa\x9e wide subject \xc3\xa0\n");
  repo.git("branch", "a");
  return repo;
}

test("named formats, decorations and colours are git's", async () => {
  const repo = variedRepo();
  for (const name of ["oneline", "short", "medium", "full", "fuller", "reference", "f"]) {
    await expectSame(repo, ["log", `--pretty=${name}`]);
    await expectSame(repo, ["log", `--format=${name}`, "--color", "--decorate", "--abbrev-commit", "--date=iso"]);
  }
  await expectSameOutput(repo, ["log --pretty=nonsense => 128", "log --format=nonsense => 128"]);
  await expectSameOutput(repo, ["log --color=always --format=%C(what) => 128"]);
  const flagSets = [
    "",
    "--oneline",
    "--pretty",
    "-z",
    "--oneline -z",
    "--decorate=full",
    "--decorate=x => 128",
    "--no-mailmap",
    "--date=x => 128",
  ];
  flagSets.push(
    "--oneline --abbrev=12",
    "--oneline --no-abbrev-commit",
    "--oneline --format=short",
    "--all --decorate",
    "--pretty=raw -3",
  );
  for (const flags of flagSets) await expectSame(repo, ["log", ...flags.split(" ").filter(Boolean)]);
  const settings = [
    "log.decorate=full",
    "log.date=short",
    "log.abbrevCommit=1",
    "log.mailmap=0",
    "core.abbrev=9",
    "format.pretty=%s",
    "color.ui=always",
  ];
  for (const setting of settings) await expectSame(repo, ["-c", setting, "log"]);
  await expectSame(repo, ["-c", "pretty.mine=format:%h %s", "log", "--pretty=mine"]);
  repo.git("switch", "--detach");
  await expectSame(repo, ["log", "--oneline", "--decorate", "--color"]);
});

test("placeholders are git's", async () => {
  const repo = variedRepo();
  const formats = [
    ...[
      "%H %h %T %t %P %p",
      "%an %aN %ae %aE %al %aL %cn %cN %cE",
      "%ad|%aD|%at|%ai|%aI|%as|%cd|%ar",
      "%d|%D|%e|%N",
      "%s|%f|%b|%B",
    ],
    ...["format:%h", "tformat:%h", "", "format:", "%% %x41%x00%n %z %aq %x4 %gd 100%", "%s%+b%-b% d|", "%h%n%n%-N|"],
    ...[
      "%Cred%h%Creset %C(bold blue ul)a%C(reset)",
      "%C(auto)%h%d %s",
      "%h %C(auto)%D",
      "%C(always,#ff8000 17)a%C(brightred nobold)",
    ],
    ...[
      "%<(12)%s|",
      "%>(30)%s|",
      "%><(31)%s|",
      "%<(9,trunc)%s|",
      "%<(9,ltrunc)%s|",
      "%<(9,mtrunc)%s|",
      "%h %<|(20)%Cred%an|",
    ],
    ...["%w(20,2,4)%s%n%n%b", "%h%n%w(0,4,4)%B%w(0)end"],
  ];
  for (const format of formats) {
    await expectSame(repo, ["log", `--format=${format}`]);
    if (format.includes("%C")) await expectSame(repo, ["log", "--color=always", `--format=${format}`]);
  }
});

test("ranges and limits choose git's commits", async () => {
  const repo = tangledRepo(9, 40);
  repo.git("switch", "c39");
  const choices = [
    "-3",
    "-n 2 --skip=3",
    "-n0",
    "-n -1",
    "--reverse -4",
    "--first-parent",
    "--all",
    "--branches --topo-order",
    "--tags",
  ];
  choices.push(
    "--merges",
    "--no-merges -5",
    "c20..",
    "..c20",
    "c30...c35",
    "c35 ^c25 --",
    "c38^!",
    "c39^-",
    "HEAD^{tree}",
    "nothing => 128",
    "a..b => 128",
  );
  for (const choice of choices) await expectSame(repo, ["log", "--oneline", ...choice.split(" ")]);
});

test("a shallow clone's log ends where its history does", async () => {
  const origin = variedRepo();
  origin.git("clone", "--no-local", "--depth=2", ".", "../clone");
  await expectSame(new Scratch(origin.home, "clone"), ["log", "--decorate"]);
});

test("a terminal gets colour and decorations unasked", async () => {
  const repo = variedRepo();
  const { stdout } = await tryReel(repo, ["--no-pager", "log", "--oneline"], { isTerminal: true });
  expect(stdout).toBe(repo.tryGit(["log", "--oneline", "--color", "--decorate"]).stdout);
});

test("what log cannot do is refused by name", async () => {
  const repo = scratchRepo();
  const failure = (...args) => tryReel(repo, ["log", ...args]).then(({ code, stderr }) => `${code} ${stderr}`);
  expect(await failure()).toMatch(/^128 .*'main' does not have any commits yet/);
  repo.commit("a", { f: "" });
  expect(await failure("--format=%G?")).toMatch(/^128 .*%G\? is not supported/);
  expect(await failure("--graph", "--reverse")).toMatch(/^128 .*cannot be used together/);
});
