import { openRepository } from "git-reel";
import { expect, test } from "vitest";
import { filesOf, smallTwins, stateOf, tryReel } from "../support/reel.js";

const SET_UP = `
  git branch side HEAD~; git branch old; git switch -q side; echo s >s; git add s; git commit -qm side
  echo t >t; git add t; git commit -qm t; git switch -q main
  git clone -q --bare . ../origin.git; git remote add origin ../origin.git; echo '*.log' >.gitignore`;

/** Each row is a method and its arguments, or else a script that runs in both repositories. */
const DAY = [
  "echo a >café; echo b >./-b; echo l >x.log; echo edit >f",
  ["add", ["café", "-b", "x.log"], { force: true, chmod: "+x", ignoreRemoval: false }],
  ["add", [], { update: true }],
  ["commit", "Grüße", { author: "Other <other@example.com>", signoff: true, noVerify: true, sign: false }],
  ["commit", undefined, { foldInto: { kind: "fixup", revision: "HEAD" }, allowEmpty: true }],
  ["rebase", "HEAD~2", { autosquash: true, force: true, merges: "flatten", exec: ["true"], strategyOptions: ["ours"] }],
  ["move", ["d", "nowhere"], "e", { skipErrors: true }],
  ["remove", ["e/d", "nowhere"], { recursive: true, cached: true, ignoreUnmatch: true }],
  ["stash", { message: "half", untracked: "unignored", keepIndex: false }],
  ["applyStash", undefined, { index: true }],
  ["dropStash", "stash@{0}"],
  ["snapshot", "before cleaning"],
  ["clean", undefined, { directories: true, ignored: "remove", exclude: [".gitignore"] }],
  ["restore", ["d"], { source: "HEAD~", staged: true, worktree: true }],
  ["reset", "HEAD~", { paths: ["f"] }],
  ["reset", "HEAD", { mode: "hard" }],
  ["createBranch", "topic", "side", { track: true }],
  ["renameBranch", "topic", "copy", { copy: true }],
  ["setUpstream", "copy", null],
  ["deleteBranches", ["copy", "old"], { force: true }],
  ["createTag", "v1", { message: "One", target: "side", sign: false }],
  ["deleteTags", ["v1"]],
  ["switch", "main~", { create: "topic", reset: true }],
  ["cherryPick", ["side~"], { recordOrigin: true, empty: "drop" }],
  ["revert", ["HEAD"], { noCommit: true }],
  ["resume", "abort"],
  ["switch", "main~", { detach: "if-needed" }],
  "echo edit >>f",
  ["switch", "main", { merge: true }],
  ["switch", "main", { force: true }],
  ["merge", "side", { fastForward: "never", commit: false, log: 1, strategies: ["ort"], message: "Join" }],
  ["resume", "continue"],
  ["fetch", "origin", { prune: true, tags: false }],
  ["push", "origin", ["main"], { setUpstream: true, leases: [""] }],
  ["switch", "topic"],
  ["pull", "origin", { refspecs: ["main"], rebase: true, autostash: true }],
  ["undo", { step: true }],
  ["redo"],
  ["rewind", 3],
];

test("the command line that the log records for a call does the same", async () => {
  const { expected: program, actual: typed } = smallTwins(SET_UP);
  // Both twins are reel's here, so neither is held to what git 2.39 does.
  typed.env = { ...program.env, HOME: typed.home };
  await using repo = await openRepository(program.root, { env: program.env });
  let last = { state: null };

  for (const row of DAY) {
    if (typeof row === "string") {
      for (const twin of [program, typed]) twin.sh(row);
      continue;
    }
    const [method, ...args] = row;
    await repo[method](...args);
    last = await repo.project((_before, _event, step) => step, { state: null, cursor: last.cursor });
    const words = [last.state.command, ...last.state.args];
    const { code, stderr } = await tryReel(typed, words, { env: { GIT_EDITOR: ":" } });

    const label = `${words.join(" ")}\n${stderr}`;
    expect(code, label).toBe(0);
    expect(stateOf(typed), label).toEqual(stateOf(program));
  }
  expect(filesOf(typed, "../origin.git/refs")).toEqual(filesOf(program, "../origin.git/refs"));
});
