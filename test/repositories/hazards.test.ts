// States that have cost the users of other programs their work.
import { expect, test } from "vitest";
import { filesOf, projectionsOf, reel, smallRepo, smallTwins, tryReel } from "../support/reel.js";
import { Scratch } from "../support/scratch.js";

async function expectRefusal(repo, line, cause) {
  const before = [projectionsOf(repo), filesOf(repo)];
  const { code, stderr } = await tryReel(repo, line.split(" "));
  expect([code > 0, stderr], line).toEqual([true, expect.stringContaining(cause)]);
  expect([projectionsOf(repo), filesOf(repo)], line).toEqual(before);
}

test("what a partial or shallow clone lacks is refused before anything changes", async () => {
  const origin = smallRepo();
  origin.sh(`git config uploadpack.allowFilter true; git clone -q --no-local --filter=blob:none . ../partial
    git checkout -qb side HEAD~; git commit -q --allow-empty -m side; git checkout -q main
    git clone -q --no-local --depth 1 --no-single-branch . ../shallow`);
  await expectRefusal(new Scratch(origin.home, "partial"), "checkout HEAD~", "partial clone");
  await expectRefusal(new Scratch(origin.home, "shallow"), "merge origin/side", "unrelated histories");
});

test("a SHA-256 remote is refused by name", async () => {
  const repo = smallRepo();
  repo.sh("git init -q --object-format=sha256 ../s; git -C ../s commit -q --allow-empty -m x");
  await expectRefusal(repo, "fetch ../s", "SHA-256");
});

test("a lock that git holds is left alone", async () => {
  const repo = smallRepo();
  repo.sh("git branch old HEAD~; git pack-refs --all");
  for (const [lock, line] of [
    ["index.lock", "checkout old"],
    ["HEAD.lock", "checkout old"],
    ["packed-refs.lock", "branch -D old"],
  ]) {
    repo.write({ [`.git/${lock}`]: "git's" });
    await expectRefusal(repo, line, lock);
    expect(repo.read(`.git/${lock}`)).toBe("git's");
    repo.write({ [`.git/${lock}`]: null });
  }
});

test("an untracked file in the way stops a checkout; an ignored one comes back with undo", async () => {
  const repo = smallRepo();
  repo.sh("git rm -q f; git commit -qm x; echo mine >f");
  await expectRefusal(repo, "checkout HEAD~", "untracked");
  repo.write({ ".git/info/exclude": "f\n" });
  await reel(repo, "checkout", "HEAD~");
  expect(repo.read("f")).toBe("two\n");
  await reel(repo, "undo");
  expect(repo.read("f")).toBe("mine\n");
});

test("files that a step does not destroy are not stored", async () => {
  const repo = smallRepo();
  repo.write({ ".env": "key\n", f: "edited\n" });
  for (const line of ["reset --hard", "checkout HEAD~", "undo"]) await reel(repo, ...line.split(" "));
  expect(repo.tryGit(["cat-file", "-e", repo.git("hash-object", ".env")]).code).toBe(1);
});

test("a merge that git began keeps its stages, and one with two bases is Git's", async () => {
  const twins = smallTwins(`git checkout -qb b HEAD~; git commit -q --allow-empty -m b; git merge -qm x main
    git checkout -q main; git merge -qm y b~; git checkout -qb c b~; echo z >f; git commit -qam z
    git merge -q main || :; touch n`);
  for (const line of ["add n", "merge --abort", "checkout -q main", "merge -q b"]) await twins.run(line.split(" "));
});

test("entries that differ only in case are two files where case counts", async () => {
  const twins = smallTwins("git update-index --add --cacheinfo 100644,$(git rev-parse :f),F");
  for (const line of ["status -s", "commit -m twins", "reset -q --hard", "rm f"]) await twins.run(line.split(" "));
});
