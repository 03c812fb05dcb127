import { isDeepStrictEqual } from "node:util";
import { expect, test } from "vitest";
import { readCommit } from "../../src/git/objects/commit.js";
import { importHistories, randomHistory } from "../support/histories.js";
import { caseCount, varied } from "../support/random.js";
import { scratchRepo } from "../support/scratch.js";
import { lostInMerge } from "./lost-lines.js";
import { isGitAtFault, mergeBothWays, outcomeOf, withEngine } from "./oracle.js";

const CASES = caseCount(60);
const TIMEOUT = 60_000 + 200 * CASES;

function histories(firstSeed, count, options) {
  const seeds = Array.from({ length: count }, (_, index) => varied(firstSeed) + index);
  return Object.fromEntries(seeds.map((seed) => [`${seed}-`, randomHistory(seed, options)]));
}

test.each([
  ["few changes", 1e6, { changes: 3 }, {}],
  ["directories that move by themselves", 2e6, { changes: 8 }, { "merge.directoryRenames": "true" }],
  [
    "directories that do not move",
    3e6,
    { changes: 6 },
    { "merge.directoryRenames": "false", "merge.conflictStyle": "zdiff3" },
  ],
  ["criss-crosses", 4e6, { crissCross: true }, { "merge.conflictStyle": "diff3" }],
  ["a rename limit", 5e6, { changes: 6 }, { "merge.renameLimit": "2" }],
  ["a side that moves much, against a small change", 6e6, { changes: 1, upstreamMoves: 6 }, {}],
])(
  "merges give Git's trees, stages and messages: %s",
  async (_name, firstSeed, options, settings) => {
    const repo = scratchRepo();
    for (const setting of Object.entries({ "core.abbrev": "12", ...settings })) repo.git("config", ...setting);
    const merges = await mergeBothWays(repo, histories(firstSeed, CASES, options));
    const judged = merges.filter(
      (merge) => merge.expected && (isDeepStrictEqual(merge.actual, merge.expected) || !isGitAtFault(repo, merge)),
    );
    for (const { prefix, actual, expected } of merges.filter((merge) => !judged.includes(merge))) {
      if (expected?.isClean && actual.stages.length === 0)
        expect(actual.isClean || actual.messages.some(({ text }) => text.includes("implicit dir rename")), prefix).toBe(
          true,
        );
      expect(lostInMerge(repo, prefix, actual), prefix).toEqual([]);
    }
    for (const { prefix, actual, expected } of judged) expect(actual, prefix).toEqual(expected);
    expect(judged.length).toBeGreaterThan(0.9 * CASES);
  },
  TIMEOUT,
);

test(
  "each pick of a series gives what a new engine gives",
  async () => {
    const repo = scratchRepo();
    const series = histories(7e6, Math.ceil(CASES / 6), { length: 4, changes: 2, upstreamMoves: 6 });
    importHistories(repo, series);
    const labels = { base: "parent", ours: "HEAD", theirs: "pick" };
    await withEngine(repo, [], async (engine, { objects, refs }) => {
      for (const prefix of Object.keys(series)) {
        const treeOf = (name) => readCommit(objects, refs.resolve(`refs/heads/${prefix}${name}`)).tree;
        let [base, ours] = [treeOf("base"), treeOf("ours")];
        for (const theirs of ["theirs-1", "theirs-2", "theirs-3", "theirs"].map(treeOf)) {
          const result = await engine.mergeTrees({ base, ours, theirs }, labels);
          await objects.flush();
          const alone = await withEngine(repo, [], (fresh) => fresh.mergeTrees({ base, ours, theirs }, labels));
          expect(outcomeOf(result), prefix).toEqual(outcomeOf(alone));
          [base, ours] = [theirs, result.tree];
        }
      }
    });
  },
  TIMEOUT,
);
