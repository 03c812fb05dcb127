import { expect, test } from "vitest";
import { ancestorsOf } from "../../src/git/paths.js";
import { parsePathspec } from "../../src/git/pathspec.js";
import { wildmatch } from "../../src/git/text/wildmatch.js";
import { forAll } from "../support/property.js";
import { scratchRepo } from "../support/scratch.js";

const FILES = [
  "A.c",
  "a*",
  "a-b",
  "a.c",
  "a/a/a.c",
  "a/b.c",
  "a/b/c/d.h",
  "ab",
  "b/A/a",
  "b/a.c",
  "b]",
  "x1/a.c",
  "x[1]/a.c",
];

function setUp() {
  const repo = scratchRepo();
  repo.commit("files", Object.fromEntries(FILES.map((file) => [file, file])));
  const parse = (args, prefix = "", env = {}) => {
    const environment = { variables: env };
    return parsePathspec(args, { prefix, workTree: repo.root, environment });
  };
  const check = (args, cwd = "", env = {}) => {
    const { code, stdout } = repo.tryGit(
      ["diff", "--name-only", "4b825dc642cb6eb9a060e54bf8d69288fbee4904", "--", ...args],
      { cwd, env },
    );
    const label = JSON.stringify([args, cwd, env]);
    if (code !== 0)
      return expect(() => parse(args, cwd, env), label).toThrow(expect.objectContaining({ code: "bad-pathspec" }));
    const pathspec = parse(args, cwd, env);
    const isReached = (file) => ["", ...ancestorsOf(file)].every((directory) => pathspec.mayMatchInside(directory));
    const matched = FILES.filter((file) => pathspec.matches(file) && isReached(file));
    return expect(matched, label).toEqual(stdout.split("\n").filter(Boolean).sort());
  };
  return { repo, parse, check };
}

test("paths and magic select what git selects, from any directory", () => {
  const { repo, check } = setUp();
  const singles = [
    ".",
    "a",
    "a/",
    "ab/",
    "*.c",
    "a*",
    "a\\*",
    "..",
    "../b",
    "../..",
    "./a//b/../b.c",
    ":/",
    ":/b",
    ":(top)a.c",
    ":",
    "",
  ];
  singles.push(
    ":!a",
    ":^*.c",
    ":(icase)A.C",
    ":(literal)a*",
    ":(glob)**/a.c",
    ":(glob)*",
    ":(bad)a",
    ":(top",
    ":#a",
    ":(glob,literal)a",
  );
  singles.push(`${repo.root}/a`, repo.root, repo.home, "x[1]", "*/");
  for (const cwd of ["", "a", "x[1]"]) for (const single of singles) check([single], cwd);
  check(["a", "b", ":!a/b", ":(exclude)*/a.c"]);
  for (const mode of ["LITERAL", "GLOB", "NOGLOB", "ICASE"])
    check(["a*", ":!ab"], "", { [`GIT_${mode}_PATHSPECS`]: "1" });
});

test("random globs select what git selects", async () => {
  const { check } = setUp();
  const pieces = [
    "a",
    "b",
    ".c",
    "*",
    "*",
    "?",
    "**/",
    "*/",
    "a/",
    "[a-b]",
    "[!a]",
    "[]a]",
    "[[:upper:]]",
    "[a-]",
    "\\a",
    "[",
    "a/**",
  ];
  await forAll(200, (random) => {
    const pattern = Array.from({ length: 1 + random.below(3) }, () => random.pick(pieces)).join("");
    check([random.pick(["", ":(glob)", ":(glob)", ":(glob,icase)"]) + pattern]);
  });
});

test("items say how they match, and which match nothing", () => {
  const { parse } = setUp();
  const pathspec = parse(["a", "*.h", "ab", "nothing", ":!never"]);
  expect(pathspec.items.map((item) => item.match("a/b/c/d.h"))).toEqual([
    "inside",
    "glob",
    undefined,
    undefined,
    undefined,
  ]);
  expect(pathspec.unmatched(FILES).map((item) => item.original)).toEqual(["nothing"]);
  expect([parse(["a/b"]).mayMatchInside("b"), parse([":!b"]).mayMatchInside("b")]).toEqual([false, false]);
  expect([parse(["s/"]).matches("s"), parse(["s/"]).matches("s", true)]).toEqual([false, true]);
  expect(() => parse([":(attr:x)a"])).toThrow(/'attr'.* is not supported/);
});

test("patterns that make a backtracking matcher explode still end", () => {
  expect(wildmatch(`${"*a".repeat(60)}[b]`, "a".repeat(400))).toBe(false);
  expect(wildmatch(`${"**/*a*/".repeat(40)}[b]`, "aaa/".repeat(200), { pathname: true })).toBe(false);
});
