import { expect, test } from "vitest";
import { toBuffer } from "../../../src/bytes.js";
import { detectRenames, parseThreshold, percent } from "../../../src/diff/renames/detect.js";
import { ObjectStore } from "../../../src/git/objects/store.js";
import { treeChanges, treeFiles } from "../../../src/git/trees/changes.js";
import { isSameKind, isSameVersion, Mode } from "../../../src/git/trees/tree.js";
import { caseCount, seeded, varied } from "../../support/random.js";
import { numberedLines, scratchRepo, succeeded } from "../../support/scratch.js";
import { relatedFiles } from "../../support/similarity.js";

const CASES = caseCount(80);

/** Packs each set of files, a map from path to `[mode, content]`, as a commit. Returns their trees. */
function importTrees(repo, snapshots) {
  const entry = ([path, [mode, content]]) =>
    mode === "160000"
      ? `M ${mode} ${content} ${path}\n`
      : `M ${mode} inline ${path}\ndata ${content.length}\n${content}\n`;
  const header = "commit refs/heads/main\ncommitter C <c@example.com> 1 +0000\ndata 0\ndeleteall\n";
  const input = snapshots.map((files) => header + [...files].map(entry).join("")).join("");
  succeeded("fast-import", repo.tryGit(["-c", "fastimport.unpackLimit=0", "fast-import", "--quiet"], { input }));
  return repo.git("log", "--reverse", "--format=%T").split("\n");
}

function randomSnapshots(random) {
  const content = relatedFiles(random);
  const names = random.pick([4, 15, 200]);
  const path = () => `d${random.below(9)}/f${random.below(names)}`;
  const file = () => {
    if (random.chance(0.04)) return ["160000", String(1 + random.below(2)).repeat(40)];
    return [random.chance(0.06) ? "120000" : random.chance(0.1) ? "100755" : "100644", content()];
  };
  const files = () => Array.from({ length: 1 + random.below(35) }, () => [path(), file()]);
  const before = files();
  const kept = before.filter(() => random.chance(0.25));
  const moved = before
    .filter(([, [mode]]) => mode === "100644" && random.chance(0.2))
    .map(([old, [mode, text]]) => [old.replace("d", "moved"), [mode, text + numberedLines(random.below(6))]]);
  return [new Map(before), new Map([...kept, ...moved, ...files()])];
}

function describeChange({ path, before, after, source }) {
  if (source)
    return `${source.kind[0].toUpperCase()}${String(percent(source.score)).padStart(3, "0")}\t${source.path}\t${path}\n`;
  return `${!before ? "A" : !after ? "D" : isSameKind(before.mode, after.mode) ? "M" : "T"}\t${path}\n`;
}

async function expectSameAsGit(repo, objects, [from, to], { find = "-M", harder = false, score = "", limit = 0 }) {
  const flags = [find + score, `-l${limit}`, ...(harder ? ["--find-copies-harder"] : [])];
  const expected = repo.tryGit(["diff", "--name-status", ...flags, from, to]);
  const after = treeFiles(objects, to);
  const unchanged = new Map([...treeFiles(objects, from)].filter(([path, old]) => isSameVersion(old, after.get(path))));
  const options = {
    copies: find === "-C",
    threshold: parseThreshold(score),
    limit,
    unchanged: harder ? unchanged : undefined,
  };
  const result = await detectRenames(treeChanges(objects, from, to), { objects }, options);
  expect(result.changes.map(describeChange).join(""), flags.join(" ")).toBe(expected.stdout);
  expect(result.neededLimit?.toString()).toBe(/at least (\d+)/.exec(expected.stderr)?.[1]);
  expect(result.skippedUnchanged).toBe(expected.stderr.includes("only found copies from modified paths"));
  return result;
}

test("random changes give git's renames, copies, scores, order and limit", async () => {
  const repo = scratchRepo();
  const random = seeded(varied(2));
  const trees = importTrees(repo, Array.from({ length: CASES }, () => randomSnapshots(random)).flat());
  const objects = new ObjectStore(`${repo.root}/.git/objects`);
  const found = { identical: 0, baseNames: 0, similar: 0 };
  for (let index = 0; index < CASES; index++) {
    for (const mode of [{}, { find: "-C" }, { find: "-C", harder: true }]) {
      const score = random.pick(["", "", "1%", "3", "75%", "0.9", "100%"]);
      const limit = random.chance(0.25) ? 1 + random.below(20) : 0;
      const { stats } = await expectSameAsGit(repo, objects, trees.slice(index * 2), { ...mode, score, limit });
      for (const pass in found) found[pass] += stats[pass].pairs;
    }
  }
  objects.close();
  for (const pass in found) expect(found[pass], pass).toBeGreaterThan(CASES / 10);
});

test("a namesake counts only among the first hundred identical sources", async () => {
  const repo = scratchRepo();
  const same = (paths) => new Map(paths.map((path) => [path, ["100644", "same\n"]]));
  const before = same(Array.from({ length: 250 }, (_, number) => `old/${1000 + number}`));
  const trees = importTrees(repo, [before, same(["a/1100", "b/1100", "c/1102", "d/1249"])]);
  const objects = new ObjectStore(`${repo.root}/.git/objects`);
  for (const find of ["-M", "-C"]) await expectSameAsGit(repo, objects, trees, { find });
  objects.close();
});

test("packed, loose and pending blobs are all read, with enough bytes for a second thread", async () => {
  const repo = scratchRepo();
  const content = (number, lines) => numberedLines(lines, `${"padding ".repeat(60)}${number}`);
  const files = (name, lines) =>
    new Map(Array.from({ length: 300 }, (_, n) => [name + n, ["100644", content(n, lines)]]));
  const trees = importTrees(repo, [files("old", 150), files("new", 155)]);
  const objects = new ObjectStore(`${repo.root}/.git/objects`);
  await expectSameAsGit(repo, objects, trees, { score: "95%" });

  const loose = repo.tryGit(["hash-object", "-w", "--stdin"], { input: "one\ntwo\n".repeat(9) }).stdout.trim();
  const pending = objects.write("blob", toBuffer("one\ntwo\n".repeat(10)));
  const extra = [
    { path: "x", before: { mode: Mode.file, oid: loose }, after: null },
    { path: "y", before: null, after: { mode: Mode.file, oid: pending } },
  ];
  const { changes } = await detectRenames([...treeChanges(objects, ...trees), ...extra], { objects });
  expect(describeChange(changes.at(-1))).toBe("R090\tx\ty\n");
  objects.close();
});

test("a blob whose size rules it out is not read", async () => {
  const repo = scratchRepo();
  const file = (lines) => ["100644", numberedLines(lines)];
  const trees = importTrees(repo, [
    new Map([
      ["a", file(10)],
      ["big", file(9000)],
    ]),
    new Map([["b", file(11)]]),
  ]);
  const objects = new ObjectStore(`${repo.root}/.git/objects`);
  const { stats } = await expectSameAsGit(repo, objects, trees, {});
  expect(stats).toMatchObject({ blobsRead: 2, bytesRead: numberedLines(10).length + numberedLines(11).length });
  objects.close();
});
