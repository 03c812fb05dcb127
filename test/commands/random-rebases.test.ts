import { isDeepStrictEqual } from "node:util";
import { expect, test } from "vitest";
import { lostInRebase } from "../merge/lost-lines.js";
import { importHistories, randomHistory } from "../support/histories.js";
import { seeds } from "../support/random.js";
import { filesOf, projectionsOf, Twins, tryReel } from "../support/reel.js";
import { scratchRepo } from "../support/scratch.js";

const MAX_STOPS = 8;

test("rebases of generated histories stop where git's do, and end at git's commit ids", async () => {
  const cases = seeds(15);
  const repo = scratchRepo();
  importHistories(
    repo,
    Object.fromEntries(cases.map((seed) => [`${seed}/`, randomHistory(seed, { length: 4, changes: 3 })])),
  );
  const { expected, actual } = new Twins(repo);
  const stateOf = (twin) => {
    const { head, index } = projectionsOf(twin);
    const files = Object.entries(filesOf(twin)).filter(([path]) => !path.endsWith("/"));
    return { head, commit: twin.git("rev-parse", "HEAD"), index, files };
  };
  let [stops, finishes] = [0, 0];
  for (const seed of cases) {
    const settings = ["-c", `merge.directoryRenames=${["conflict", "true", "false"][seed % 3]}`];
    let args = [...settings, "rebase", `${seed}/ours`];
    for (const twin of [expected, actual]) twin.sh(`git checkout -qf ${seed}/theirs; git clean -qffd`);
    for (let stop = 0; stop < MAX_STOPS; stop++) {
      const [byGit, byReel] = [expected.tryGit(args), await tryReel(actual, args)];
      const [state, gitsState] = [actual, expected].map(stateOf);
      // Git 2.39 trips over its own assertions, cannot write its own result, or loses lines, on a few tangles of renames.
      const gitFailed = byGit.code > 128 || /^error: (?!could not apply)/m.test(byGit.stderr.replaceAll("\r", "\n"));
      const lostFiles = state.index.filter((entry) => !gitsState.index.includes(entry));
      const gitLosesFile =
        /inside a directory that was renamed/.test(byGit.stdout) &&
        lostFiles.length > 0 &&
        gitsState.index.every((entry) => state.index.includes(entry));
      if (gitFailed || gitLosesFile || (!isDeepStrictEqual(state, gitsState) && lostInRebase(expected).length > 0)) {
        expect(byReel.code, `seed ${seed}: ${byReel.stderr}`).toBe(/^CONFLICT/m.test(byReel.stdout) ? 1 : 0);
        expect(lostInRebase(actual), `seed ${seed}`).toEqual([]);
        break;
      }
      expect(byReel.code, `seed ${seed}: ${byGit.stderr}${byReel.stderr}`).toBe(byGit.code);
      expect(state, `seed ${seed}, stop ${stop}: ${byGit.stdout}`).toEqual(gitsState);
      if (byGit.code === 0) {
        finishes++;
        break;
      }
      stops++;
      for (const twin of [expected, actual]) twin.tryGit(["add", "-A"]);
      args = [...settings, "rebase", (seed + stop) % 4 === 0 ? "--skip" : "--continue"];
    }
    expected.write({ ".git/index.lock": null });
    for (const twin of [expected, actual]) twin.tryGit(["rebase", "--quit"]);
  }
  expect([stops > 0, finishes > cases.length / 2]).toEqual([true, true]);
}, 3_600_000);
