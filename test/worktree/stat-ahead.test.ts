import { expect, test } from "vitest";
import { openGitRepo } from "../../src/git/repository.js";
import { statBackwards } from "../../src/worktree/stat-ahead.js";
import { reel } from "../support/reel.js";
import { scratchRepo } from "../support/scratch.js";

test("the second thread vouches only for untouched files, and only beyond the scan", () => {
  const repo = scratchRepo();
  repo.sh(`for f in a edited empty gone tool z; do echo $f >$f; done; : >empty; chmod +x tool; ln -s a link
    touch -h -d yesterday *; git add .; echo EDITED >edited; touch -r a edited -d '+1 second'; rm gone`);
  const index = openGitRepo(repo.environment()).readIndex();
  const modes = new Uint32Array(index.size);
  const { offsets, origin } = index;
  const entries = Uint8Array.from(index.data);

  statBackwards({ root: repo.path(""), entries, offsets, origin, modes, reached: Int32Array.of(0) });

  const vouched = [...modes].flatMap((mode, position) => (mode ? [[index.pathAt(position), mode & 0o100]] : []));
  expect(vouched).toEqual([
    ["tool", 0o100],
    ["z", 0],
  ]);
});

test("a scan agrees with git on a tree that is large enough for the second thread", async () => {
  const repo = scratchRepo();
  repo.sh(`mkdir d; cd d; seq 20000 | split -l 1 -a 5 -d; touch -d yesterday *
    git update-index --add --info-only *; echo changed >x19990; chmod +x x19991; rm x19992; echo new >y`);

  expect(await reel(repo, "ls-files", "-m", "-o")).toBe(repo.git("ls-files", "-m", "-o"));
  expect(await reel(repo, "diff", "--name-status", "--no-renames")).toBe("M\td/x19990\nM\td/x19991\nD\td/x19992");
});
