import { describe, expect, test } from "vitest";
import { toBuffer } from "../../../src/bytes.js";
import { pairByBaseName } from "../../../src/diff/renames/base-names.js";
import { RenameContext } from "../../../src/diff/renames/context.js";
import { detectRenames, parseThreshold, percent } from "../../../src/diff/renames/detect.js";
import { destinationAt, sourceAt } from "../../../src/diff/renames/pairing.js";
import { pairSimilar } from "../../../src/diff/renames/similar.js";
import { Mode } from "../../../src/git/trees/tree.js";
import { sha1Hex } from "../../../src/kernels/sha1.js";
import { numberedLines } from "../../support/scratch.js";

function versionOf(content) {
  return content === undefined
    ? null
    : { mode: Mode.file, oid: sha1Hex(`blob ${content.length}\0`, toBuffer(content)) };
}

/** Two sets of files in memory, with no repository. `asked` gathers the paths whose content was wanted. */
function inMemory(before, after) {
  const paths = [...new Set([...Object.keys(before), ...Object.keys(after)])].sort();
  const changes = paths.map((path) => ({ path, before: versionOf(before[path]), after: versionOf(after[path]) }));
  const asked = [];
  const contentOf = (path) => {
    asked.push(path);
    return toBuffer(before[path] ?? after[path]);
  };
  return { changes, blobs: { contentOf }, asked };
}

function summary({ changes }) {
  return changes.map(({ path, source }) => (source ? `${source.path} ${percent(source.score)} ${path}` : path));
}

test.each([
  ["60%", 36000],
  ["6", 36000],
  ["0.6", 36000],
  ["05", 3000],
  ["62.5%", 37500],
  ["100%", 60000],
  ["100", 6000],
  ["1.0", 60000],
  ["250%", 60000],
  ["1234567", 7407],
  ["", 30000],
  ["0", 30000],
  ["6x", undefined],
  ["5%%", undefined],
  ["1.2.3", undefined],
])("the threshold '%s' is %s", (text, threshold) => {
  expect(parseThreshold(text)).toBe(threshold);
});

test("files in memory are paired, and identical ones without being read", async () => {
  const { changes, blobs, asked } = inMemory(
    { a: numberedLines(20), same: "same\n", gone: "gone\n" },
    { b: numberedLines(21), twin: "same\n" },
  );
  const result = await detectRenames(changes, blobs);
  expect(summary(result)).toEqual(["a 94 b", "gone", "same 100 twin"]);
  expect(result.changes[0].before).toEqual(versionOf(numberedLines(20)));
  expect(asked.sort()).toEqual(["a", "b", "gone"]);
  expect(result.stats).toMatchObject({ identical: { pairs: 1 }, baseNames: { pairs: 0 }, similar: { pairs: 1 } });
});

test("attributes decide whether CRLF and LF lines are alike", async () => {
  const { changes, blobs } = inMemory({ a: numberedLines(20) }, { b: numberedLines(20).replaceAll("\n", "\r\n") });
  expect(summary(await detectRenames(changes, blobs))).toEqual(["a 88 b"]);
  expect(summary(await detectRenames(changes, { ...blobs, isBinary: () => true }))).toEqual(["a", "b"]);
});

test("a missing blob is an error that names it", async () => {
  const { changes } = inMemory({ a: "one\n" }, { b: "two\n" });
  await expect(detectRenames(changes, {})).rejects.toMatchObject({ code: "missing-object", paths: ["a"] });
});

test("identical content is quick to pair however often it occurs", async () => {
  const names = (directory) => Object.fromEntries(Array.from({ length: 20_000 }, (_, n) => [`${directory}/${n}`, "x"]));
  const { changes, blobs } = inMemory(names("new"), names("old"));
  const result = await detectRenames(changes, blobs);
  expect(result.changes.filter(({ path, source }) => source.path.slice(3) === path.slice(3))).toHaveLength(20_000);
});

describe("with enough files for a second thread", () => {
  const COUNT = 4000;
  const files = (prefix, lines) =>
    Object.fromEntries(Array.from({ length: COUNT }, (_, n) => [`${prefix}${n}`, numberedLines(lines, `file ${n}`)]));

  test("every file finds its source, and progress counts the pairs", async () => {
    const { changes, blobs } = inMemory(files("old", 10), files("new", 11));
    const reports = [];
    const result = await detectRenames(changes, blobs, { monitor: { onProgress: (report) => reports.push(report) } });
    expect(result.changes.filter(({ path, source }) => source.path.slice(3) === path.slice(3))).toHaveLength(COUNT);
    expect(reports.at(-1)).toEqual({ phase: "Finding renames", done: COUNT ** 2, total: COUNT ** 2 });
  });

  test("a signal stops the search", async () => {
    const { changes, blobs } = inMemory(files("old", 10), files("new", 11));
    const stopper = new AbortController();
    const onProgress = ({ phase }) => phase === "Finding renames" && stopper.abort();
    const search = detectRenames(changes, blobs, { monitor: { onProgress, signal: stopper.signal } });
    await expect(search).rejects.toMatchObject({ code: "aborted" });
  });
});

describe("passes driven one by one, as a merge does", () => {
  const before = { "a/Makefile": numberedLines(30, "a"), "b/Makefile": numberedLines(30, "b") };
  const after = { "x/Makefile": numberedLines(31, "a"), "y/Makefile": numberedLines(31, "b") };
  const pairingOf = () => ({
    sources: Object.entries(before).map(([path, content]) => sourceAt(path, versionOf(content))),
    destinations: Object.entries(after).map(([path, content]) => destinationAt(path, versionOf(content))),
    threshold: 30000,
    copies: false,
  });
  const sourcesOf = ({ destinations }) => destinations.map(({ match }) => match?.source.path);

  test("a shared base name is tried where its directory moved, for relevant sources only", async () => {
    const context = new RenameContext(inMemory(before, after).blobs);
    const pairing = pairingOf();
    expect(await pairByBaseName(pairing, context)).toBe(0);
    await pairByBaseName(pairing, context, {
      isRelevant: ({ path }) => path !== "a/Makefile",
      guessDestination: ({ path }) => path.replace("a/", "x/").replace("b/", "y/"),
    });
    expect(sourcesOf(pairing)).toEqual([undefined, "b/Makefile"]);
  });

  test("a context reads each blob once", async () => {
    const { blobs, asked } = inMemory(before, after);
    const context = new RenameContext(blobs);
    for (const pairing of [pairingOf(), pairingOf()]) {
      await pairSimilar(pairing, context);
      expect(sourcesOf(pairing)).toEqual(["a/Makefile", "b/Makefile"]);
    }
    expect(asked).toHaveLength(4);
  });
});
