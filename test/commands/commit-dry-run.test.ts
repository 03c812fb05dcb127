import { expect, test } from "vitest";
import { words } from "../support/cases.js";
import { smallRepo, stateOf, tryReel } from "../support/reel.js";

test("commit --dry-run prints what git prints, and changes nothing", async () => {
  const repo = smallRepo();
  const check = async (script, ...lines) => {
    repo.sh(script);
    const before = stateOf(repo);
    for (const line of lines) {
      const args = words(`commit --dry-run ${line}`);
      const [own, git] = [await tryReel(repo, args), repo.tryGit(args)];
      expect([own.code, own.stdout], line).toEqual([git.code, git.stdout]);
    }
    expect(stateOf(repo)).toEqual(before);
  };
  await check("echo edit >f; echo u >u", "", "--allow-empty", "-av", "--amend", "-a f", "-o", "-C nothing", "nothing");
  await check("git mv d/g moved", "-m text", "f", "-i f", "--amend -o");
  await check(
    "git switch -qfc side HEAD~; echo s >f; git commit -qam s; git merge main || :",
    "",
    "-a",
    "f",
    "--amend",
  );
  await check("git checkout -q HEAD f", "");
});
