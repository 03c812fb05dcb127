import { expect, test } from "vitest";
import { diffLines } from "../../../src/diff/lines/diff.js";
import { groupEdits } from "../../../src/diff/lines/hunks.js";
import { linesOf } from "../../../src/diff/lines/lines.js";
import { caseCount, seeded, varied } from "../../support/random.js";
import { scratchRepo } from "../../support/scratch.js";
import { importSides, randomTexts } from "../../support/texts.js";

const CASES = caseCount(150);
const VARIANTS = [
  [["--indent-heuristic"], { indentHeuristic: true }, 3],
  [[], {}, 1],
  [["-w", "--indent-heuristic"], { whitespace: { ignoreAll: true }, indentHeuristic: true }, 2],
  [["-b"], { whitespace: { ignoreChange: true } }, 3],
  [["--ignore-space-at-eol"], { whitespace: { ignoreAtEol: true } }, 3],
  [["--ignore-cr-at-eol"], { whitespace: { ignoreCrAtEol: true } }, 3],
];

/** A patch reduced to its hunk headers and the first character of each line. */
function outline({ base, ours }, options, context) {
  const [before, after] = [linesOf(base), linesOf(ours)];
  const range = (start, end) => (end - start === 1 ? `${end}` : `${end > start ? start + 1 : start},${end - start}`);
  let text = "";
  for (const hunk of groupEdits(diffLines(before, after, options), context, before.length, after.length)) {
    text += `@@ -${range(hunk.beforeStart, hunk.beforeEnd)} +${range(hunk.afterStart, hunk.afterEnd)} @@`;
    let at = hunk.beforeStart;
    for (const { beforeStart, beforeEnd, afterStart, afterEnd } of hunk.edits) {
      text += " ".repeat(beforeStart - at) + "-".repeat(beforeEnd - beforeStart) + "+".repeat(afterEnd - afterStart);
      at = beforeEnd;
    }
    text += " ".repeat(hunk.beforeEnd - at);
  }
  return text;
}

function outlinesIn(patch) {
  const outlines = {};
  let path = "";
  for (const line of patch.split("\n")) {
    if (line.startsWith("diff --git")) path = line.split(" b/")[1];
    else if (line.startsWith("@@")) outlines[path] = (outlines[path] ?? "") + /^@@.*?@@/.exec(line)[0];
    else if (outlines[path] && /^[-+ ]/.test(line)) outlines[path] += line[0];
  }
  return outlines;
}

test.each(["myers", "minimal", "patience", "histogram"])("%s gives git's hunks", (algorithm) => {
  const random = seeded(varied(algorithm.length));
  // The long texts make Myers take its shortcuts.
  const texts = Array.from({ length: CASES }, (_, n) => randomTexts(random, n % 50 === 0 ? 6000 : undefined));
  const repo = scratchRepo();
  importSides(repo, { ...texts });
  for (const [flags, options, context] of VARIANTS) {
    const args = [`--diff-algorithm=${algorithm}`, "--no-indent-heuristic", `-U${context}`, ...flags];
    const expected = outlinesIn(repo.git("diff", ...args, "base", "ours"));
    for (const [name, sides] of texts.entries()) {
      expect(outline(sides, { algorithm, ...options }, context), `${name} ${args}`).toBe(expected[name] ?? "");
    }
  }
});

test.each(["myers", "patience", "histogram"])("%s copes with thousands of separate edits", (algorithm) => {
  const before = Array.from({ length: 12_000 }, (_, n) => `${n}\n`);
  const after = before.map((line, n) => (n % 2 ? `changed ${line}` : line));
  expect(diffLines(before, after, { algorithm })).toHaveLength(6000);
});
