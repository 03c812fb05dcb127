// Rename detection on generated files in memory. Every task checks its answer against how the files were made.
import assert from "node:assert/strict";
import { Bench } from "tinybench";
import { detectRenames, type RenameResult } from "../src/diff/renames/detect.js";
import type { PathChange } from "../src/git/trees/changes.js";
import { Mode } from "../src/git/trees/tree.js";
import { fingerprint } from "../src/kernels/fingerprint.js";
import { sha1Hex } from "../src/kernels/sha1.js";
import { MAX_SCORE, similarity } from "../src/kernels/similarity.js";

/** A file before and after it was renamed. */
type Move = readonly [before: string, after: string];

const COMMON_LINES = ["\n", "}\n", "\treturn 0;\n", "\t}\n", "\tif (error)\n", "\t\treturn error;\n"];

/** Like source code: a third of the lines are common to all files. From 40 to 1,000 lines, of which a tenth change. */
function sourceFile(number: number): Move {
  const lines = Array.from({ length: 40 + ((number * 7919) % 961) }, (_, line) =>
    line % 3 === 0
      ? (COMMON_LINES[(line + number * line) % 7] ?? "\n")
      : `\tvalue_${line % 50} = call_${number}(${"device, ".repeat(line % 5)}${line});\n`,
  );
  return [lines.join(""), lines.map((text, line) => (line % 10 === 4 ? `\t/* ${number}:${line} */\n` : text)).join("")];
}

/** Files made from one template, so that every pair is above the threshold. */
function nearTwin(number: number): Move {
  const template = Array.from({ length: 30 }, (_, line) => `setting_${line} = default\n`).join("");
  const own = `name = instance ${number}\nport = ${number * 31}\n`;
  return [template + own, `${template + own}enabled = yes\n`];
}

function addMoves(bench: Bench, title: string, moves: readonly Move[], newName = "renamed"): void {
  const contents = new Map<string, Buffer>();
  const changes = moves.flatMap((move, number): PathChange[] =>
    move.map((text, isNew) => {
      const path = isNew ? `new/${newName}-${number}` : `old/file-${number}`;
      const content = Buffer.from(text);
      contents.set(path, content);
      const version = { mode: Mode.file, oid: sha1Hex(`blob ${content.length}\0`, content) };
      return { path, before: isNew ? null : version, after: isNew ? version : null };
    }),
  );
  changes.sort((a, b) => (a.path < b.path ? -1 : 1));
  let result: RenameResult | undefined;
  const detect = async (): Promise<void> => {
    result = await detectRenames(changes, { contentOf: (path) => contents.get(path) });
  };
  const check = (): void => {
    const right = result?.changes.filter(({ path, source }) => source?.path.split("-")[1] === path.split("-")[1]);
    assert.equal(right?.length, moves.length, `${title}: wrong pairs`);
  };
  bench.add(title, detect, { async: true, afterEach: check });
}

function addKernels(bench: Bench): void {
  const text = Buffer.from(Array.from({ length: 1000 }, (_, number) => sourceFile(number)[0]).join(""));
  const sample = { size: text.length, print: fingerprint(text) };
  bench.add(`fingerprint ${(text.length / 1e6).toFixed(1)} MB of text`, () => fingerprint(text));
  bench.add("score two full fingerprints", () => assert.equal(similarity(sample, sample), MAX_SCORE));
}

export async function benchRenames(): Promise<void> {
  const bench = new Bench({ time: 2000, iterations: 3, warmupIterations: 1, warmupTime: 0, throws: true });
  const moves = (count: number, make: (number: number) => Move): Move[] =>
    Array.from({ length: count }, (_, number) => make(number));
  const edited = moves(10_000, sourceFile);
  const unedited = edited.map(([before]): Move => [before, before]);
  addKernels(bench);
  addMoves(bench, "1 file, edited and renamed", edited.slice(1, 2));
  addMoves(bench, "1,000 files, edited and renamed", edited.slice(0, 1000));
  addMoves(bench, "10,000 files, edited and renamed", edited);
  addMoves(bench, "10,000 files, edited and moved", edited, "file");
  addMoves(bench, "10,000 files, only renamed", unedited);
  addMoves(bench, "10,000 near-identical files, edited and renamed", moves(10_000, nearTwin));
  await bench.run();
  console.log("Rename detection");
  console.table(bench.table());
}
