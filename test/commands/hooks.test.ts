import { expect, test } from "vitest";
import { smallTwins, stateOf, tryReel } from "../support/reel.js";

const HOOKS = `pre-commit prepare-commit-msg commit-msg post-commit pre-merge-commit post-merge post-checkout
  pre-rebase post-rewrite pre-push`.split(/\s+/);

/** Twins whose hooks write their name, arguments and input to `../calls`. */
function recordingTwins(hooks) {
  const twins = smallTwins(`git switch -qc side HEAD~
    for n in a b; do echo $n >$n; git add $n; git commit -qm $n; done; git switch -q main
    git init -q --bare ../remote; git remote add origin ../remote
    mkdir ../hooks; git config core.hooksPath ../hooks
    printf '%s\\n' '#!/bin/sh' 'echo "\${0##*/} $*" >>../calls' 'cat >>../calls' >../record; chmod +x ../record
    echo 'sed -i "1s/pick/reword/; 2s/pick/fixup/" "$1"' >../reword; chmod +x ../reword
    for name in ${hooks.join(" ")}; do ln -s ../record ../hooks/$name; done`);
  const calls = async (line) => {
    twins.write({ "../calls": "" });
    await twins.run(line.split(" "), { compare: [] });
    return [twins.actual, twins.expected].map((repo) => repo.read("../calls").replaceAll(`${repo.root}/`, ""));
  };
  return { twins, calls };
}

test("hooks run with Git's arguments and input, in Git's order", async () => {
  const { twins, calls } = recordingTwins(HOOKS);
  for (const line of [
    "commit --allow-empty -m one",
    "commit --allow-empty --amend --no-edit --no-verify",
    "checkout -b topic side",
    "checkout main -- d",
    "rebase main",
    "rebase -f --no-verify main",
    "-c sequence.editor=../reword rebase -i main",
    "switch main",
    "merge --no-ff topic -m merged",
    "reset --hard HEAD~",
    "merge --no-verify --edit side",
    "reset --hard HEAD~",
    "cherry-pick side",
    "revert --no-edit HEAD",
    "revert --edit HEAD~3",
    "merge --squash side~",
    "commit",
    "push origin main",
    "push --no-verify origin side",
  ]) {
    const [actual, expected] = await calls(line);
    expect.soft(actual, line).toBe(expected);
  }
  await twins.verify();
});

test("reference-transaction hears of ref updates, and can forbid them", async () => {
  const { twins, calls } = recordingTwins(["reference-transaction"]);
  for (const line of ["commit --allow-empty -m one", "branch new", "tag -m one v1"]) {
    // Older versions of Git make no `preparing` call.
    const [actual, expected] = (await calls(line)).map((text) => text.replace(/^.* preparing\n(\w{40} .*\n)*/gm, ""));
    expect(actual, line).toBe(expected);
  }
  const repo = twins.actual;
  repo.sh(
    `echo '[ $1 = prepared ] && git cat-file -e $(tail -1 ../calls | cut -d" " -f2) && exit 1; exit 0' >>../record; : >../calls`,
  );
  const before = stateOf(repo);
  expect(await tryReel(repo, ["merge", "side", "-m", "x"])).toMatchObject({
    code: 128,
    stderr: expect.stringContaining("ref updates aborted"),
  });
  expect(repo.read("../calls").match(/prepar\w+|committed|aborted/g)).toEqual(["preparing", "prepared", "aborted"]);
  expect(stateOf(repo)).toEqual(before);
  await twins.verify();
});

test("post-index-change is told whether files changed too", async () => {
  const { twins, calls } = recordingTwins(["post-index-change"]);
  twins.write({ f: "edited\n" });
  for (const line of ["add f", "reset -q", "reset --hard", "branch new"]) {
    const [actual, expected] = await calls(line);
    expect(actual, line).toBe(expected);
  }
});
