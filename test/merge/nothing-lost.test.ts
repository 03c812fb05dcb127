// Every line names the file that it was written for, so a result can be judged without asking git.
import { expect, test } from "vitest";
import { readCommit } from "../../src/git/objects/commit.js";
import { treeFiles } from "../../src/git/trees/changes.js";
import { importHistories } from "../support/histories.js";
import { caseCount, seeded, varied } from "../support/random.js";
import { scratchRepo } from "../support/scratch.js";
import { textsOf } from "./lost-lines.js";
import { withEngine } from "./oracle.js";

const CASES = caseCount(300);
// So few names that moves often lead back to, or onto, paths of the base.
const DIRECTORIES = ["a", "b", "c", "a/d"];
const NAMES = ["f", "g", "h"];
const STEPS = ["base", "theirs-1", "theirs"];

function history(seed) {
  const random = seeded(varied(seed));
  let serial = 0;
  const anyPath = () => `${random.pick(DIRECTORIES)}/${random.pick(NAMES)}`;
  const move = (files, from, to) => {
    if (to in files) return;
    files[to] = files[from];
    delete files[from];
  };
  const add = (files) => {
    const owner = `file${serial++}`;
    files[anyPath()] ??= Array.from({ length: 12 }, (_, line) => `${owner} line ${line}\n`).join("");
  };
  const edit = (files, path) => {
    const lines = files[path].split("\n");
    lines.splice(random.below(lines.length), 0, `${lines[0].split(" ")[0]} edit ${serial++}`);
    files[path] = lines.join("\n");
  };
  const remove = (files, path) => delete files[path];
  const moveFile = (files, path) => move(files, path, `${random.pick(DIRECTORIES)}/${path.at(-1)}`);
  const rename = (files, path) => move(files, path, anyPath());
  const moveDirectory = (files, path) => {
    const [from, to] = [path.slice(0, -1), random.pick(DIRECTORIES)];
    for (const name of NAMES) if (from + name in files) move(files, from + name, `${to}/${name}`);
  };
  const changes = [add, edit, edit, remove, moveFile, moveFile, rename, moveDirectory, moveDirectory];
  const commits = [{ name: "base", parents: [], files: {} }];
  for (let count = 3 + random.below(4); count > 0; count--) add(commits[0].files);
  for (const [name, parent, most] of [
    ["ours", 0, 4],
    ["theirs-1", 0, 2],
    ["theirs", 2, 2],
  ]) {
    const files = { ...commits[parent].files };
    for (let count = 1 + random.below(most); count > 0; count--) {
      const path = random.pick(Object.keys(files));
      (path ? random.pick(changes) : add)(files, path);
    }
    commits.push({ name, parents: [commits[parent].name], files });
  }
  return commits;
}

const linesOf = (texts) => texts.flatMap((text) => text.split("\n").filter(Boolean));

const namedOwners = (objects, tree) =>
  [...treeFiles(objects, tree)].map(
    ([path, { oid }]) => `${/^file\d+/.exec(objects.readAs(oid, "blob"))} as ${path.at(-1)}`,
  );

test.each(["true", "conflict"])(
  "a clean merge or pick keeps each added line, in its own file: directoryRenames=%s",
  async (mode) => {
    const repo = scratchRepo();
    repo.git("config", "merge.directoryRenames", mode);
    const histories = Object.fromEntries(Array.from({ length: CASES }, (_, seed) => [`${seed}-`, history(seed)]));
    importHistories(repo, histories);
    let cleanOnes = 0;
    await withEngine(repo, [], async (engine, { objects, refs }) => {
      const merge = async (name, base, ours, theirs) => {
        const result = await engine.mergeTrees(
          { base, ours, theirs },
          { base: "base", ours: "ours", theirs: "theirs" },
        );
        if (!result.isClean) return undefined;
        cleanOnes++;
        expect(
          result.messages.filter(({ text }) => text.startsWith("CONFLICT")),
          name,
        ).toEqual([]);
        const [old, added, texts] = [[base], [ours, theirs], [result.tree]].map((trees) =>
          trees.flatMap((tree) => textsOf(objects, tree)),
        );
        const known = new Set(linesOf([...old, ...texts]));
        expect(
          linesOf(added).filter((line) => !known.has(line)),
          name,
        ).toEqual([]);
        const isMixed = (text) => new Set(text.match(/^file\d+/gm)).size > 1;
        expect(texts.filter(isMixed), name).toEqual([]);
        // A directory's rename can take a file anywhere, but only under a name that one of the sides gave it.
        const given = [base, ours, theirs].flatMap((tree) => namedOwners(objects, tree));
        expect(given, name).toEqual(expect.arrayContaining(namedOwners(objects, result.tree)));
        return result.tree;
      };
      for (const prefix of Object.keys(histories)) {
        const treeOf = (name) => readCommit(objects, refs.resolve(`refs/heads/${prefix}${name}`)).tree;
        const [ours, base, first, theirs] = ["ours", ...STEPS].map(treeOf);
        await merge(`${prefix}merge`, base, ours, theirs);
        await merge(`${prefix}reversed`, base, theirs, ours);
        const picked = await merge(`${prefix}first pick`, base, ours, first);
        if (picked) await merge(`${prefix}second pick`, first, picked, theirs);
      }
    });
    expect(cleanOnes).toBeGreaterThan(CASES / 2);
  },
  60_000 + 100 * CASES,
);
