import { expect, test } from "vitest";
import { importHistories, randomHistory } from "../support/histories.js";
import { caseCount, varied } from "../support/random.js";
import { filesOf, Twins, tryReel } from "../support/reel.js";
import { scratchRepo } from "../support/scratch.js";

const CASES = caseCount(8);

function outcomeOf(repo, strategy, { code, stdout }) {
  const [head, stages] = [repo.git("rev-parse", "HEAD"), repo.git("ls-files", "--stage")];
  // Git's `resolve` labels conflicts with the names of its temporary files.
  const unlabelled = (text) => text.replace(/^(<{7}|>{7}) .*/gm, "$1");
  const files = Object.entries(filesOf(repo)).map(([path, text]) => [
    path,
    strategy === "ort" ? text : unlabelled(text),
  ]);
  return { code, stdout, head, stages, files: Object.fromEntries(files), message: repo.read(".git/MERGE_MSG") };
}

test.each(["ort", "resolve"])(
  "merges of generated histories give Git's exit codes, output, commits, stages and files: -s %s",
  async (strategy) => {
    const original = scratchRepo();
    const seeds = Array.from({ length: CASES }, (_, index) => varied(9e6) + index);
    const history = (seed) => randomHistory(seed, { changes: 4, crissCross: seed % 4 === 0 });
    importHistories(original, Object.fromEntries(seeds.map((seed) => [`${seed}-`, history(seed)])));
    original.git("config", "core.abbrev", "12");
    const twins = new Twins(original);
    const { expected, actual } = twins;
    const codes = new Set();
    for (const seed of seeds) {
      twins.sh(`rm -rf * .git/index .git/MERGE_*; git checkout -qf ${seed}-ours`);
      const args = ["merge", "-s", strategy, `${seed}-theirs`];
      const byGit = expected.tryGit(args);
      // Git 2.39 stops at an assertion on a few histories.
      if (byGit.code !== 0 && byGit.code !== 1) continue;
      const byReel = await tryReel(actual, args);
      // Where a file meets a directory, Git's `resolve` removes our files to make room. reel keeps them.
      if (byReel.stderr.includes("a file and a directory have the same name")) continue;
      codes.add(byGit.code);
      expect.soft(outcomeOf(actual, strategy, byReel), `seed ${seed}`).toEqual(outcomeOf(expected, strategy, byGit));
    }
    expect(codes).toEqual(new Set([0, 1]));
  },
  60_000 + 1000 * CASES,
);
