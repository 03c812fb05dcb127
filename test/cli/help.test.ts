import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { COMMANDS } from "../../src/cli/commands.js";
import { REEL, reel, smallRepo, tryReel } from "../support/reel.js";
import { Scratch } from "../support/scratch.js";

test("every command has help with an example, outside a repository too, and is in the overview and the manual", async () => {
  const nowhere = new Scratch();
  const overview = await reel(nowhere, "--help");
  for (const flag of ["-v", "--version"]) expect(await reel(nowhere, flag)).toMatch(/^reel version \d/);
  const manual = /^The manual is in (.*);/m.exec(overview)[1];
  expect(existsSync(join(manual, "recipes.md"))).toBe(true);
  const [table] = readFileSync(join(manual, "commands.md"), "utf8").match(/(^\|.*\n)+/m);
  const documented = [...table.matchAll(/`([a-z][a-z-]*)/g)].map(([, name]) => name);
  expect(documented.sort()).toEqual(Object.keys(COMMANDS).sort());
  for (const name of documented) {
    expect(overview).toContain(`\n  ${name} `);
    const help = await reel(nowhere, name, "--help");
    expect(help).toMatch(new RegExp(`^usage: reel ${name}\\b.*\\nExample:\\n  .*reel ${name}\\b`, "s"));
  }
});

test("NO_COLOR turns colour off on a terminal, unless it is asked for", async () => {
  const repo = smallRepo();
  repo.write({ f: "edited\n" });
  const isColored = async (line, env) =>
    (await tryReel(repo, ["--no-pager", ...line.split(" ")], { isTerminal: true, env })).stdout.includes("\x1b[");
  for (const line of ["status", "status -s", "diff", "log", "show", "branch", "reflog", "ops"]) {
    expect(await isColored(line, {}), line).toBe(true);
    expect(await isColored(line, { NO_COLOR: "1" }), line).toBe(false);
  }
  expect(await isColored("diff --color", { NO_COLOR: "1" })).toBe(true);
});

test("bash completes commands, subcommands, options, remotes and branches", async () => {
  const repo = smallRepo();
  repo.git("branch", "t$(>ran)");
  repo.git("remote", "add", "mirror", ".");
  writeFileSync(join(repo.home, "reel.bash"), await reel(repo, "completions", "bash"));
  const offers = {
    reb: "rebase rebuild",
    "-c a = b --no-pager und": "undo",
    "help cherry": "cherry-pick",
    "stash p": "push pop",
    "undo --": "--interactive --step --dry-run --help",
    "-C ../repo switch ''": "main t\\$\\(\\>ran\\)",
    "checkout -- m": "",
    "add m": "",
    "push -u m": "mirror",
    "push mirror m": "main",
  };
  const output = repo.sh(`
    reel() { '${process.execPath}' '${REEL}' "$@"; }
    offer() { COMP_WORDS=(reel "$@") COMP_CWORD=$#; _reel || :; echo "\${COMPREPLY[*]}"; }
    . ../reel.bash
    ${Object.keys(offers)
      .map((line) => `offer ${line}`)
      .join("\n")}`);
  expect(output.split("\n")).toEqual(Object.values(offers));
  expect(repo.read("ran")).toBe(null);
  expect(await tryReel(repo, ["completions", "csh"])).toMatchObject({ code: 129, stdout: "" });
});

test("an operation's number after `ops` leads to `ops show`", async () => {
  expect((await tryReel(smallRepo(), ["ops", "1.2"])).stderr).toContain("Did you mean 'reel ops show 1.2'?");
});
