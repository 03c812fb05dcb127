// Each kind of repository goes through add, commit, checkout, merge and undo, beside stock git.
import { expect, test } from "vitest";
import { filesOf, projectionsOf, reel, smallRepo, smallTwins, Twins, tryReel } from "../support/reel.js";
import { Scratch } from "../support/scratch.js";

const cloned = (flags) => `git clone -q ${flags} . ../c; mv .git ../origin.git; mv ../c/.git .git; rm -r ../c`;
const NAMES = String.raw`"$(printf 'caf\351')" 'a b' 'q"u'"'" $'new\nline' -dash 'back\slash' '*' ' ' d.x d0 Ａ 😀`;
const eachName = (action) => `for n in ${NAMES}; do ${action}; done`;

// What the repository is, what changes on a branch, and what changes on main meanwhile.
test.each([
  [
    "odd names, in tree order",
    `${eachName('seq 9 >"./$n"; mkdir "e/$n"; echo "$n" >"e/$n/$n"')}; git add .; git commit -qm names`,
    eachName('echo side >>"./$n"; mv "e/$n/$n" "e/$n/moved$n"'),
    eachName('sed -i 1d "./$n"'),
  ],
  ["a shallow clone", cloned("--no-local --depth 1"), "echo side >>d/g", "sed -i 1d d/g"],
  [
    "alternates, chained and relative",
    `git clone -q --bare . ../a; git clone -q --bare --shared ../a ../b; rm -r .git/objects/??
     echo ../../../b/objects >.git/objects/info/alternates`,
    "echo side >>d/g",
    "git mv d/g r; echo main >f",
  ],
  [
    "submodules",
    "git clone -q . s; git clone -q . gone; git add s gone 2>/dev/null; git commit -qm s; rm -r gone; mkdir gone",
    "git -C s commit -q --allow-empty -m moved; echo mine >s/untracked; git clone -q . e/new",
    "git -C s checkout -q HEAD~; echo main >f",
  ],
  [
    "core.fileMode=false",
    "chmod +x d/g; git commit -qam x; git config core.fileMode false; chmod -x d/g; chmod +x e/h",
    "echo side >>d/g; echo x >x; chmod +x x; git update-index --chmod=+x f",
    "sed -i 1d d/g; chmod +x f",
  ],
  [
    "core.symlinks=false",
    "ln -s f l; ln -s d m; git add .; git commit -qm l; git config core.symlinks false; rm l m; git checkout -q .",
    "printf e/h >l; git mv m moved",
    "printf e >m",
  ],
  ["a link in place of a directory", ":", "chmod +x f; rm -r d; ln -s e d", "echo main >f"],
  [
    "a file committed with CRLF before text=auto",
    String.raw`printf 'a\r\n' >f; git commit -qam x; echo '* text=auto' >.gitattributes`,
    String.raw`printf 'b\r\n' >>f; printf 'c\r\n' >n`,
    "echo main >>d/g",
  ],
  [
    "signed and malformed commits, packed refs and 64-bit offsets",
    String.raw`git cat-file commit HEAD | sed '/^author/s/$/00/; /^committer/a gpgsig one\n two\nextra x' >../c
     git reset -q $(git hash-object -t commit -w --literally ../c); git tag -am x v1; git pack-refs --all
     git repack -qad; p=$(ls .git/objects/pack/*.pack); rm -f .git/objects/pack/*.idx
     git index-pack --index-version=2,64 $p; git config fsck.badTimezone ignore`,
    "echo side >>d/g",
    "echo main >f",
  ],
])("%s", async (_, script, onSide, onMain) => {
  const twins = smallTwins(script);
  const { expected, actual } = twins;
  const run = async (line) => {
    const [ours, theirs] = [await tryReel(actual, line.split(" ")), expected.tryGit(line.split(" "))];
    expect([ours.code, theirs.code], `${line}\n${ours.stderr}${theirs.stderr}`).toEqual([0, 0]);
    expect([ours.stdout, filesOf(actual)], line).toEqual([theirs.stdout, filesOf(expected)]);
  };
  const state = (repo) => [projectionsOf(repo), filesOf(repo)];
  await run("checkout -qb side");
  twins.sh(onSide);
  for (const line of ["status -s", "add -A", "commit -m side", "checkout -q main"]) await run(line);
  twins.sh(onMain);
  const before = state(actual);
  for (const line of ["add -u", "commit -m main", "merge -q side", "log --format=%H%P%ad"]) await run(line);
  const merged = state(expected);
  expect(state(actual)).toEqual(merged);
  for (const step of ["undo", "undo", "undo"]) await reel(actual, step);
  expect(state(actual)).toEqual(before);
  for (const step of ["redo", "redo", "redo"]) await reel(actual, step);
  expect(state(actual)).toEqual(merged);
  await twins.verify();
});

test("odd names can be given as arguments, and conflict", async () => {
  const names = ["-dash", "new\nline", 'a "b"'];
  const repo = smallRepo();
  const all = (text) => Object.fromEntries([...names, "caf\xe9"].map((name) => [name, text]));
  repo.git("checkout", "-qb", "side");
  repo.commit("side", all("side\n"));
  repo.git("checkout", "-q", "main");
  repo.commit("main", all("main\n"));
  const twins = new Twins(repo);
  await twins.run(["merge", "side"], { code: 1 });
  await twins.run(["add", "--", ...names]);
  await twins.run(["mv", "--", "-dash", "-other"]);
  await twins.run(["status", "-s"]);
  for (const step of ["undo", "undo", "undo"]) await reel(twins.actual, step);
  expect(filesOf(twins.actual)).toMatchObject(all("main\n"));
});

test("a bare repository has refs and undo, and refuses what needs files", async () => {
  const origin = smallRepo();
  origin.git("clone", "-q", "--bare", ".", "../bare");
  const repo = new Scratch(origin.home, "bare");
  const before = repo.git("show-ref", "--heads", "--tags");
  await reel(repo, "branch", "old", "main~");
  await reel(repo, "tag", "-am", "x", "v1");
  await reel(repo, "reset", "--soft", "old");
  expect(await reel(repo, "log", "--oneline", "--all")).toBe(repo.git("log", "--oneline", "--branches", "--tags"));
  for (const line of [
    "status",
    "add .",
    "commit --allow-empty -m x",
    "checkout old",
    "merge v1",
    "reset --hard v1",
    "stash",
  ]) {
    expect(await tryReel(repo, line.split(" ")), line).toMatchObject({
      code: 128,
      stderr: expect.stringMatching(/work tree|bare/),
    });
  }
  for (const step of ["undo", "undo", "undo"]) await reel(repo, step);
  expect([repo.git("show-ref", "--heads", "--tags"), repo.read("index"), repo.read("f")]).toEqual([before, null, null]);
  await reel(repo, "replay");
});
