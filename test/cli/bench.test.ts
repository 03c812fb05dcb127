import { expect, test } from "vitest";
import { reel, tryReel } from "../support/reel.js";
import { numberedLines, scratchRepo } from "../support/scratch.js";

/** The last commit has one rename of each kind, and one edit. */
function repoWithRenames() {
  const repo = scratchRepo();
  repo.commit("before", {
    same: "same\n",
    "a/name": numberedLines(30, "a"),
    old: numberedLines(30, "b"),
    stays: "1\n",
  });
  repo.write({ same: null, a: null, old: null });
  repo.commit("after", { twin: "same\n", "b/name": numberedLines(31, "a"), new: numberedLines(31, "b"), stays: "2\n" });
  return repo;
}

test("bench renames --json gives counts, times, memory and git's verdict", async () => {
  const report = JSON.parse(await reel(repoWithRenames(), "bench", "renames", "--json", "HEAD~", "HEAD"));
  expect(report.counts).toMatchObject({ changed: 7, deleted: 3, added: 3, renames: 3, blobsRead: 4 });
  expect(report.counts).toMatchObject({ identical: 1, baseNames: 1, similar: 1 });
  expect(Object.keys(report.milliseconds)).toEqual(["trees", "identical", "reading", "baseNames", "similar", "total"]);
  expect(report.peakMemoryBytes).toBeGreaterThan(1e6);
  expect(report.git).toMatchObject({ renames: 3, agrees: true, differences: 0 });
});

test("the plain report names each phase and the verdict", async () => {
  const output = await reel(repoWithRenames(), "bench", "renames", "HEAD~", "HEAD");
  expect(output).toMatch(/^ {2}by search +1$.*^ {2}reading blobs +\d+ ms$.*^The answers agree\.$/ms);
});

test("a git that finds other renames is reported as differing", async () => {
  const repo = repoWithRenames();
  repo.write({ "../bin/git": "#!/bin/sh\nprintf 'R100\\0same\\0twin\\0'\n" });
  repo.sh("chmod +x ../bin/git");
  const env = { PATH: `${repo.home}/bin` };
  const { stdout } = await tryReel(repo, ["bench", "renames", "--json", "HEAD~", "HEAD"], { env });
  expect(JSON.parse(stdout).git).toMatchObject({ renames: 1, agrees: false, differences: 2 });
});

test("without git, or with --no-git, reel is measured alone", async () => {
  const repo = repoWithRenames();
  const alone = await tryReel(repo, ["bench", "renames", "HEAD~", "HEAD"], { env: { PATH: repo.home } });
  expect(alone).toMatchObject({ code: 0, stdout: expect.stringContaining("git is not installed") });
  expect(JSON.parse(await reel(repo, "bench", "renames", "--json", "--no-git", "HEAD~", "HEAD")).git).toBeNull();
});

test("a wrong subject, count of revisions or revision is refused", async () => {
  const repo = repoWithRenames();
  expect((await tryReel(repo, ["bench", "merges", "HEAD~", "HEAD"])).code).toBe(129);
  expect((await tryReel(repo, ["bench", "renames", "HEAD"])).code).toBe(129);
  expect((await tryReel(repo, ["bench", "renames", "HEAD", "nowhere"])).code).toBe(128);
});
