// Every parser gives a result or a ReelError for mutated input. Checksums are made anew, so that they hide nothing.
import * as fs from "node:fs";
import { deflateSync, inflateSync } from "node:zlib";
import { Level } from "level";
import { expect, test } from "vitest";
import { formatTodo, parseTodo, problemsIn } from "../../src/engine/sequencer/todo.js";
import { setValues } from "../../src/git/config/edit.js";
import { parseConfigText } from "../../src/git/config/syntax.js";
import { stagedChanges, writeIndexTree } from "../../src/git/index/as-tree.js";
import { readIndexFile } from "../../src/git/index/read.js";
import { serializeIndex } from "../../src/git/index/write.js";
import { parseCommitAsUtf8, subjectOf } from "../../src/git/objects/commit.js";
import { ObjectStore } from "../../src/git/objects/store.js";
import { parseTag } from "../../src/git/objects/tag.js";
import { TreeCursor } from "../../src/git/objects/tree-cursor.js";
import { IncomingPack } from "../../src/git/packs/receive/incoming.js";
import { openGitRepo } from "../../src/git/repository.js";
import { parseTree } from "../../src/git/trees/tree.js";
import { decodeCheckpoint, decodeRecord } from "../../src/history/log/codec.js";
import { applyDelta, DeltaEncoder } from "../../src/kernels/delta.js";
import { kernels } from "../../src/kernels/load.js";
import { readAdvertisement } from "../../src/transport/wire/advertisement.js";
import { PacketReader } from "../../src/transport/wire/packets.js";
import { objectFiles, objectsByGit } from "../git/objects-support.js";
import { reel, smallRepo, tryReel } from "../support/reel.js";
import { numberedLines } from "../support/scratch.js";
import { fuzz, withChecksum } from "./mutate.js";

const bytes = (text) => Buffer.from(text, "latin1");
const fileOf = (repo, path) => fs.readFileSync(repo.path(path));

function replace(repo, path, data) {
  fs.rmSync(repo.path(path));
  fs.writeFileSync(repo.path(path), data);
}

function repoWithAllTypes() {
  const repo = smallRepo();
  repo.sh(`seq 200 >n; ln -s f link; git add .; git -c i18n.commitEncoding=EUC-JP commit -qm title -m body
    for n in 201 202; do seq $n >n; git commit -qam $n; done; git tag -am message v1`);
  return repo;
}

function readAll(repo, oids) {
  const store = new ObjectStore(`${repo.root}/.git/objects`);
  const readers = [
    () => store.headers(oids),
    () => store.readMany(oids, () => {}),
    () => oids.map((oid) => [store.has(oid), store.abbreviate(oid), store.read(oid)]),
  ];
  return (random) => {
    try {
      random.pick(readers)();
    } finally {
      store.close();
    }
  };
}

test("commits, tags, trees and loose files", async () => {
  const repo = repoWithAllTypes();
  const objects = objectsByGit(repo);
  const [{ oid }] = objects;
  const ofType = (wanted) => objects.filter(({ type }) => type === wanted).map(({ data }) => data);
  await fuzz(500, ofType("commit"), (data) => subjectOf(parseCommitAsUtf8(oid, data).message));
  await fuzz(500, ofType("tag"), (data) => parseTag(oid, data));
  await fuzz(500, ofType("tree"), (data) => parseTree(oid, data));
  await fuzz(500, ofType("tree"), (data) => {
    for (const entry = new TreeCursor(oid, data); entry.next(); ) expect(entry.oid()).toHaveLength(40);
  });

  const paths = objectFiles(repo);
  const files = paths.map((path) => fileOf(repo, path));
  const read = readAll(repo, [oid]);
  const readLoose = (data, _which, random) => {
    replace(repo, paths[0], data);
    read(random);
  };
  await fuzz(150, files, readLoose);
  const contents = files.map((file) => inflateSync(file));
  await fuzz(150, contents, (data, ...rest) => readLoose(deflateSync(data), ...rest));
});

test("commands that show a mutated commit, tag or tree", async () => {
  const repo = repoWithAllTypes();
  const objects = objectsByGit(repo).filter(({ type }) => type !== "blob");
  const commands = [
    "log --graph --stat --format=fuller",
    "show v1",
    "blame n",
    "describe",
    "log -p --date=iso",
    "status",
  ];
  const samples = objects.map(({ data }) => data);
  await fuzz(30, samples, async (data, which, random) => {
    const { oid, type } = objects[which];
    const store = (content) => {
      const file = deflateSync(Buffer.concat([bytes(`${type} ${content.length}\0`), content]));
      replace(repo, `.git/objects/${oid.slice(0, 2)}/${oid.slice(2)}`, file);
    };
    store(data);
    try {
      return (await tryReel(repo, random.pick(commands).split(" "))).code === 0;
    } finally {
      store(samples[which]);
    }
  });
});

test("packs, stored and received, and both versions of their index", async () => {
  const repo = repoWithAllTypes();
  const read = readAll(
    repo,
    objectsByGit(repo).map(({ oid }) => oid),
  );
  repo.sh(`git repack -adq; git index-pack --index-version=1 -o ../v1.idx .git/objects/pack/*.pack
    echo v1 | git pack-objects -q --revs --stdout >../by-id.pack`);
  const [indexPath, packPath] = [".idx", ".pack"].map((end) => objectFiles(repo).find((path) => path.endsWith(end)));
  const [index, pack] = [fileOf(repo, indexPath), fileOf(repo, packPath)];
  await fuzz(150, [index, fileOf(repo, "../v1.idx")], (data, _which, random) => {
    replace(repo, indexPath, data);
    read(random);
  });
  replace(repo, indexPath, index);
  await fuzz(150, [pack.subarray(0, -20)], (data, _which, random) => {
    replace(repo, packPath, Buffer.concat([data, pack.subarray(-20)]));
    read(random);
  });
  replace(repo, packPath, pack);

  const { objects } = openGitRepo(repo.environment());
  const bodies = [pack, fileOf(repo, "../by-id.pack")].map((file) => file.subarray(0, -20));
  await fuzz(80, bodies, async (data) => {
    const incoming = new IncomingPack(objects, new Set(), undefined);
    await incoming.read([withChecksum(data)]).finally(() => incoming.close());
  });
  objects.close();
});

test("deltas", async () => {
  const { memory } = kernels();
  const base = bytes(numberedLines(9000));
  const span = (arena, data) => ({ pointer: arena.copyIn(data), length: data.length });
  const delta = memory.scoped((arena) => {
    const encoder = new DeltaEncoder(span(arena, base));
    const made = encoder.encode(span(arena, bytes(numberedLines(9000).replaceAll("000\n", " edited\n"))), 9999);
    encoder.release();
    return made;
  });
  await fuzz(2000, [delta], (data) =>
    memory.scoped((arena) => memory.release(applyDelta(span(arena, base), span(arena, data)).pointer)),
  );
});

test("the index: versions 2 to 4, conflicts, the tree cache, split and sparse", async () => {
  const scratch = smallRepo();
  scratch.sh(`keep() { cp .git/index ../$1; }; keep plain
    git sparse-checkout set --sparse-index d; keep sparse; git sparse-checkout disable
    echo new >d/new; git add -N d/new; id=$(git rev-parse HEAD:f)
    printf "100644 $id %s\\tconflict\\n" 1 2 3 | git update-index --index-info; keep flags
    git update-index --index-version 4; keep compressed
    git update-index --index-version 3 --split-index; echo edit >f
    git -c splitIndex.maxPercentChange=100 add f; git -c splitIndex.maxPercentChange=100 rm -q e/h; keep split`);
  const samples = ["plain", "sparse", "flags", "compressed", "split"].map((name) =>
    fileOf(scratch, `../${name}`).subarray(0, -20),
  );
  const tree = scratch.git("rev-parse", "HEAD^{tree}");
  const repo = openGitRepo(scratch.environment());
  await fuzz(800, samples, (data) => {
    replace(scratch, ".git/index", withChecksum(data));
    const index = readIndexFile(`${repo.gitDir}/index`, repo, { verify: true });
    for (let position = 0; position < index.size; position++) index.entryAt(position);
    stagedChanges(repo.objects, tree, index);
    serializeIndex(index.edit(new Map([["f", []]])), repo);
    writeIndexTree(repo.objects, index);
    repo.objects.discard();
  });
  repo.objects.close();
});

test("config files and todo lists", async () => {
  const config = '\xef\xbb\xbf[core]\r\n\tbare\n[remote "o\\"x"] url = "a b" \\\n c\\t # note\n; note\n[a.b]\nk=v';
  await fuzz(2000, [bytes(config)], (data) => {
    const edited = setValues(data.toString("latin1"), "core.bare", ["false"]);
    expect(parseConfigText(edited, "config").some(({ name }) => name === "core.bare")).toBe(true);
  });

  const todo = "pick abc # one\r\nf -C abc\n# note\nl onto\nt onto\nm -c abc onto # two\nx make\nu refs/heads/a\nb\n";
  const syntax = { commentChar: "#", resolve: (word) => (word.startsWith("a") ? "a".repeat(40) : undefined) };
  await fuzz(2000, [bytes(todo)], (data) => {
    const lines = parseTodo(data.toString("latin1"), syntax);
    expect(parseTodo(formatTodo(lines), syntax)).toHaveLength(lines.length);
    return problemsIn(lines, false).length === 0;
  });
});

test("packet lines, in chunks of any size", async () => {
  const repo = repoWithAllTypes();
  const samples = ["version=0", "version=2"].map((GIT_PROTOCOL) =>
    bytes(repo.tryGit(["upload-pack", "--advertise-refs", "."], { env: { GIT_PROTOCOL } }).stdout),
  );
  await fuzz(500, samples, (data, _which, random) => {
    async function* chunks() {
      const size = 1 + random.below(200);
      for (let at = 0; at < data.length; at += size) yield data.subarray(at, at + size);
    }
    return readAdvertisement(new PacketReader(chunks()), { environment: repo.environment() });
  });
});

test("records of the log, decoded and then read by commands", async () => {
  const repo = smallRepo();
  repo.write({ f: "edit\n", "caf\xe9": "new\n" });
  for (const line of ["add -A", "commit -m x", "switch -c other HEAD~", "undo"]) await reel(repo, ...line.split(" "));
  const withLog = async (action) => {
    const database = new Level(`${repo.root}/.git/reel/log`, { keyEncoding: "buffer", valueEncoding: "buffer" });
    return action(database).finally(() => database.close());
  };
  const isSound = (value) => [decodeRecord, decodeCheckpoint].some((decode) => typeof decode(value) !== "string");
  const records = (await withLog((database) => database.iterator().all())).filter(([, value]) => isSound(value));
  const samples = records.map(([, value]) => value.subarray(0, -32));
  await fuzz(2000, samples, (data) => isSound(withChecksum(data, "sha256")));
  await fuzz(100, samples, async (data, which, random) => {
    const [key, original] = records[which];
    const value = withChecksum(data, "sha256");
    if (!isSound(value)) return false;
    await withLog((database) => database.put(key, value));
    try {
      return (await tryReel(repo, random.pick([["ops"], ["replay"], ["ops", "show", "3"]]))).code === 0;
    } finally {
      await withLog((database) => database.put(key, original));
    }
  });
});
