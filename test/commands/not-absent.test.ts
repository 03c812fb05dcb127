import fs from "node:fs";
import { afterEach, expect, test, vi } from "vitest";
import { ObjectWalk } from "../../src/git/packs/write/reachable.js";
import { reel, tryReel } from "../support/reel.js";
import { scratchRepo } from "../support/scratch.js";

afterEach(() => vi.restoreAllMocks());

const failure = (code) => Object.assign(new Error(`${code}: failed`), { code });
const objectFiles = (repo) => repo.sh("find .git/objects -type f").split("\n");

/** A repository, and a commit in it that nothing names. */
function withStrayCommit() {
  const repo = scratchRepo();
  repo.sh("echo 1 >a; git add a; git commit -qm a");
  return [repo, repo.git("commit-tree", "-m", "stray", "HEAD^{tree}")];
}

function mockListing(change) {
  const real = fs.readdirSync;
  vi.spyOn(fs, "readdirSync").mockImplementation((path, options) => change(`${path}`, options, real(path, options)));
}

async function expectRefusal(repo, args, message) {
  const before = objectFiles(repo);
  const { code, stderr } = await tryReel(repo, args);
  expect(`${stderr}`).toMatch(message);
  expect(code).not.toBe(0);
  expect(objectFiles(repo)).toEqual(expect.arrayContaining(before));
}

test("an accented name hides no refs from gc where listings have no types", async () => {
  const [repo, stray] = withStrayCommit();
  repo.sh(`git update-ref refs/tags/café ${stray}`);
  mockListing((_path, options, entries) => {
    if (options?.withFileTypes && entries.some(({ name }) => /[^ -~]/.test(name))) throw failure("ENOENT");
    return entries;
  });
  await reel(repo, "gc", "--prune=now");
  expect(repo.git("cat-file", "-t", stray)).toBe("commit");
});

test.each([
  ["refs/tags", "git update-ref refs/tags/café $stray"],
  ["worktrees", "git worktree add -q --detach ../linked $stray; git repack -qad"],
])("gc deletes nothing when the listing of %s comes back empty", async (hidden, script) => {
  const [repo, stray] = withStrayCommit();
  repo.sh(`stray=${stray}; ${script}`);
  mockListing((path, _options, entries) => (path.includes(`.git/${hidden}`) ? [] : entries));
  await expectRefusal(repo, ["gc", "--prune=now"], `object ${stray}, which`);
});

test.each(["index", "log"])("gc deletes nothing when its walk misses what only the %s needs", async (holder) => {
  const [repo] = withStrayCommit();
  repo.sh("echo only >b");
  const oid = repo.git("hash-object", "b");
  if (holder === "log") await reel(repo, "clean", "-f");
  else repo.git("add", "b");
  const { list } = ObjectWalk.prototype;
  vi.spyOn(ObjectWalk.prototype, "list").mockImplementation(function (...args) {
    const listed = list.apply(this, args).filter((object) => object.oid !== oid);
    vi.spyOn(this.seen, "has").mockImplementation(
      (id) => id !== oid && Object.getPrototypeOf(this.seen).has.call(this.seen, id),
    );
    return listed;
  });
  await expectRefusal(repo, ["gc", "--prune=now"], new RegExp(`${oid}, which .*${holder}'? needs, would be lost`));
});

test("repack -d keeps the loose objects when the new pack is gone", async () => {
  const [repo] = withStrayCommit();
  const real = fs.renameSync;
  vi.spyOn(fs, "renameSync").mockImplementation((from, to) => {
    real(from, to);
    if (`${to}`.endsWith(".idx")) fs.unlinkSync(to);
  });
  await expectRefusal(repo, ["repack", "-d"], "would be lost");
});

test("refs in a linked directory keep their objects", async () => {
  const [repo, stray] = withStrayCommit();
  repo.sh(`mkdir .git/far; echo ${stray} >.git/far/x; ln -s ../far .git/refs/far`);
  await reel(repo, "gc", "--prune=now");
  expect(repo.git("cat-file", "-t", stray)).toBe("commit");
});

test("absent skip-worktree ignore and attribute files are read from the index", async () => {
  const repo = scratchRepo();
  repo.sh(`echo '*.key' >.gitignore; echo '*.txt text' >.gitattributes; git add .; git commit -qm a
    git update-index --skip-worktree .gitignore .gitattributes; rm .gitignore .gitattributes; touch my.key junk`);
  await reel(repo, "clean", "-f");
  expect(repo.sh("ls")).toBe("my.key");
  repo.sh("printf 'a\\r\\n' >a.txt");
  await reel(repo, "add", ".");
  expect([repo.git("diff", "--cached", "--name-only"), repo.git("cat-file", "-s", ":a.txt")]).toEqual(["a.txt", "2"]);
});

test("clean refuses when an ignore file may not be read", async () => {
  const [repo] = withStrayCommit();
  repo.sh("mkdir -p .git/info; echo '*.key' >.git/info/exclude; touch my.key");
  const real = fs.readFileSync;
  vi.spyOn(fs, "readFileSync").mockImplementation((path, options) => {
    if (`${path}`.endsWith("info/exclude")) throw failure("EACCES");
    return real(path, options);
  });
  await expectRefusal(repo, ["clean", "-f"], /cannot read .*exclude/);
  expect(repo.sh("ls")).toContain("my.key");
});
