import { expect, test } from "vitest";
import { Index } from "../../src/git/index/index.js";
import { openGitRepo } from "../../src/git/repository.js";
import { Attributes } from "../../src/worktree/rules/attributes.js";
import { IgnoreRules } from "../../src/worktree/rules/ignore.js";
import { forAll } from "../support/property.js";
import { scratchRepo } from "../support/scratch.js";

const FILES = ["#x", "A.O", "a.o", "b ", "d/a.o", "d/b", "d/e/a.o", "d/e/d", "e/b/c", "e/d/k", "\xc3\xa0"];
const PATTERNS = [
  "*.o",
  "a.o",
  "/a.o",
  "d",
  "d/",
  "/d",
  "d/*",
  "d/**",
  "**/e",
  "e/",
  "d/e",
  "*",
  "*/",
  "b",
  "**/d/k",
  "[ab]*",
  "\\#x",
  "\xc3\xa0",
];

/** Joins lines as one of the usual editors would. */
function saved(random, lines) {
  const ending = random.pick(["\n", "\r\n"]);
  return random.pick(["", "\xef\xbb\xbf"]) + lines.join(ending) + random.pick(["", ending]);
}

test("random ignore rules in every place hide what git hides", async () => {
  const repo = scratchRepo();
  repo.write(Object.fromEntries(FILES.map((file) => [file, ""])));
  await forAll(120, (random) => {
    const line = () =>
      random.pick(["", "", "!"]) + random.pick([...PATTERNS, "b\\ ", "#x", ""]) + random.pick(["", "", "  "]);
    const places = [".gitignore", "d/.gitignore", "d/e/.gitignore", ".git/info/exclude", "../.config/git/ignore"];
    const files = Object.fromEntries(
      places.map((place) => [place, saved(random, Array.from({ length: random.below(3) }, line))]),
    );
    repo.write({ ...files, "../.gitconfig": "" });
    repo.env.GIT_CONFIG_PARAMETERS = `'core.ignoreCase'='${random.chance(0.3)}'`;
    const rules = new IgnoreRules(openGitRepo(repo.environment()), Index.empty());
    const shown = repo.git("ls-files", "-oz", "--exclude-standard").split("\0");
    expect(
      FILES.filter((file) => !rules.isIgnored(file, false)),
      JSON.stringify(files),
    ).toEqual(FILES.filter((file) => shown.includes(file)));
  });
});

test("a .gitignore that is a link is not followed, and core.excludesFile is", () => {
  const repo = scratchRepo();
  repo.sh("echo a >../one; echo b >../two; ln -s ../one .gitignore; git config core.excludesFile '~/two'");
  const rules = new IgnoreRules(openGitRepo(repo.environment()), Index.empty());
  expect([rules.isIgnored("a", false), rules.isIgnored("b", false)]).toEqual([false, true]);
});

test("random attributes in every place give git's values", async () => {
  const repo = scratchRepo();
  await forAll(120, (random) => {
    const word = () => random.pick(["x", "-x", "!x", "x=1", "y=a=b", "binary", "-binary", "m", "text", "!diff"]);
    const line = () =>
      `${random.pick([...PATTERNS, '"b "', '"\\303\\240"', "[attr]m", "[attr]x", "# c", "!a.o"])} ${word()}\t${word()}`;
    const places = [".gitattributes", "d/.gitattributes", ".git/info/attributes", "../.config/git/attributes"];
    const files = Object.fromEntries(
      places.map((place) => [place, saved(random, Array.from({ length: random.below(4) }, line))]),
    );
    repo.write(files);
    const attributes = new Attributes(openGitRepo(repo.environment()), (path) => repo.read(path) ?? undefined);
    const spell = (value) => (value === true ? "set" : value === false ? "unset" : value);
    const actual = FILES.flatMap((file) =>
      [...attributes.get(file)].map(([name, value]) => `${file}\0${name}\0${spell(value)}\0`),
    );
    const { stdout } = repo.tryGit(["check-attr", "-az", "--stdin"], { input: FILES.join("\0") });
    expect(actual.sort(), JSON.stringify(files)).toEqual((stdout.match(/(?:[^\0]*\0){3}/g) ?? []).sort());
  });
});
