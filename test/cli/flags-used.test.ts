// Reads the tests' text, as a measure taken while they run would need all of them in one run.
import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { loadSpecs } from "../../src/cli/commands.js";
import { allFlags } from "../../src/spec/command.js";
import { spellingsOf } from "../../src/spec/parse.js";

const TESTS = new URL("..", import.meta.url);
/** These try every flag or none, and say nothing of what one does. */
const UNCOUNTED = /^(fixtures|release|gitlet)\/|^cli\/(help|flags-used)\./;

/** The words in the strings of each line. Those of a shell script's calls of git are not reel's. */
function linesOf(text) {
  const code = text.replace(/^\s*(\/\/|\/?\*|import ).*|\.(git|tryGit)\([^)]*\)/gm, "");
  const pieces = [...code.matchAll(/"((?:\\.|[^"\n])*)"|`((?:\\.|[^`])*)`|\n/g)];
  const strings = pieces.map(([piece, quoted, template]) => quoted ?? template ?? piece).join(";");
  return strings.split("\n").map((line) => line.replace(/\bgit [^;&|]*/g, "").split(/[\s;'"!{}]+/));
}

function gives(word, name, flag) {
  if (flag.numeric && /^-\d+$/.test(word)) return true;
  const [long, letters] = [word.split("=")[0].replace(/^--no-/, "--"), /^-([a-zA-Z\d]+)/.exec(word)?.[1] ?? ""];
  return spellingsOf(name, flag).some((spelling) =>
    spelling.startsWith("--") ? spelling.replace(/^--no-/, "--") === long : letters.includes(spelling[1]),
  );
}

test("every flag of every command is used by some test", async () => {
  const specs = await loadSpecs();
  const used = new Map(specs.map(([command]) => [command, new Set()]));
  for (const file of readdirSync(TESTS, { recursive: true })) {
    if (!file.endsWith(".ts") || UNCOUNTED.test(file)) continue;
    const lines = linesOf(readFileSync(new URL(file, TESTS), "utf8"));
    const named = new Set(lines.flat().filter((word) => used.has(word)));
    for (const words of lines) {
      // A line of flags alone is joined to its command elsewhere in the file.
      const own = words.filter((word) => used.has(word));
      for (const command of own.length > 0 ? own : named) for (const word of words) used.get(command).add(word);
    }
  }
  // A flag that several commands take from one table is one flag.
  const tested = new Set();
  const flags = specs.flatMap(([command, spec]) =>
    Object.entries(allFlags(spec)).map(([name, flag]) => {
      if ([...used.get(command)].some((word) => word.startsWith("-") && gives(word, name, flag))) tested.add(flag);
      return { flag, label: `${command} ${spellingsOf(name, flag).at(-1)}` };
    }),
  );
  expect(flags.filter(({ flag }) => !tested.has(flag)).map(({ label }) => label)).toEqual([]);
});
