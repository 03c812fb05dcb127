import { availableParallelism } from "node:os";
import { expect, test, vi } from "vitest";
import { ObjectAudit } from "../../src/audit/checks/needs.js";
import { TreeLayout } from "../../src/audit/checks/tree-layout.js";
import { replay } from "../../src/audit/replay.js";
import { Verdicts } from "../../src/audit/team/verdicts.js";
import { openGitRepo } from "../../src/git/repository.js";
import { parseTree, serializeTree, treeEntry } from "../../src/git/trees/tree.js";
import { forAll } from "../support/property.js";
import { seeded, varied } from "../support/random.js";
import { reel, smallRepo } from "../support/reel.js";

const randomId = (random) => Array.from({ length: 40 }, () => random.below(16).toString(16)).join("");

test("a long log's objects are checked on another thread, and a fault still names its first record", async () => {
  const scratch = smallRepo();
  const blobs = [];
  for (const content of ["draft\n", "final\n"]) {
    scratch.write({ "d/new": content });
    await reel(scratch, "add", "d");
    blobs.push(scratch.git("rev-parse", ":d/new"));
  }
  const replayAs = async (longFrom) => {
    const repo = openGitRepo(scratch.environment());
    return replay(repo, undefined, { longFrom }).finally(() => repo.close());
  };
  const short = await replayAs(Infinity);
  const here = vi.spyOn(ObjectAudit.prototype, "check");

  expect(await replayAs(0)).toEqual(short);
  expect(here.mock.calls.length).toBe(availableParallelism() > 1 ? 0 : short.steps);
  scratch.write({ [`.git/objects/${blobs[0].slice(0, 2)}/${blobs[0].slice(2)}`]: null });
  await expect(replayAs(0)).rejects.toThrow(`record 2.1 cannot be restored: object ${blobs[0]}`);
});

test("the entries that a tree's layout leaves out are all in the earlier tree, and damage is still seen", async () => {
  const entryFrom = (random) =>
    treeEntry("n".repeat(1 + random.below(6)) + random.below(9), {
      mode: random.pick([0o100644, 0o100755, 0o40000]),
      oid: random.pick([randomId(random), "0".repeat(40)]),
    });
  let skipped = 0;
  await forAll(300, (random) => {
    const entry = () => entryFrom(random);
    const before = Array.from({ length: random.below(12) }, entry);
    const after = [...before.filter(() => random.chance(0.9)), ...Array.from({ length: random.below(3) }, entry)];
    const [earlier, data] = [new TreeLayout("old", serializeTree(before)), serializeTree(after)];
    const found = new TreeLayout("new", data).entriesNotIn(earlier);

    expect([...before, ...found]).toEqual(expect.arrayContaining(parseTree("new", data)));
    expect(after).toEqual(expect.arrayContaining(found));
    skipped += after.length - found.length;
    if (data.length > 0)
      expect(() => new TreeLayout("new", data.subarray(0, -1)).entriesNotIn(earlier)).toThrow("cut short");
  });
  expect(skipped).toBeGreaterThan(500);
});

test("verdicts are kept by whole id, and forgotten only after a generation without use", () => {
  const random = seeded(varied(2));
  const ids = Array.from({ length: 1000 }, (_, n) => (n % 2 ? randomId(random) : `${n}`.padStart(40, "f")));
  const verdicts = new Verdicts(1);
  for (const [n, id] of ids.entries()) verdicts.set(id, n % 3 === 0);

  verdicts.age();
  expect(ids.slice(1).map((id) => verdicts.get(id))).toEqual(ids.map((_, n) => n % 3 === 0).slice(1));
  verdicts.age();
  expect([verdicts.get(ids[0]), verdicts.get(ids[1]), verdicts.get("f".repeat(40))]).toEqual([
    undefined,
    false,
    undefined,
  ]);
});
