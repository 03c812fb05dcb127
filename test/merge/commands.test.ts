import { expect, test } from "vitest";
import { words } from "../support/cases.js";
import { forkedHistory, importHistories, randomHistory, submodule } from "../support/histories.js";
import { reel, tryReel } from "../support/reel.js";
import { expectSameOutput } from "../support/same-output.js";
import { numberedLines, scratchRepo } from "../support/scratch.js";
import { mergeBothWays, withEngine } from "./oracle.js";

const TEXT = numberedLines(20);
const edited = (line, text) => TEXT.replace(`line ${line}\n`, text);

function repoWith(histories) {
  const repo = scratchRepo();
  importHistories(repo, histories);
  return repo;
}

const expectAsGit = (repo, line, options) => expectSameOutput(repo, [line], options);

test("merge-tree prints what git prints", async () => {
  const version = (text) => ({ "d/caf\xc3\xa9": text, f: text });
  const repo = repoWith({
    "": forkedHistory(version(TEXT), version(edited(2, "ours\n")), version(edited(2, "theirs\n"))),
    "x-": forkedHistory({ f: TEXT }, { f: edited(2, "ours\n") }, { f: edited(18, "theirs\n") }),
  });
  for (const flags of ["", "-z", "--name-only", "--no-messages", "--messages", "--allow-unrelated-histories"]) {
    const unrelated = flags === "--allow-unrelated-histories" ? 1 : 128;
    for (const tips of ["ours theirs => 1", "x-ours x-theirs", `ours x-theirs => ${unrelated}`])
      await expectAsGit(repo, `merge-tree --write-tree ${flags} ${tips}`);
  }
  await expectAsGit(repo, "merge-tree --write-tree ours missing => 1");
  repo.write({ "d/untracked": "" });
  for (const flags of ["", "-z"]) await expectAsGit(repo, `merge-tree ${flags} ours theirs => 1`, { cwd: "d" });
});

test("merge-tree stores its result in a bare repository, and takes trees with --merge-base", async () => {
  const repo = repoWith({ "": forkedHistory({ f: TEXT }, { g: edited(2, "ours\n") }, { f: edited(18, "theirs\n") }) });
  repo.git("config", "core.bare", "true");
  const { stdout } = await tryReel(repo, words("merge-tree --merge-base=base^{tree} ours^{tree} theirs"), {
    cwd: ".git",
  });
  expect(`${repo.git("show", `${stdout.trim()}:g`)}\n`).toBe(edited(2, "ours\n").replace("line 18\n", "theirs\n"));
});

const LIBRARY = { f: TEXT, g: "g\n" };
const VENDORED = { main: "main\n", "vendor/lib/f": TEXT, "vendor/lib/g": "g\n" };
const RIVALS = [{ f: TEXT }, { f: edited(2, "ours\n") }, { f: edited(2, "theirs\n") }];
const SPACED = (line) => [{ f: TEXT }, { f: edited(2, line) }, { f: edited(2, "theirs\n") }];
const REWRITTEN = [{ f: TEXT }, { g: numberedLines(8) + numberedLines(12, "new") }, { f: edited(2, "theirs\n") }];
const CRLF = { ".gitattributes": "f text\nh text\n", f: TEXT.replaceAll("\n", "\r\n"), h: "h\r\n" };

test.each([
  ["ours", RIVALS],
  ["theirs", RIVALS],
  ["ignore-all-space", SPACED("li ne2\n")],
  ["ignore-space-change", SPACED("line   2\n")],
  ["ignore-space-at-eol", SPACED("line 2 \n")],
  ["ignore-cr-at-eol", SPACED("line 2\r\n")],
  ["find-renames=25%", REWRITTEN],
  ["rename-threshold=25", REWRITTEN],
  [
    "renormalize",
    [CRLF, { ...CRLF, f: TEXT, h: "h\n" }, { ...CRLF, f: CRLF.f.replace("line 2", "theirs"), h: undefined }],
  ],
  ["subtree", [LIBRARY, { ...VENDORED, f: "another\n" }, { ...LIBRARY, f: edited(2, "theirs\n") }]],
  ["subtree=vendor/lib/", [LIBRARY, { ...VENDORED, f: "another\n" }, { ...LIBRARY, f: edited(2, "theirs\n") }]],
  ["subtree", [VENDORED, LIBRARY, { ...VENDORED, main: "changed\n", "vendor/lib/f": edited(2, "theirs\n") }]],
])("-X %s settles a conflict as git merge does", async (option, trees) => {
  const present = (files) => Object.fromEntries(Object.entries(files).filter(([, file]) => file !== undefined));
  const repo = repoWith({ "": forkedHistory(...trees.map(present)) });
  repo.git("switch", "-q", "ours");
  expect((await tryReel(repo, words("merge-tree ours theirs"))).code).toBe(1);
  const tree = await reel(repo, "merge-tree", "-X", option, "ours", "theirs");
  repo.git("merge", "-q", "-X", option, "theirs");
  expect(tree).toBe(repo.git("rev-parse", "HEAD^{tree}"));
});

test("renames can be switched off and on again, and unknown options are refused", async () => {
  const repo = repoWith({ "": forkedHistory({ f: TEXT }, { g: TEXT }, { f: edited(2, "theirs\n") }) });
  const run = (line) => tryReel(repo, words(`${line} ours theirs`));
  expect((await run("merge-tree -X no-renames")).stdout).toContain("CONFLICT (modify/delete)");
  expect((await run("-c merge.renames=false merge-tree")).stdout).toContain("CONFLICT (modify/delete)");
  expect((await run("-c merge.renames=false merge-tree -X find-renames")).code).toBe(0);
  for (const option of ["toString", "find-renames=most", "diff-algorithm=best"]) {
    expect(await run(`merge-tree -X ${option}`)).toMatchObject({
      code: 128,
      stderr: expect.stringContaining(`-X${option}`),
    });
  }
});

test("a directory that only one side changed is not read", async () => {
  const repo = scratchRepo();
  const absent = (digit) => `040000 tree ${digit.repeat(40)}`;
  const tree = (a, b) =>
    repo.tryGit(["mktree", "--missing"], { input: `${absent(a)}\ta\n${absent(b)}\tb\n` }).stdout.trim();
  const trees = { base: tree("1", "2"), ours: tree("3", "2"), theirs: tree("1", "4") };
  const result = await withEngine(repo, [], (engine) => engine.mergeTrees(trees, { base: "", ours: "", theirs: "" }));
  expect(result.tree).toBe(tree("3", "4"));
});

test("submodules merge by their history, as in git", async () => {
  const repo = scratchRepo();
  repo.sh(`git init -q -b main s; cd s; commit() { git commit -q --allow-empty -m $1; git tag $1; }
    commit root; commit left; commit later; git switch -qc side root; commit right; git switch -qc apart root; commit lone
    git switch -qc joined left; git merge -qm joined right; git switch -qc one later; git merge -qm one lone
    git switch -qc two lone; git merge -qm two later`);
  const at = (tag) => (tag ? { s: submodule(tag === "unknown" ? "1" : repo.git("-C", "s", "rev-parse", tag)) } : {});
  const cases = [
    "root left later",
    "root later left",
    "root left right",
    "root right lone",
    "root later lone",
    "left root later",
    "root left unknown",
    " left later",
  ];
  const histories = cases.map((tags, index) => [`${index}-`, forkedHistory(...tags.split(" ").map(at))]);
  const merges = await mergeBothWays(repo, Object.fromEntries(histories));
  for (const { prefix, actual, expected } of merges) expect(actual, prefix).toEqual(expected);
  expect(merges.filter(({ actual }) => actual.isClean)).toHaveLength(2);
});

test("merge-base answers as git does", async () => {
  const repo = repoWith({ "": randomHistory(1, { crissCross: true, length: 2 }), "x-": randomHistory(2) });
  repo.sh("git branch upstream ours-1; git branch -f upstream theirs; git symbolic-ref HEAD refs/heads/ours");
  for (const line of [
    "ours theirs",
    "--all ours theirs",
    "--all ours base-1-0 base-1-1",
    "ours x-ours => 1",
    "ours => 129",
    "ours missing => 128",
    "--octopus --all ours theirs ours-1",
    "--octopus ours theirs base-1-0",
    "--independent ours base theirs ours ours-1 x-ours",
    "--independent --all ours => 128",
    "--is-ancestor base ours",
    "--is-ancestor ours theirs => 1",
    "--is-ancestor base ours theirs => 128",
    "--octopus --independent ours => 129",
    "--fork-point upstream",
    "--fork-point theirs ours => 1",
    "--fork-point missing => 128",
  ]) {
    await expectAsGit(repo, `merge-base ${line}`);
  }
});
