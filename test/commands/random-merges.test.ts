import { expect, test } from "vitest";
import { importHistories, randomHistory } from "../support/histories.js";
import { filesOf, Twins, tryReel } from "../support/reel.js";
import { scratchRepo } from "../support/scratch.js";

const CASES = Number(process.env.REEL_TEST_CASES ?? 12);

function outcomeOf(repo, { code, stdout }) {
  const [head, stages] = [repo.git("rev-parse", "HEAD"), repo.git("ls-files", "--stage")];
  return { code, stdout, head, stages, files: filesOf(repo), message: repo.read(".git/MERGE_MSG") };
}

test(
  "merges of generated histories give Git's exit codes, output, commits, stages and files",
  async () => {
    const original = scratchRepo();
    const seeds = Array.from({ length: CASES }, (_, index) => 9e6 + index);
    const history = (seed) => randomHistory(seed, { changes: 4, crissCross: seed % 4 === 0 });
    importHistories(original, Object.fromEntries(seeds.map((seed) => [`${seed}-`, history(seed)])));
    original.git("config", "core.abbrev", "12");
    const twins = new Twins(original);
    const { expected, actual } = twins;
    const codes = new Set();
    for (const seed of seeds) {
      twins.sh(`rm -rf * .git/index .git/MERGE_*; git checkout -qf ${seed}-ours`);
      const args = ["merge", "-s", "ort", `${seed}-theirs`];
      const byGit = expected.tryGit(args);
      // Git 2.39 stops at an assertion on a few histories.
      if (byGit.code !== 0 && byGit.code !== 1) continue;
      codes.add(byGit.code);
      expect.soft(outcomeOf(actual, await tryReel(actual, args)), `seed ${seed}`).toEqual(outcomeOf(expected, byGit));
    }
    expect(codes).toEqual(new Set([0, 1]));
  },
  60_000 + 1000 * CASES,
);
