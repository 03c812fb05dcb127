import { expect } from "vitest";
import { property } from "../support/property.js";
import { randomCommand, randomEdit } from "../support/random-commands.js";
import { filesOf, operationsOf, projectionsOf, reel, smallRepo, tryReel } from "../support/reel.js";

const onlyFiles = (repo) => Object.fromEntries(Object.entries(filesOf(repo)).filter(([path]) => !path.endsWith("/")));
const everything = (repo) => ({
  ...projectionsOf(repo),
  files: onlyFiles(repo),
  stash: repo.read(".git/logs/refs/stash") || null,
});

function randomLine(random) {
  const branch = random.pick(["main", "a", "b"]);
  const others = [
    ["stash", "-qu"],
    ["stash", "pop", "-q"],
    ["merge", "-q", "--no-edit", branch],
    ["rebase", "-q", branch],
    ["rebase", "--abort"],
    ["cherry-pick", branch],
  ];
  return random.chance(0.3) ? random.pick(others) : randomCommand(random);
}

property(
  "with reel, git and edits mixed, every rewind can be taken back, and no recorded or overwritten content is lost",
  4,
  async (random) => {
    const repo = smallRepo();
    await reel(repo, "ops");
    const precious = new Set();
    /** Runs reel, and notes the content that it must now be keeping. */
    const run = async (args) => {
      const before = onlyFiles(repo);
      const result = await tryReel(repo, args);
      const after = onlyFiles(repo);
      for (const [path, content] of Object.entries(before))
        if (args[0] === "snapshot" || after[path] !== content) precious.add(content);
      return result;
    };
    for (let turn = 0; turn < 30; turn++) {
      while (random.chance(0.5)) randomEdit(random)(repo);
      if (random.chance(0.5)) repo.tick();
      const who = random.pick(["git", "git", "git", "reel", "reel", "reel", "run", "other"]);
      if (who === "git") repo.tryGit(randomLine(random));
      else if (who === "reel") await run(randomLine(random));
      else if (who === "run")
        await run(["run", "git", ...(random.chance(0.3) ? ["clean", "-fdq"] : randomLine(random))]);
      else await run([random.pick(["undo", "undo", "redo", "snapshot"])]);
    }
    const steps = (await operationsOf(repo)).flatMap((operation) => operation.steps.map(({ id }) => id));
    repo.git("gc", "-q", "--prune=now");

    for (const step of steps.filter(() => random.chance(0.4))) {
      if (random.chance(0.3)) randomEdit(random)(repo);
      const before = everything(repo);
      const { code, stdout, stderr } = await run(["rewind", step]);
      expect(code, `rewind ${step}: ${stderr}`).toBe(0);
      if (!stdout.includes("nothing differs")) expect((await run([random.pick(["undo", "redo"])])).code).toBe(0);
      expect(everything(repo), `back from ${step}`).toEqual(before);
    }
    repo.git("gc", "-q", "--prune=now");
    const stored = repo.git("cat-file", "--batch-all-objects", "--batch");
    for (const content of precious) expect(stored).toContain(`\n${content.replace(/^(executable|link to) /, "")}`);
    await reel(repo, "replay", "--strict");
    expect(repo.tryGit(["fsck", "--strict"]).code).toBe(0);
  },
);
