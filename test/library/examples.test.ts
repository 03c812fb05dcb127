import { compareTrees, detectRenames, openRepository } from "git-reel";
import { expect, test } from "vitest";
import { branchMoves } from "../../examples/audit.js";
import { describeMoves } from "../../examples/renames.js";
import { updateIndex } from "../../examples/search-index.js";
import { reel, smallRepo } from "../support/reel.js";
import { numberedLines, scratchRepo } from "../support/scratch.js";

function flat(entry, path = "") {
  return [...entry.entries.values()].flatMap((child) =>
    child.isDirectory ? flat(child, `${path}${child.name}/`) : `${path}${child.name}: ${child.text}`,
  );
}

test("the audit projection goes on from its saved cursor", async () => {
  const repo = smallRepo();
  await reel(repo, "branch", "side");
  const saved = await branchMoves(repo.root);
  await reel(repo, "branch", "-f", "side", "HEAD~");

  const resumed = await branchMoves(repo.root, saved);

  expect(resumed.state["refs/heads/side"]).toEqual(["Test Committer: branch", "Test Committer: branch"]);
  expect(resumed).toEqual(await branchMoves(repo.root));
});

test("renames and copies in memory have git's scores", async () => {
  expect(await describeMoves()).toEqual(["bread.txt -> baking/loaf.txt (80%)"]);
  const before = { a: numberedLines(30), kept: numberedLines(40, "kept") };
  const after = { b: numberedLines(22), copy: numberedLines(35, "kept"), kept: numberedLines(41, "kept") };
  const repo = scratchRepo();
  repo.commit("before", before);
  repo.commit("after", { a: null, ...after });

  const found = await detectRenames(new Map(Object.entries(before)), after, { copies: true });

  const lines = found.map(
    ({ kind, from, path, similarity }) => `${kind[0].toUpperCase()}0${similarity}\t${from}\t${path}`,
  );
  expect(lines.join("\n")).toBe(repo.git("diff", "-C", "--name-status", "--diff-filter=RC", "HEAD~", "HEAD"));
  expect(await detectRenames(before, after, { threshold: 90 })).toEqual([]);
  await expect(detectRenames(before, after, { threshold: 101 })).rejects.toMatchObject({ code: "invalid-argument" });
});

test("the search index follows a commit, and only changed sections are written", async () => {
  const scratch = scratchRepo();
  scratch.commit("one", { "d/guide.md": "# A\none\n# B\ntwo\n# C\n", "d.txt": "plain", "x/y": "inner" });
  await using repo = await openRepository(scratch.root, { env: scratch.env });
  const root = { name: "", isDirectory: true, entries: new Map() };
  expect(await updateIndex(repo, root)).toEqual({ written: 5, removed: 0 });
  scratch.sh("git rm -rq x");
  scratch.commit("two", { "d/guide.md": "# A\none\n# B\nTWO\n", x: "now a file" });

  expect(await updateIndex(repo, root)).toEqual({ written: 2, removed: 2 });

  expect(flat(root).sort()).toEqual([
    "d.txt: plain",
    "d/guide.md/A: # A\none\n",
    "d/guide.md/B: # B\nTWO\n",
    "x: now a file",
  ]);
  expect(await updateIndex(repo, root)).toEqual({ written: 0, removed: 0 });
  const differences = compareTrees(await repo.tree("HEAD~"), await repo.tree(), { same: (a, b) => a.id === b.id });
  expect([...differences].map(({ kind, path }) => `${kind} ${path}`)).toEqual([
    "both d/guide.md",
    "added x",
    "deleted x/y",
  ]);
});
