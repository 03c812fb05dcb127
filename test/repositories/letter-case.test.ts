import { expect, onTestFinished, test } from "vitest";
import { fromText } from "../../src/bytes.js";
import { observeChanges } from "../../src/system/disk.js";
import { filesOf, reel, smallRepo, smallTwins, tryReel } from "../support/reel.js";
import { foldNamesIn, pretendPlatform } from "./folding-disk.js";

/** The branch `upper` changes the case of a file, of a directory, of an accented name, and of a file that turns directory. */
const RENAMED = `echo k >k; echo accent >é; git add .; git commit -qm more; git checkout -qb upper
  git mv f F; git mv d D; git mv é É; git mv e/h e/H; echo more >>e/H; git rm -q k; mkdir K; echo in >K/x
  git add .; git commit -qm upper; git checkout -q main; git config core.ignoreCase true`;

function foldingRepo(script = "git config core.ignoreCase true") {
  const repo = smallRepo();
  repo.sh(script);
  foldNamesIn(repo);
  return repo;
}

test("core.ignoreCase gives Git's results", async () => {
  const twins = smallTwins(`${RENAMED}; echo '*.LOG' >.git/exclude; git config core.excludesFile .git/exclude`);
  for (const line of ["checkout -q upper", "checkout -q main", "merge -q upper", "reset -q --hard HEAD~"])
    await twins.run(line.split(" "));
  twins.write({ F: "other\n", "D/G": "x", "D/new": "n", "D/Sub/y": "y", "E/a.log": "", "K/z": "" });
  for (const line of [
    "status --porcelain --ignored",
    "status --porcelain -uall",
    "ls-files -o",
    "clean -nd",
    "add D/new F",
    "add D/Sub",
    "rm F => 128",
    "mv e/h e/H",
    "rm -q --cached f",
    "add F",
  ])
    await twins.run(line.split(" "));
  expect(twins.actual.git("ls-files", "d", "F")).toBe("F\nd/Sub/y\nd/g\nd/new");
  await twins.verify();
});

test("where names fold, every way across a change of case keeps the files", async () => {
  const repo = smallRepo();
  repo.sh(`${RENAMED}; git checkout -q upper`);
  const upper = filesOf(repo);
  repo.git("checkout", "-q", "main");
  const lower = filesOf(repo);
  foldNamesIn(repo);
  for (const line of [
    "checkout upper",
    "reset --hard upper",
    "merge upper",
    "merge --no-ff upper",
    "cherry-pick upper",
  ]) {
    for (const [args, files] of [
      [line, upper],
      ["undo", lower],
      ["redo", upper],
      ["undo", lower],
    ]) {
      const { code, stderr } = await tryReel(repo, args.split(" "));
      expect([code, stderr], args).toEqual([0, expect.not.stringContaining("warning")]);
      expect([filesOf(repo), await reel(repo, "status", "-s")], `${line}: ${args}`).toEqual([files, ""]);
    }
  }
  repo.write({ f: "edited\n" });
  expect(await tryReel(repo, ["checkout", "upper"])).toMatchObject({ code: 1 });
  await reel(repo, "reset", "--hard", "upper");
  await reel(repo, "undo");
  expect(filesOf(repo)).toEqual({ ...lower, f: "edited\n" });
});

test("where names fold, a checkout across a change of case is finished from wherever it stopped", async () => {
  const repo = foldingRepo(RENAMED);
  await reel(repo, "checkout", "upper");
  const upper = filesOf(repo);
  onTestFinished(() => observeChanges(undefined));
  for (const stop of ["remove d/g", "write F", "write e/H"]) {
    await reel(repo, "checkout", "main");
    observeChanges((action, path) => {
      if (`${action} ${path.slice(repo.root.length + 1)}` === stop) throw new Error("stopped");
    });
    await expect(reel(repo, "checkout", "upper")).rejects.toThrow();
    observeChanges(undefined);
    expect([await reel(repo, "status", "-sb"), filesOf(repo)], stop).toEqual(["## upper", upper]);
  }
});

test("where names fold, the index keeps its spelling until mv changes it", async () => {
  const repo = foldingRepo();
  repo.sh("mv f F; mv d D");
  expect([await reel(repo, "status", "-s"), await reel(repo, "clean", "-fdx")]).toEqual(["", ""]);
  repo.write({ F: "edited\n", "D/new": "new\n" });
  expect(await reel(repo, "status", "-s")).toBe(" M f\n?? D/new");
  await reel(repo, "add", ".");
  expect(await reel(repo, "status", "-s")).toBe("A  d/new\nM  f");
  await reel(repo, "commit", "-m", "x");
  await reel(repo, "rm", "f");
  expect(repo.read("F")).toBe(null);

  const before = filesOf(repo);
  for (const [from, to, path] of [
    ["e/h", "e/H", "e/H"],
    ["e", "E", "E/h"],
  ]) {
    await reel(repo, "mv", from, to);
    expect([repo.git("ls-files", path), repo.read(path)]).toEqual([path, before["e/h"]]);
    await reel(repo, "undo");
    expect(filesOf(repo)).toEqual(before);
  }
});

test("where names fold, entries that collide are reported, and no edit is lost", async () => {
  const repo = foldingRepo(`git checkout -qb twins; echo big >F; echo a >n; echo b >N; git add .; git commit -qm twins
    git checkout -q main; git config core.ignoreCase true`);
  repo.write({ f: "edited\n" });
  expect(await tryReel(repo, ["checkout", "twins"])).toMatchObject({ code: 1 });
  expect((await tryReel(repo, ["reset", "--hard", "twins"])).stderr).toContain("'n' and 'N' collide");
  expect(repo.git("write-tree")).toBe(repo.git("rev-parse", "twins^{tree}"));
  await reel(repo, "undo");
  expect([await reel(repo, "status", "-s"), repo.read("f")]).toEqual([" M f", "edited\n"]);
});

test("where names fold, a link never takes the place of a directory that is about to be filled", async () => {
  // A file this large is written after all the others.
  const repo = foldingRepo(`git checkout -qb link; mkdir A ../outside; truncate -s 17M A/big; ln -s ../outside a
    git add .; git commit -qm link; git checkout -q main; mkdir A; git config core.ignoreCase true`);
  await reel(repo, "checkout", "link");
  expect([repo.sh("ls ../outside"), repo.sh("ls A")]).toEqual(["", "big"]);
});

test("where names fold, stash, rebase and restore keep a file whose case changes", async () => {
  const repo = foldingRepo(RENAMED);
  await reel(repo, "mv", "f", "F");
  repo.write({ F: "edited\n" });
  const files = filesOf(repo);
  await reel(repo, "stash");
  expect([repo.read("f"), repo.read("F")]).toEqual(["two\n", null]);
  await reel(repo, "stash", "pop", "--index");
  expect(filesOf(repo)).toEqual(files);
  await reel(repo, "restore", "--staged", "--worktree", ".");
  expect([repo.read("f"), repo.read("F")]).toEqual(["two\n", null]);
  repo.write({ f: "edited\n" });
  await reel(repo, "commit", "-am", "edit");
  await reel(repo, "rebase", "upper");
  expect([repo.read("f"), repo.read("F"), await reel(repo, "status", "-s")]).toEqual([null, "edited\n", ""]);
});

test("core.precomposeUnicode composes names from directories and arguments, on macOS alone", async () => {
  const repo = foldingRepo("git config core.precomposeUnicode true; git config core.quotePath false");
  const [apart, composed] = ["e\u0301", "\u00e9"];
  repo.write({ [fromText(`${apart}/${apart}`)]: "x" });
  pretendPlatform("linux");
  expect(await reel(repo, "status", "-s")).toBe(fromText(`?? ${apart}/`));
  pretendPlatform("darwin");
  expect((await tryReel(repo, ["add", apart], { cwd: fromText(apart) })).code).toBe(0);
  expect(await reel(repo, "status", "-s")).toBe(fromText(`A  ${composed}/${composed}`));
});
