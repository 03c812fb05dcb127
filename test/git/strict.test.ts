import { expect, test } from "vitest";
import { smallRepo, tryReel } from "../support/reel.js";
import { Scratch, succeeded } from "../support/scratch.js";

const WHO = "A <a@example.com> 1700000000 +0100";

/** A repository whose objects are written unchecked, and a fetcher of them. */
function setUp() {
  const source = smallRepo();
  const store = (type, input) =>
    succeeded("hash-object", source.tryGit(["hash-object", "-w", "--literally", "--stdin", "-t", type], { input }));
  const tree = (...entries) =>
    store("tree", Buffer.concat(entries.flatMap(([head, oid]) => [Buffer.from(`${head}\0`), Buffer.from(oid, "hex")])));
  const blob = store("blob", "text\n");
  const root = tree(["100644 f", blob]);
  const commit = (author, top = root) => store("commit", `tree ${top}\nauthor ${author}\ncommitter ${WHO}\n\nm\n`);
  const modules = (text) => commit(WHO, tree(["100644 .gitmodules", store("blob", text)]));
  const offer = (oid) => source.write({ ".git/refs/tags/t": `${oid}\n` });
  const fetcher = (name) => {
    const repo = new Scratch(source.home, name);
    repo.git("init", "-q", "--bare", "--template=");
    repo.git("config", "transfer.fsckObjects", "true");
    return repo;
  };
  return { source, store, tree, blob, commit, modules, offer, fetcher };
}

const FETCH = ["fetch", "../repo", "refs/tags/t"];

test("transfer.fsckObjects refuses what git refuses, under the same name, and keeps none of it", async () => {
  const { store, tree, blob, commit, modules, offer, fetcher } = setUp();
  const [theirs, ours] = [fetcher("git"), fetcher("reel")];
  const faulty = {
    missingEmail: commit("A 1700000000 +0100"),
    missingSpaceBeforeEmail: commit("A<a@example.com> 1700000000 +0100"),
    zeroPaddedDate: commit("A <a@example.com> 01 +0100"),
    badTimezone: commit("A <a@example.com> 1700000000 +1"),
    multipleAuthors: commit(`${WHO}\nauthor ${WHO}`),
    badDate: store("tag", `object ${blob}\ntype blob\ntag t\ntagger A <a@example.com> soon +0100\n\nm\n`),
    treeNotSorted: commit(WHO, tree(["100644 b", blob], ["100644 a", blob])),
    zeroPaddedFilemode: commit(WHO, tree(["0100644 a", blob])),
    gitmodulesSymlink: commit(WHO, tree(["120000 .GitModules", blob])),
    gitmodulesName: modules('[submodule "../a"]\npath = a\n'),
    gitmodulesUrl: modules('[submodule "a"]\nurl = -x\n'),
    gitmodulesUpdate: modules('[submodule "a"]\nupdate = !true\n'),
  };
  for (const [fault, oid] of Object.entries(faulty)) {
    offer(oid);
    const refusal = { code: 128, stderr: expect.stringContaining(fault) };
    expect(theirs.tryGit(FETCH), fault).toMatchObject(refusal);
    expect(await tryReel(ours, FETCH), fault).toMatchObject(refusal);
    expect(ours.tryGit(["cat-file", "-e", oid]).code).toBe(1);
  }
  offer(modules('[submodule "a"]\nurl = ../a.git\n[submodule "b"]\nurl = https://me@example.com:8/b\n'));
  expect(await tryReel(ours, FETCH)).toMatchObject({ code: 0 });
});

test("the settings of the direction excuse a fault, or an object", async () => {
  const { source, commit, offer, fetcher } = setUp();
  const oid = commit("A <a@example.com> 1700000000 +1");
  offer(oid);
  source.write({ "../skipped": `# known\n${oid}\n` });
  for (const [place, [setting, code]] of [
    ["fetch.fsck.badTimezone=ignore", 0],
    ["fetch.fsck.skipList=../skipped", 0],
    ["fetch.fsckObjects=false", 0],
    ["receive.fsck.badTimezone=ignore", 128],
  ].entries()) {
    expect(await tryReel(fetcher(`r${place}`), ["-c", setting, ...FETCH]), setting).toMatchObject({ code });
  }
  const target = fetcher("target");
  const push = () => tryReel(source, ["push", "../target", "t"]);
  expect(await push()).toMatchObject({ code: 128, stderr: expect.stringContaining("receive.fsck.badTimezone") });
  target.git("config", "receive.fsck.badTimezone", "warn");
  expect(await push()).toMatchObject({ code: 0, stderr: expect.stringContaining("badTimezone") });
});
