import { readdirSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { toBuffer } from "../../src/bytes.js";
import { driversFor } from "../../src/engine/three-way/drivers.js";
import { openGitRepo } from "../../src/git/repository.js";
import { mergeContents, TEXT_DRIVER } from "../../src/merge/content/file.js";
import { caseCount, seeded, varied } from "../support/random.js";
import { scratchRepo } from "../support/scratch.js";
import { importSides, randomTexts } from "../support/texts.js";

const CASES = caseCount(150);
const LABELS = { base: "base", ours: "ours", theirs: "theirs" };
const CLASH = { base: "a\n", ours: "b\n", theirs: "c\n" };

function open(repo) {
  const opened = openGitRepo(repo.environment());
  onTestFinished(() => opened.close());
  return opened;
}

function merge({ base, ours, theirs }, options) {
  const inputs = { base: toBuffer(base), ours: toBuffer(ours), theirs: toBuffer(theirs) };
  const merged = mergeContents(inputs, { path: "f", labels: LABELS, driver: TEXT_DRIVER, ...options });
  return { ...merged, content: merged.content.toString("latin1") };
}

/** Files that a tree merge cannot settle by their ids. */
function randomFiles(seed, count = CASES) {
  const random = seeded(varied(seed));
  const texts = Array.from({ length: count }, () => randomTexts(random));
  return { ...texts.filter((sides) => new Set(Object.values(sides)).size === 3) };
}

/** Merges the branches of `importSides` with git, and each file with reel. */
function expectSameMerge(repo, files, { style = "merge", flags = [], ...options } = {}) {
  repo.git("checkout", "-qf", "--detach", "ours");
  const { stdout } = repo.tryGit(["-c", `merge.conflictStyle=${style}`, "merge", "--no-commit", ...flags, "theirs"]);
  const conflicts = repo.git("diff", "--name-only", "--diff-filter=U").split("\n");
  const labels = { base: repo.git("rev-parse", "--short", "base"), ours: "HEAD", theirs: "theirs" };
  const driverOf = driversFor(open(repo));
  for (const [path, sides] of Object.entries(files)) {
    expect(
      merge(sides, { path, labels, style, driver: driverOf(path), ...options }),
      `${path} ${style} ${flags}`,
    ).toEqual({
      content: repo.read(path),
      isClean: !conflicts.includes(path),
      isBinary: stdout.includes(`Cannot merge binary files: ${path} `),
    });
  }
}

test.each(["merge", "diff3", "zdiff3"])("the %s style gives git's files", (style) => {
  const [repo, files] = [scratchRepo(), randomFiles(style.length)];
  importSides(repo, files);
  repo.write({ ".git/info/attributes": "*7 merge=union\n*3 conflict-marker-size=12\n" });
  for (const options of [
    {},
    { flags: ["-Xours", "-srecursive", "-Xpatience"], favor: "ours", algorithm: "patience" },
    { flags: ["-Xtheirs"], favor: "theirs" },
    { flags: ["-Xignore-space-change"], whitespace: { ignoreChange: true } },
  ]) {
    expectSameMerge(repo, files, { style, ...options });
  }
});

test("the merge-file level gives the result of git merge-file", () => {
  const [repo, files] = [scratchRepo(), randomFiles(9, CASES / 2)];
  const gap = "{\n}\n{\n}\n\n";
  files.punctuation = { base: `a\n${gap}b\n`, ours: `c\n${gap}d\n`, theirs: `e\n${gap}f\n` };
  for (const [name, { base, ours, theirs }] of Object.entries(files)) {
    repo.write({ [`${name}.o`]: base, [`${name}.a`]: ours, [`${name}.b`]: theirs });
  }
  repo.sh(
    `for f in ${Object.keys(files).join(" ")}; do git merge-file -L ours -L base -L theirs $f.{a,o,b} || :; done`,
  );
  for (const [name, sides] of Object.entries(files)) {
    expect(merge(sides, { level: "merge-file" }).content, name).toBe(repo.read(`${name}.a`));
  }
});

test("attributes and settings choose the driver as in git", () => {
  const repo = scratchRepo();
  const binary = { base: "\0a", ours: "\0b", theirs: "\0c" };
  const names = ["default", "text", "unset", "macro", "unknown", "failing", "it's $(a) name.custom"];
  const files = { ...Object.fromEntries(names.map((name) => [name, CLASH])), nul: binary, nulUnion: binary };
  importSides(repo, files);
  repo.write({
    ".gitattributes":
      "text merge\nnul merge\nunset -merge\nmacro binary\nunknown merge=nothing\nfailing merge=fail\n*.custom merge=all conflict-marker-size=9\n",
  });
  repo.git("config", "merge.default", "union");
  repo.git("config", "merge.fail.driver", "echo half >'%A'; exit 1");
  repo.git("config", "merge.all.driver", 'cat %O "%B" >>%A; echo %L %P 100%% >>%A');
  expectSameMerge(repo, files);
  expectSameMerge(repo, files, { flags: ["-Xtheirs"], favor: "theirs" });
  expect(readdirSync(repo.path(".git")).filter((name) => name.startsWith(".merge"))).toEqual([]);
});

test("a custom driver gets labels as plain words, in a bare repository too", () => {
  const repo = scratchRepo();
  repo.sh("git config core.bare true; git config merge.x.driver 'printf \"[%%s]\" %P %S %X %Y >%A'");
  repo.write({ ".git/info/attributes": "* merge=x\n" });
  const labels = { base: "it's", ours: "$HOME; `a`", theirs: "%A" };
  const driver = driversFor(open(repo))("caf\xe9");
  expect(merge(CLASH, { path: "caf\xe9", labels, driver }).content).toBe("[caf\xe9][it's][$HOME; `a`][%A]");
});

test("a virtual base uses the recursive driver, longer markers and no favourite", () => {
  const repo = scratchRepo();
  repo.sh("git config merge.x.driver false; git config merge.x.recursive binary; echo 'f merge=x' >.gitattributes");
  const inner = { isVirtualBase: true, extraMarkerSize: 2, favor: "ours" };
  expect(merge(CLASH, { ...inner, driver: driversFor(open(repo))("f") })).toMatchObject({
    content: "a\n",
    isClean: true,
  });
  expect(merge(CLASH, inner).content).toBe("<<<<<<<<< ours\nb\n=========\nc\n>>>>>>>>> theirs\n");
});

test.each([
  ["merge=x", "name", "X", /lacks command line/],
  ["merge=x", "driver", "rm %A", /removed its result/],
  ["conflict-marker-size=2000000000", "name", "X", /conflict-marker-size/],
])("%s with the %s '%s' is refused", (attribute, key, value, message) => {
  const repo = scratchRepo();
  repo.write({ ".gitattributes": `f ${attribute}\n` });
  repo.git("config", `merge.x.${key}`, value);
  expect(() => merge(CLASH, { driver: driversFor(open(repo))("f") })).toThrow(message);
});
