import { expect } from "vitest";
import { property } from "../support/property.js";
import { randomEdit } from "../support/random-commands.js";
import { filesOf, operationsOf, projectionsOf, reel, smallRepo } from "../support/reel.js";

const onlyFiles = (repo) => Object.fromEntries(Object.entries(filesOf(repo)).filter(([path]) => !path.endsWith("/")));

/** Commands that destroy no edit, so that all they did can be known afterwards. */
function randomLine(random) {
  const [branch, path] = [random.pick(["main", "a", "b"]), random.pick(["f", "g", "d", "e/h"])];
  return random.pick([
    "add -A",
    "commit -qam c",
    "commit -qam c",
    `switch -q ${branch}`,
    `switch -q ${branch}`,
    "stash -q",
    "stash -qu",
    "stash -qk",
    `stash push -q ${path}`,
    `stash push -qu ${path}`,
    "stash pop -q",
    `merge -q --no-edit ${branch}`,
    `merge -q --no-edit --autostash ${branch}`,
    `rebase -q ${branch}`,
    `rebase -q --autostash ${branch}`,
    "rebase --continue",
    `cherry-pick ${branch}`,
  ]);
}

property("undoing one command of git's gives back the files, or names the stash that has them", 2, async (random) => {
  const repo = smallRepo();
  repo.sh("git branch a; git branch b HEAD~");
  for (let turn = 0; turn < 20; turn++) {
    while (random.chance(0.5)) randomEdit(random)(repo);
    repo.tick();
    const [known, line] = [(await operationsOf(repo)).length, randomLine(random)];
    const before = { projections: projectionsOf(repo), files: onlyFiles(repo) };
    // Git itself destroys an untracked file that stands where it wants a directory.
    if (["d", "d/x"].some((path) => path in before.files)) {
      repo.write({ d: null });
      continue;
    }
    repo.tryGit(line.split(" "), { env: { GIT_EDITOR: ":" } });
    const count = (await operationsOf(repo)).length - known;
    if (count === 0) continue;

    let said = "";
    for (let left = count; left > 0; left--) said += await reel(repo, "undo");
    const label = `git ${line}\n${said}`;
    expect(projectionsOf(repo), label).toEqual(before.projections);
    if (!/reel stash apply|stash: applied/.test(said)) expect(onlyFiles(repo), label).toMatchObject(before.files);
    for (let left = count; left > 0; left--) await reel(repo, "redo");
  }
});
