import { expect, test } from "vitest";
import { smallRepo, stateOf } from "../support/reel.js";
import { expectSameOutput } from "../support/same-output.js";

test("commit --dry-run prints what git prints, and changes nothing", async () => {
  const repo = smallRepo();
  const check = async (script, ...lines) => {
    repo.sh(script);
    const before = stateOf(repo);
    await expectSameOutput(
      repo,
      lines.map((line) => `commit --dry-run ${line}`),
    );
    expect(stateOf(repo)).toEqual(before);
  };
  await check(
    "echo edit >f; echo u >u",
    "=> 1",
    "--allow-empty => 1",
    "-av",
    "--amend",
    "-a f => 128",
    "-o => 128",
    "-C nothing => 128",
    "nothing => 1",
  );
  await check("git mv d/g moved", "-m text", "f", "-i f", "--amend -o");
  await check(
    "git switch -qfc side HEAD~; echo s >f; git commit -qam s; git merge main || :",
    "=> 1",
    "-a",
    "f => 128",
    "--amend => 128",
  );
  await check("git checkout -q HEAD f", "");
});
