import { expect, test } from "vitest";
import { executable, forkedHistory, submodule, symlink } from "../support/histories.js";
import { numberedLines, scratchRepo } from "../support/scratch.js";
import { gitLosesFile, mergeBothWays, withEngine } from "./oracle.js";

/**
 * A tree from words such as `z/b`, a file whose content goes with the name `b`. `c=b` has that content under another
 * name; `b1` and `b2` are rival edits of it, and `b3` an edit elsewhere. `*` marks an executable, `@` a link, `#` a
 * submodule and `!` a binary file.
 */
function tree(sketch) {
  const files = {};
  for (const word of sketch.split(" ").filter(Boolean)) {
    const [path, content = path.split("/").at(-1)] = word.split("=");
    const [, mark, subject, edit] = /^([*@#!]?)([a-z]*)(\d?)$/.exec(content);
    const lines = numberedLines(12, subject);
    const text = edit ? lines.replace(edit === "3" ? " 11\n" : " 2\n", ` edit ${edit}\n`) : lines;
    files[path] = { "": text, "*": executable(text), "@": symlink(content), "#": submodule(edit), "!": `\0${text}` }[
      mark
    ];
  }
  return files;
}

async function merge(base, ours, theirs, directoryRenames) {
  const repo = scratchRepo();
  repo.git("config", "merge.directoryRenames", directoryRenames);
  const [outcome] = await mergeBothWays(repo, { "": forkedHistory(tree(base), tree(ours), tree(theirs)) });
  const paths = repo.git("ls-tree", "-r", "--name-only", outcome.actual.tree).replaceAll("\n", " ");
  const conflicts = outcome.actual.messages.flatMap(({ text }) => /^CONFLICT \((.*?)\)/.exec(text)?.[1] ?? []);
  return { repo, outcome, paths, conflicts: conflicts.join(", ") };
}

const sketches = (directoryRenames) => async (_name, base, ours, theirs, paths, conflicts) => {
  const { outcome, ...found } = await merge(base, ours, theirs, directoryRenames);
  expect(outcome.actual).toEqual(outcome.expected);
  expect([found.paths, found.conflicts]).toEqual([paths, conflicts]);
};

// Each row: the base, ours, theirs, then the paths of the result and its conflicts.
test.each([
  ["an edit follows a rename", "a", "b=a1", "a=a3", "b", ""],
  ["a mode follows a rename", "a", "b=a", "a=*a", "b", ""],
  ["content", "a", "a=a1", "a=a2", "a", "content"],
  ["binary", "a=!a", "a=!a1", "a=!a3", "a", "content"],
  ["links", "a=@a", "a=@b", "a=@c", "a", "content"],
  ["add/add", "", "a=a1", "a=a2", "a", "add/add"],
  ["add/add in mode alone", "", "a", "a=*a", "a", "add/add"],
  ["modify/delete", "a", "a=a1", "", "a", "modify/delete"],
  ["rename/delete", "a", "b=a", "", "b", "rename/delete"],
  ["rename/add", "a", "b=a", "a=a1 b", "b", "add/add"],
  ["rename/add/delete", "a", "b=a", "b", "b", "rename/delete, add/add"],
  ["the same rename on both sides", "a", "b=a1", "b=a3", "b", ""],
  ["one to two", "a", "b=a1", "c=a2", "b c", "rename/rename"],
  ["one binary to two", "a=!a", "b=!a1", "c=!a2", "b c", "rename/rename"],
  [
    "two to one, nested",
    "a b",
    "c=a1 b=b1",
    "a=a2 c=b2",
    "c",
    "rename involved in collision, rename involved in collision, add/add",
  ],
  ["a chain", "a b", "x=a y=b", "y=a x=b", "x y", "rename/rename, rename/rename, add/add, add/add"],
  ["a rename against a new type", "a", "b=a", "a=@a", "a b", "modify/delete"],
  ["file/directory", "", "a", "a/b", "a/b a~ours", "file/directory"],
  ["a rename onto a directory", "a", "b=a", "a=a1 b/c", "b/c b~ours", "file/directory"],
  ["a file that gives way, beside a rename", "a b", "a/c d=b", "a b=b1", "a/c d", ""],
  ["a directory that gives way", "a/b", "a", "", "a", ""],
  ["a file and a link", "", "a", "a=@a", "a a~ours", "distinct types"],
  ["a link and a submodule", "", "a=#1", "a=@a", "a~ours a~theirs", "distinct types"],
  ["a submodule that is not checked out", "a=#1", "a=#2", "a=#3", "a", "submodule"],
  ["an edit beside a directory that became a submodule", "a s/b", "a s=#1", "a=a1 s/b", "a s", ""],
])("files: %s", sketches("conflict"));

test.each([
  ["an added file follows", "z/a z/b", "y/a y/b", "z/a z/b z/c", "y/a y/b y/c", ""],
  ["a renamed file follows", "z/a x/c", "y/a x/c=c1", "z/a z/c", "y/a y/c", ""],
  ["into the root", "z/a", "a", "z/a z/c", "a c", ""],
  ["two directories merge", "z/a x/b", "y/a y/b", "z/a z/c x/b x/d", "y/a y/b y/c y/d", ""],
  ["the majority decides", "z/a z/b z/c", "y/a y/b x/c", "z/a z/b z/c z/d", "x/c y/a y/b y/d", ""],
  ["an even split", "z/a z/b", "y/a x/b", "z/a z/b z/c", "x/b y/a z/c", "directory rename split"],
  ["a directory that stays has not moved", "z/a z/b z/c", "y/a y/b z/c", "z/a z/b z/c z/d", "y/a y/b z/c z/d", ""],
  ["the innermost move decides", "z/a z/s/b", "y/a x/b", "z/a z/c z/s/b z/s/d", "x/b x/d y/a y/c", ""],
  ["a parent moves with its subdirectories", "z/s/a", "y/s/a", "z/s/a z/c", "y/c y/s/a", ""],
  ["a file in the way", "z/a", "y/a", "z/a z/c y/c=d", "y/a y/c z/c", "implicit dir rename"],
  ["two files for one path", "z/a x/b", "y/a y/b", "z/a z/c x/b x/c=d", "x/c y/a y/b z/c", "implicit dir rename"],
  ["the other side's file collides", "z/a", "y/a y/c=d", "z/a z/c", "y/a y/c", "add/add"],
  ["a directory in the way", "z/a", "y/a y/c/d", "z/a z/c", "y/a y/c/d y/c~theirs", "file/directory"],
  ["a target that itself moved", "z/a y/b", "y/a y/b y/e", "z/a z/c x/b", "x/a x/b x/e z/c", ""],
])("directories: %s", sketches("true"));

test.each([
  ["conflict", "y/a y/c", "file location"],
  ["false", "y/a z/c", ""],
])("merge.directoryRenames=%s", (mode, ...result) => sketches(mode)("", "z/a", "y/a", "z/a z/c", ...result));

test.each([
  ["a directory that neither side changed", "z/a y/s/b", "y/a y/s/b", "z/a z/c z/s/d y/s/b", "y/a y/c y/s/b y/s/d"],
  ["a path that is a file", "z/a z/b", "y/a y/b", "z/b z/c z/a/d", "y/a/d y/a~ours y/b y/c"],
])(
  "unlike in git 2.39, nothing is lost when a file follows its directory into %s",
  async (_name, base, ours, theirs, paths) => {
    const merged = await merge(base, ours, theirs, "true");
    expect(merged.paths).toBe(paths);
    expect(gitLosesFile(merged.repo, merged.outcome)).toBe(true);
  },
);

test.each([
  ["back to its old path, edited", "a/m a/k o/t", "a/m=m1 a/k a/t", "o/m a/k o/t", "a/k a/m a/t", ""],
  ["back to its old path, deleted", "a/m a/k o/t", "a/k a/t", "o/m a/k o/t", "a/k a/m a/t", "modify/delete"],
  [
    "onto another's old path",
    "a/m a/k o/t x/m=n x/k=j",
    "a/k o/t o/m=n x/k=j",
    "c=m a/k a/t x/m=n x/k=j",
    "a/k a/t c o/m x/k",
    "implicit dir rename, rename/delete",
  ],
  ["onto a copy of itself", "a", "a=a1 b=a", "b=a", "b", "add/add"],
])("unlike in git 2.39, nothing is lost when a file moves %s", async (_name, base, ours, theirs, paths, conflicts) => {
  const merged = await merge(base, ours, theirs, "true");
  expect([merged.paths, merged.conflicts, merged.outcome.actual.isClean]).toEqual([paths, conflicts, !conflicts]);
});

test("a submodule against a directory in a criss-cross is a conflict with stages", async () => {
  const [link, directory] = [tree("lib=#1"), tree("lib/a lib/b lib/c lib/d lib/e")];
  const history = [
    { name: "base", parents: [], files: {} },
    { name: "directory", parents: ["base"], files: directory },
    { name: "link", parents: ["base"], files: link },
    { name: "ours", parents: ["link", "directory"], files: link },
    { name: "theirs", parents: ["directory", "link"], files: directory },
  ];
  const [{ actual }] = await mergeBothWays(scratchRepo(), { "": history });
  expect([actual.isClean, actual.stages.map((stage) => stage.split(" ")[2])]).toEqual([false, ["1\tlib", "2\tlib"]]);
});

test("a tree with one name twice is refused", async () => {
  const repo = scratchRepo();
  const make = (args, input) => `${repo.tryGit(args, { input }).stdout}`.trim();
  const blob = make(["hash-object", "-w", "--stdin"], "text");
  const [base, ours, theirs] = ["a", "ab", "acc"].map((names) =>
    make(["mktree"], [...names].map((name) => `100644 blob ${blob}\t${name}\n`).join("")),
  );
  const merging = withEngine(repo, [], (engine) => engine.mergeTrees({ base, ours, theirs }, {}));
  await expect(merging).rejects.toThrow("duplicate entries for c");
});
