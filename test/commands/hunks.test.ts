// `--patch` beside stock git, with the same answers on standard input.
import { expect, test } from "vitest";
import { main } from "../../src/cli/main.js";
import { words } from "../support/cases.js";
import { operationsOf, reel, stateOf, Twins, tryReel } from "../support/reel.js";
import { numberedLines, scratchRepo } from "../support/scratch.js";

const crlf = (text) => text.replaceAll("\n", "\r\n");
const LONG = numberedLines(40);
const EDITED = `top\n${LONG}`
  .replace("line 3\n", "three \n")
  .replace("line 6\n", "")
  .replace("line 20\n", "twenty\nand more\n")
  .replace("line 40\n", "forty");

/** One of each kind of change, unstaged. */
function richTwins() {
  const repo = scratchRepo();
  repo.git("config", "filter.rot.clean", "tr a-z n-za-m");
  repo.git("config", "filter.rot.smudge", "tr n-za-m a-z");
  const names = ["d/long", "mode", "rot", "with space"];
  repo.commit("first", {
    ...Object.fromEntries(names.map((name) => [name, LONG.replace("line 12", "twelve")])),
    old: "o\n",
  });
  repo.write({ ".gitattributes": "dos text eol=crlf\nrot filter=rot\n", binary: "a\0", empty: "", gone: "g\n" });
  repo.commit("second", { ...Object.fromEntries(names.map((name) => [name, LONG])), dos: crlf(LONG), old: null });
  repo.write({ ...Object.fromEntries(names.map((name) => [name, EDITED])), dos: crlf(EDITED), binary: "b\0" });
  repo.sh("chmod +x mode; rm gone empty; printf 'a\\nb\\n' >new; : >new-empty; git add -N new new-empty");
  return new Twins(repo);
}

function compare(twins, line, answers, options = {}) {
  return twins.run(words(line), { input: `${answers.replaceAll(" ", "\n")}\n`, ...options });
}

/** Undo must bring back every byte too. */
async function compareAndUndo(twins, line, answers) {
  const before = stateOf(twins.actual);
  await compare(twins, line, answers);
  await reel(twins.actual, "undo");
  expect(stateOf(twins.actual), line).toEqual(before);
  await reel(twins.actual, "redo");
}

test("add -p and reset -p ask and stage as git does", async () => {
  const twins = richTwins();
  await compareAndUndo(twins, "add -p", "s y n J K j k y g  2 /forty n g9 gx /( /none y y n y n y d n n y a y y n y q");
  await compare(twins, "reset -p", "s n y y n y y y y y y y y y y");
  await compare(twins, "add --patch . ../with*", "n e y n y y", { cwd: "d" });
  await compare(twins, "reset -p HEAD~ -- old rot gone", "y y n y");
  await compare(twins, "add -pu", "a a a a a a a a a a a a");
  await compare(twins, "restore -Sp mode new", "y n y n y");
  await twins.run(["add", "-p", "binary"]);
  await twins.run(["add", "-p", "nowhere"]);
  await twins.verify();
});

test("restore -p and checkout -p discard as git does", async () => {
  const twins = richTwins();
  await compareAndUndo(twins, "restore -p", "s y n y n y n y n y y y d y y n y n q");
  twins.sh("git add with*; echo more >>'with space'; git rm -q --cached new");
  await compare(twins, "checkout -p HEAD with* rot", "y y n y n n");
  await compare(twins, "checkout -p HEAD~ -- old dos d", "n y n n n y");
  await compare(twins, "restore -p -s HEAD~ mode", "n y n y");
  await compare(twins, "restore -p -s HEAD mode", "y");
  await compare(twins, "checkout -p dos", "a");
  await compareAndUndo(twins, "restore -SWp", "a y a y a y a y a y a y a y");
  await twins.verify();
});

test("an edited hunk is taken as git takes it", async () => {
  const twins = richTwins();
  const editing = (script) => ({ env: { GIT_EDITOR: `sed -i -e '${script}'` } });
  await compare(twins, "add -p d", "s n e y e n", editing("s/^+t/+T/; s/^-line 20/ line 20/; /^+and/d"));
  await compare(twins, "add -p dos new", "e d e", editing("/^@@/d; /^+b/d; s/^+top/+first/"));
  await compare(twins, "add -p rot", "e n y q", editing("s/^ yvar/ wrong/"));
  await compare(twins, "add -p mode", "y e q", editing("d"));
  await compare(twins, "restore -p with*", "n e n", editing("s/^+and/ and/"));
  await twins.verify();
});

test("a change of kind, a submodule and a conflict", async () => {
  const repo = scratchRepo();
  repo.sh("git init -q sub; git -C sub commit -q --allow-empty -m one; echo f >kind; git add kind sub 2>&1");
  repo.commit("first", { conflict: "base\n" });
  repo.sh("git -C sub commit -q --allow-empty -m two; ln -sf target kind");
  const twins = new Twins(repo);
  await compare(twins, "add -p", "y y y");
  await twins.run(["reset", "-p", "sub"], { input: "y\n" });

  const { actual } = twins;
  actual.sh(
    `git reset -q; git ls-files -s conflict | sed 'h; s/^100644/0/; p; g; s/ 0\t/ 2\t/' | git update-index --index-info`,
  );
  const before = stateOf(actual);
  const half = await tryReel(actual, ["add", "-p", "kind", "conflict"], { input: "n\ny\n" });
  expect([half.code, half.stderr]).toEqual([
    1,
    expect.stringMatching(/'conflict' is unmerged.*'kind' does not apply/s),
  ]);
  expect(stateOf(actual)).toEqual(before);
  await tryReel(actual, ["restore", "-p", "kind"], { input: "y\ny\n" });
  expect(stateOf(actual).files.kind).toBe("f\n");
});

test("no lock is held during the questions, and a change meanwhile refuses the whole choice", async () => {
  const { actual: repo } = richTwins();
  await reel(repo, "init");
  const interrupted = async (line, script) => {
    let [before, errors] = [null, ""];
    function* stdinChunks() {
      yield Buffer.from("a\n");
      repo.sh(script);
      before = stateOf(repo);
      yield Buffer.from("a\n");
    }
    const sink = (write) => ({ isTerminal: false, write });
    const terminal = { stdout: sink(() => {}), stderr: sink((data) => (errors += data)), stdinChunks };
    const code = await main(words(line), { cwd: repo.root, variables: repo.env }, terminal);
    if (code !== 0) expect(stateOf(repo)).toEqual(before);
    return `${code} ${errors}`;
  };
  expect(await interrupted("add -p d rot", "echo later >>d/long")).toMatch(/^1 error: 'd\/long' changed while/);
  expect(await interrupted("restore -p d rot", "echo later >>d/long")).toMatch(/^1 error: 'd\/long' changed while/);
  expect(await interrupted("restore -p d rot", "echo later >>rot")).toMatch(/^1 error: 'rot' changed while/);
  expect(await interrupted("restore -p dos gone", "mkdir gone; echo x >gone/x")).toMatch(
    /^1 error: 'gone\/x' is in the way/,
  );
  expect(await interrupted("add -p d rot", "git add d")).toMatch(/^1 error: the index entry of 'd\/long' changed/);
  expect(await interrupted("add -p dos rot", "git add mode")).toBe("0 ");
  expect(repo.git("diff", "--name-only", "dos", "rot", "mode")).toBe("");
  expect((await operationsOf(repo)).filter(({ args }) => args.includes("-p"))).toHaveLength(1);

  // Mixed line endings are lost in what is written, and come back with undo.
  const mixed = crlf(EDITED).replace("line 30\r", "line 30");
  repo.write({ dos: `${mixed}!` });
  const { stdout } = await tryReel(repo, ["restore", "-p", "dos"], { input: "?\ny\n" });
  expect([repo.read("dos"), stdout]).toEqual([
    crlf(EDITED),
    expect.stringContaining("? y - discard it from worktree\n"),
  ]);
  await reel(repo, "undo");
  expect(repo.read("dos")).toBe(`${mixed}!`);
  for (const line of ["add -pn", "add -p --no-all", "reset -p --hard", "checkout -p -b x", "restore -p --ours"])
    expect((await tryReel(repo, words(line))).stderr).toContain("cannot be used together");
});
