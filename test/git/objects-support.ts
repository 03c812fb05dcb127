import { readdirSync } from "node:fs";
import { expect, onTestFinished } from "vitest";
import { ObjectStore } from "../../src/git/objects/store.js";
import { kernels } from "../../src/kernels/load.js";
import { seeded } from "../support/random.js";
import { numberedLines, scratchRepo } from "../support/scratch.js";

export function storeOf(repo, options = {}, directory = ".git/objects") {
  const store = new ObjectStore(`${repo.root}/${directory}`, options);
  onTestFinished(() => store.close());
  return store;
}

/** The files under .git/objects, as relative paths. */
export function objectFiles(repo) {
  return readdirSync(`${repo.root}/.git/objects`, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => `${entry.path}/${entry.name}`.slice(repo.root.length + 1))
    .sort();
}

/** Loose objects of all four types, with files that change a little in each commit and so pack as delta chains. */
export function repoWithHistory(commits = 12) {
  const repo = scratchRepo();
  const random = seeded(commits);
  const files = { empty: "", noise: random.bytes(80_000).toString("latin1") };
  for (const name of ["a", "b", "d/c"]) files[name] = numberedLines(1500, name);
  for (let commit = 0; commit < commits; commit++) {
    for (const name of ["a", "b", "d/c", "noise"]) {
      const at = random.below(files[name].length);
      files[name] = files[name].slice(0, at) + numberedLines(9, `edit ${commit}`) + files[name].slice(at + 200);
    }
    repo.commit(`commit ${commit}`, files);
  }
  repo.git("tag", "-am", "a tag", "v1");
  return repo;
}

/** Every object, as stock git reads it. */
export function objectsByGit(repo) {
  const output = repo.tryGit(["cat-file", "--batch-all-objects", "--batch"]).stdout;
  const objects = [];
  for (let at = 0; at < output.length; ) {
    const start = output.indexOf("\n", at) + 1;
    const [oid, type, size] = output.slice(at, start - 1).split(" ");
    objects.push({ oid, type, data: Buffer.from(output.slice(start, start + Number(size)), "latin1") });
    at = start + Number(size) + 1;
  }
  return objects;
}

export function chunksOf(store, oid) {
  const chunks = [];
  store.readChunks(oid, (chunk) => chunks.push(chunk));
  return Buffer.concat(chunks);
}

/** Checks every way of reading. */
export function expectToHold(store, objects) {
  expect(objects.length).toBeGreaterThan(0);
  for (const { oid, type, data } of objects) {
    expect([store.has(oid), store.header(oid)]).toEqual([true, { type, size: data.length }]);
    expect(store.readAs(oid, type).equals(data)).toBe(true);
    if (type === "blob") expect(chunksOf(store, oid).equals(data)).toBe(true);
  }
  const request = [...objects, objects[0]];
  const visited = [];
  store.readMany(
    request.map(({ oid }) => oid),
    (index, pointer, length, type) => {
      expect([type, kernels().memory.view(pointer, length).equals(request[index].data)]).toEqual([
        request[index].type,
        true,
      ]);
      visited.push(index);
    },
  );
  expect(visited.sort((a, b) => a - b)).toEqual([...request.keys()]);
}

export function failureOf(action) {
  try {
    action();
  } catch (error) {
    return error;
  }
  return undefined;
}
