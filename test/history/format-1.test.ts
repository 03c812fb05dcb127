// A repository as the first release left it. If this fails, mend the code: the archive is never rewritten.
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { operationsOf, reel } from "../support/reel.js";
import { Scratch } from "../support/scratch.js";

const ARCHIVE = fileURLToPath(new URL("../fixtures/format-1.tar.gz", import.meta.url));
const NEWEST_HASH = "149a93fe39082eb8af3e8aad7bf6c097b6522d0a1a260e814f26d8a8499dfb20";
const EVENT_TYPES = [
  "ConfigChanged",
  "ContentExpired",
  "FilesSeen",
  "FilesWritten",
  "HeadSwitched",
  "IndexChanged",
  "LogRepaired",
  "MergeComputed",
  "OrigHeadSet",
  "Pushed",
  "RefMoved",
  "ReflogAppended",
  "ReflogReplaced",
  "Sealed",
  "StateFileChanged",
];

function unpacked() {
  const repo = new Scratch();
  expect(repo.spawn("tar", ["-xzof", ARCHIVE], { cwd: ".." })).toMatchObject({ code: 0 });
  // Git needs an absolute path here, which the archive cannot hold.
  repo.write({ ".git/worktrees/linked/gitdir": `${repo.home}/linked/.git\n` });
  return repo;
}

test("a log in format 1 reads as it did when it was written", async () => {
  const repo = unpacked();
  const report = await reel(
    repo,
    "replay",
    "--strict",
    "--recompute",
    "--json",
    "--allowed-signers=../allowed_signers",
  );
  expect(JSON.parse(report)).toMatchObject({
    ok: true,
    hash: NEWEST_HASH,
    checkpoints: 1,
    seals: [{ status: "good" }],
  });

  const operations = await operationsOf(repo);
  const listed = Buffer.from(repo.read("../ops.jsonl"), "latin1").toString().trimEnd().split("\n");
  // Later releases may add fields.
  expect(operations).toMatchObject(listed.map((line) => JSON.parse(line)).reverse());

  const events = operations.flatMap(({ steps }) => steps.flatMap((step) => step.events));
  expect([...new Set(events.map(({ type }) => type))].sort()).toEqual(EVENT_TYPES);
  expect(new Set(operations.map(({ origin }) => origin))).toEqual(new Set(["baseline", "reel", "observed"]));
  expect(events.flatMap(({ added = [] }) => added.map(({ path }) => path))).toContain('"caf\\351"');
  expect(await reel(repo, "ops")).toContain("(in linked) commit");
});

test("work goes on from a log in format 1, in both worktrees", async () => {
  const repo = unpacked();
  await reel(repo, "undo");
  expect(repo.git("log", "-1", "--format=%s")).toBe("Keep what was generated");
  expect(repo.read("file")).toBe("only in the log\n");
  await reel(repo, "commit", "-am", "New work");
  expect(repo.git("show", "HEAD:file")).toBe("only in the log");

  const linked = new Scratch(repo.home, "linked");
  await reel(linked, "commit", "--allow-empty", "-m", "New work on the side");
  expect(repo.git("log", "-2", "--format=%s", "side")).toBe("New work on the side\nCommit after the checkpoint");

  const added = (await operationsOf(repo)).slice(38);
  expect(added.map(({ command }) => command)).toEqual(["undo", "commit", "commit"]);
  await reel(repo, "replay", "--strict");
  repo.git("fsck", "--strict");
});
