// What a hook destroys during a reel command comes back with undo.
import { expect, test } from "vitest";
import { words } from "../support/cases.js";
import { expectSound } from "../support/crash.js";
import { filesOf, operationsOf, reel, smallRepo, tryReel } from "../support/reel.js";

async function withHook(name, script) {
  const repo = smallRepo();
  repo.sh(`git branch other; mkdir -p .git/hooks; printf '#!/bin/sh\\n%s\\n' '${script}' >.git/hooks/${name}
    chmod +x .git/hooks/*; echo staged >d/g; git add d/g; echo edited >d/g; echo precious >f; echo new >untracked`);
  await reel(repo, "ops");
  return repo;
}

test.each([
  ["commit -am x", "pre-commit", "git reset -q --hard; exit 1"],
  ["commit -m x", "commit-msg", "git checkout -q .; git clean -fdq; exit 1"],
  ["commit -m x", "post-commit", "rm -r d f untracked"],
  ["switch other", "post-checkout", "echo generated >f"],
  ["commit -m x", "pre-commit", "rm f; kill -INT $$"],
])("after `%s` with a %s hook that runs `%s`, one undo brings the files back", async (line, name, script) => {
  const repo = await withHook(name, script);
  const before = filesOf(repo);
  await tryReel(repo, words(line));
  expect(filesOf(repo)).not.toEqual(before);
  expect(await reel(repo, "undo")).toContain(`hook ${name}`);
  expect(filesOf(repo)).toEqual(before);
  await expectSound(repo);
});

test("a hook that leaves the edits alone adds no operation, and stores no untracked file", async () => {
  const repo = await withHook("pre-commit", "true");
  await reel(repo, "commit", "-m", "x");
  expect((await operationsOf(repo)).map(({ command }) => command)).toEqual(["baseline", "commit"]);
  expect(repo.tryGit(["cat-file", "-e", repo.git("hash-object", "untracked")]).code).toBe(1);
});
