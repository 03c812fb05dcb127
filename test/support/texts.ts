// Random texts and edits that are hard on a line diff: repeated lines, blocks, indentation and odd line endings.

const CODE = [
  "{",
  "}",
  "",
  "",
  "\treturn;",
  "\t}",
  "\tif (x) {",
  "\t\tcall();",
  "  a  b",
  "  a b ",
  " ",
  "else",
  "\xa0",
];

/** Returns a function that makes lines, all of one randomly chosen character. */
function lineMaker(random) {
  const variety = random.pick([2, 4, 12, 60, 5000]);
  const codeShare = random.pick([0, 0.4, 0.9]);
  const crlfShare = random.pick([0, 0, 0, 0.3, 1]);
  const text = () =>
    random.chance(codeShare) ? random.pick(CODE) : `${"\t".repeat(random.below(variety) % 2)}w${random.below(variety)}`;
  return () => text() + (random.chance(crlfShare) ? "\r\n" : "\n");
}

function edited(random, lines, makeLine) {
  const result = [...lines];
  for (let left = 1 + random.below(2 + lines.length / random.pick([3, 10, 40])); left > 0; left--) {
    const [at, from, size] = [random.below(result.length + 1), random.below(result.length), 1 + random.below(5)];
    const fresh = Array.from({ length: 1 + random.below(4) }, makeLine);
    const respaced = (line) =>
      line.replace(/\r?\n/, random.pick([" \n", "\r\n", "\n"])).replace(" ", random.pick(["", " ", "\t "]));
    random.pick([
      () => result.splice(at, size),
      () => result.splice(at, 0, ...fresh),
      () => result.splice(at, size, ...fresh),
      () => result.splice(at, 0, ...result.slice(at, at + size)),
      () => result.splice(at, 0, ...result.splice(from, size)),
      () => result.splice(at, size, ...result.slice(at, at + size).map(respaced)),
    ])();
  }
  return result;
}

/** A text and two edited copies, which at times share some of their edits. */
export function randomTexts(random, maxLines = random.pick([4, 20, 60, 300])) {
  const makeLine = lineMaker(random);
  const base = Array.from({ length: random.below(maxLines) }, makeLine);
  const shared = random.chance(0.3) ? edited(random, base, makeLine) : base;
  const join = (lines) => (random.chance(0.15) ? lines.join("").replace(/\n$/, "") : lines.join(""));
  return {
    base: join(base),
    ours: join(edited(random, shared, makeLine)),
    theirs: join(edited(random, shared, makeLine)),
  };
}

/** Makes a branch for each side in one run of git. `files` maps a path to its text on each side. */
export function importSides(repo, files) {
  const commit = (side) =>
    `commit refs/heads/${side}\ncommitter T <t@example.com> 1 +0000\ndata 0\n${side === "base" ? "" : "from refs/heads/base\n"}` +
    Object.entries(files)
      .map(([path, texts]) => `M 100644 inline ${path}\ndata ${texts[side].length}\n${texts[side]}\n`)
      .join("");
  repo.write({ "../stream": ["base", "ours", "theirs"].map(commit).join("") });
  repo.sh("git fast-import --quiet <../stream");
}
