import { expect, test } from "vitest";
import { IN_THE_WAY, started, statusText } from "./support.js";

const conflict = (ours, theirs) => `<<<<<<< HEAD\n${ours}=======\n${theirs}>>>>>>>\n`;

test("merge decides whole files, and refuses in the stated order", async () => {
  const repo = await started();
  await repo.save("base", { ours: "0", theirs: "0", both: "0", gone: "0", cut: "0", same: "0" });
  await repo.quietly("branch old", "branch side", "checkout side");
  const side = await repo.save("side", {
    theirs: "t",
    both: "t\n",
    gone: null,
    cut: "t",
    same: "s",
    new: "t",
    two: "t",
  });
  await repo.quietly("checkout master");
  const head = await repo.save("master", { ours: "o", both: "o", cut: null, same: "s", two: "o\n" });

  repo.write({ new: "t", theirs: "edit", ours: "edit" });
  await repo.quietly("add new");
  await repo.refuses("merge none", "You have uncommitted changes.");
  await repo.quietly("rm new");
  await repo.refuses("merge none", "A branch with that name does not exist.");
  await repo.refuses("merge master", "Cannot merge a branch with itself.");
  await repo.refuses("merge old", "Given branch is an ancestor of the current branch.");
  await repo.refuses("merge side", IN_THE_WAY);
  repo.write({ new: null });
  await repo.refuses("merge side", "You have uncommitted changes.");
  repo.write({ theirs: "0" });
  expect(await repo.run("merge", "side")).toBe("Encountered a merge conflict.\n");
  const conflicts = { both: conflict("o", "t\n"), cut: conflict("", "t"), two: conflict("o\n", "t") };
  expect(repo.files()).toEqual({ ours: "edit", theirs: "t", same: "s", new: "t", ...conflicts });
  const log = await repo.run("log");
  expect(log).toMatch(
    new RegExp(
      `^===\ncommit \\w{40}\nMerge: ${head.slice(0, 7)} ${side.slice(0, 7)}\nDate: .*\nMerged side into master.\n\n`,
    ),
  );
  expect(log).not.toContain(side);

  await repo.quietly("checkout old");
  repo.write({ new: "t" });
  await repo.refuses("merge master", IN_THE_WAY);
  repo.write({ new: null });
  expect(await repo.run("merge", "master")).toBe("Current branch fast-forwarded.\n");
  expect(await repo.run("log")).toBe(log);
  expect(await repo.run("status")).toBe(statusText({ branches: ["master", "*old", "side"] }));
  await repo.save("here", { same: "twice" });
  await repo.quietly("checkout master");
  await repo.save("there", { same: "twice" });
  await repo.refuses("merge old", "No changes added to the commit.");
  await repo.verify();
});

test("a criss-cross merge splits at the common ancestor nearest to head, first parents first", async () => {
  const repo = await started();
  await repo.quietly("branch side");
  await repo.save("a", { a: "a" });
  await repo.quietly("branch a", "checkout side");
  await repo.save("b", { b: "b" });
  await repo.quietly("branch b", "merge a");
  await repo.save("side drops both", { a: null, b: null });
  await repo.quietly("checkout master", "merge b");
  const tip = await repo.head();
  // From commit a, the file a was deleted on side and b was added on master. From commit b it is the other way round.
  await repo.quietly("merge side");
  expect(repo.files()).toEqual({ b: "b" });

  await repo.quietly("checkout a");
  await repo.save("further from a", { c: "c" });
  await repo.quietly("merge b", "merge side");
  expect(repo.files()).toEqual({ a: "a", c: "c" });
  await repo.quietly(`reset ${tip}`);
  expect(repo.files()).toEqual({ a: "a", b: "b" });
});
