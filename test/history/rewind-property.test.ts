import { expect } from "vitest";
import { property } from "../support/property.js";
import { randomCommand, randomEdit } from "../support/random-commands.js";
import { filesOf, operationsOf, projectionsOf, reel, smallRepo, tryReel } from "../support/reel.js";

const onlyFiles = (repo) => Object.fromEntries(Object.entries(filesOf(repo)).filter(([path]) => !path.endsWith("/")));

property(
  "rewinding to any step of random operations finds refs, index and written files as they were",
  4,
  async (random) => {
    const repo = smallRepo();
    // For each operation: the projections after it, and the files just before and after it.
    const moments = new Map([[1, { projections: projectionsOf(repo), before: {}, after: {} }]]);
    await reel(repo, "ops");
    const run = async (args) => {
      const before = onlyFiles(repo);
      const { code, stderr } = await tryReel(repo, args);
      const { id } = JSON.parse(await reel(repo, "ops", "--json", "-n1"));
      if (!moments.has(id)) moments.set(id, { projections: projectionsOf(repo), before, after: onlyFiles(repo) });
      else expect(onlyFiles(repo), `${args.join(" ")} recorded nothing`).toEqual(before);
      return { code, stderr, before };
    };
    while (moments.size < 24) {
      while (random.chance(0.5)) randomEdit(random)(repo);
      await run(random.chance(0.15) ? [random.pick(["undo", "undo", "redo"])] : randomCommand(random));
    }

    const steps = (await operationsOf(repo)).flatMap(({ id, steps }) => steps.map((step) => ({ id, step: step.id })));
    for (const { id, step } of steps.toSorted(() => random.next() - 0.5)) {
      // A path that a later operation wrote goes back to what it held before the first of them.
      const expected = onlyFiles(repo);
      for (const [, { before, after }] of [...moments].filter(([later]) => later > id).reverse()) {
        for (const path of Object.keys({ ...before, ...after }))
          if (before[path] !== after[path]) expected[path] = before[path];
      }
      const { code, stderr } = await run(["rewind", step]);
      expect(code, stderr).toBe(0);
      expect(projectionsOf(repo), `rewind ${step}`).toEqual(moments.get(id).projections);
      const actual = onlyFiles(repo);
      // A file and a directory of one name cannot both come back.
      const isContested = (path) =>
        Object.keys(expected).some(
          (other) => expected[other] && (other.startsWith(`${path}/`) || path.startsWith(`${other}/`)),
        );
      for (const path of Object.keys({ ...expected, ...actual })) {
        if (!isContested(path)) expect(actual[path], `rewind ${step}: ${path}`).toBe(expected[path]);
      }
    }
    expect(await reel(repo, "replay", "--strict")).toMatch(/ [1-9]\d* checkpoints?\./);
    expect(repo.tryGit(["fsck", "--strict"]).code).toBe(0);
  },
);
