// Programs written against a release keep working. test/fixtures/release-0.1/README.md describes what is recorded.
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import * as library from "git-reel";
import { expect, test } from "vitest";
import { loadSpecs } from "../../src/cli/commands.js";
import { parseCommand } from "../../src/cli/forms.js";
import { Repository } from "../../src/library/repository.js";
import { flagsIn } from "../../src/spec/options.js";
import { spellingsOf } from "../../src/spec/parse.js";
import { smallRepo, tryReel, withoutCode } from "../support/reel.js";
import { jsonFields } from "./json-outputs.js";

const near = (path) => fileURLToPath(new URL(path, import.meta.url));
const recorded = (name) => readFileSync(near(`../fixtures/release-0.1/${name}`), "utf8");
const negated = (long) => (long.startsWith("--no-") ? `--${long.slice(5)}` : `--no-${long.slice(2)}`);

const SPECS = new Map(await loadSpecs());
const RELEASED = recorded("flags.txt")
  .trim()
  .split("\n")
  .map((line) => {
    const [command, ...flags] = line.split(/: ?|(?<=:.*) /).filter(Boolean);
    const described = flags.map((flag) => /^(.*?)(=\??|\[=\])?$/.exec(flag));
    return { command, flags: described.map(([, spellings, takes]) => ({ spellings: spellings.split("|"), takes })) };
  });

/** What the parser makes of the words: each flag's value, or else its complaint. */
function parse(command, ...words) {
  const [name, ...subcommand] = command.split(" ");
  try {
    const { args } = parseCommand(name, SPECS.get(name), [...subcommand, ...words]);
    return [...args.given.map(({ value }) => value), ...args.ignored.map(() => false)];
  } catch (error) {
    return error.message;
  }
}

test.each(RELEASED)("$command takes its released flags, with their values and negations", ({ command, flags }) => {
  const check = (words, values) => expect.soft(parse(command, ...words), words.join(" ")).toEqual(values);
  check([], []);
  const all = flags.flatMap(({ spellings }) => spellings);
  for (const { spellings, takes } of flags) {
    for (const spelling of spellings) {
      const isLong = spelling.startsWith("--");
      if (spelling === "-5") check([spelling], ["5"]);
      else {
        if (takes) check([`${spelling}${isLong ? "=" : ""}7`], ["7"]);
        if (takes?.startsWith("=")) check([spelling, "7"], ["7"]);
        else check([spelling, spelling], [true, true]);
        if (takes === "=?") check([spelling], [expect.any(String)]);
      }
      // A later release may have made the negation a flag of its own.
      if (isLong && !all.includes(negated(spelling))) check([negated(spelling)], [expect.any(Boolean)]);
    }
  }
});

const IGNORED = [...SPECS].flatMap(([name, { forms }]) =>
  Object.entries(forms).flatMap(([subcommand, { options }]) =>
    Object.entries(flagsIn(options))
      .flatMap(([key, flag]) => (flag.negation === "ignored" ? spellingsOf(key, flag) : []))
      .filter((spelling) => spelling.startsWith("--"))
      .map((long) => ({ name, subcommand, long })),
  ),
);

test("only a released flag has its negation ignored", () => {
  const isReleased = ({ name, long }) =>
    RELEASED.some(
      ({ command, flags }) => command.split(" ")[0] === name && flags.some(({ spellings }) => spellings.includes(long)),
    );
  expect(IGNORED.filter((flag) => !isReleased(flag))).toEqual([]);
});

test("an ignored negation draws a warning, in each command that has one", async () => {
  expect(IGNORED).not.toEqual([]);
  for (const { name, subcommand, long } of new Map(IGNORED.map((flag) => [flag.name, flag])).values()) {
    const { stderr } = await tryReel(smallRepo(), [name, subcommand, negated(long)].filter(Boolean));
    expect.soft(stderr, name).toContain(`warning: '${negated(long)}' means nothing here`);
  }
});

test("the released exports and methods are there", () => {
  const { exports, methods } = JSON.parse(recorded("exports.json"));
  expect(exports.filter((name) => !(name in library))).toEqual([]);
  expect(methods.filter((name) => typeof Repository.prototype[name] !== "function")).toEqual([]);
});

test("today's types take all that the released ones took, and give nothing that they did not", () => {
  const { status, stdout } = spawnSync(near("../../node_modules/.bin/tsc"), ["-p", near(".")], { encoding: "utf8" });
  expect({ status, stdout }).toEqual({ status: 0, stdout: "" });
});

test("every JSON output has its released fields, with values of the same kinds", async () => {
  const today = await jsonFields(async (repo, words) => {
    const [args, expected] = withoutCode(words);
    const { code, stdout, stderr } = await tryReel(repo, args);
    expect(code, `${args.join(" ")}\n${stderr}`).toBe(expected);
    return stdout;
  });
  for (const [name, fields] of Object.entries(JSON.parse(recorded("json-fields.json")))) {
    expect
      .soft(
        fields.filter((field) => !today[name].includes(field)),
        `missing from ${name}`,
      )
      .toEqual([]);
  }
});
