import { PassThrough } from "node:stream";
import { expect, test } from "vitest";
import { fromText } from "../../src/bytes.js";
import { main } from "../../src/cli/main.js";
import { draw } from "../../src/commands/undo/print/picker/draw.js";
import { keysIn, press, START } from "../../src/commands/undo/print/picker/state.js";
import { displayWidth } from "../../src/terminal/text/columns.js";
import { PLAIN } from "../../src/terminal/ui.js";
import { operationsOf, reel, smallRepo, tryReel } from "../support/reel.js";

/** After each frame, takes the next turn: keys, or a function of the frame that returns them. */
async function pick(repo, ...turns) {
  const result = { output: "", frames: [], isRaw: false };
  const keyboard = Object.assign(new PassThrough(), { setRawMode: (isRaw) => (result.isRaw = isRaw) });
  const write = (data) => {
    const text = data.toString("latin1");
    result.output += text;
    if (!text.startsWith("\x1b[1;1H")) return;
    result.frames.push(text);
    const turn = turns.shift();
    if (turn) setImmediate(async () => keyboard.write(typeof turn === "string" ? turn : await turn()));
  };
  const sink = { isTerminal: true, columns: 100, rows: 24, write };
  const terminal = { stdout: sink, stderr: sink, isInputTerminal: () => true, keyboard: () => keyboard };
  const { cwd, variables } = repo.environment("");
  const surroundings = { cwd: cwd.replace(/\/$/, ""), variables: { ...variables, TERM: "xterm" } };
  const code = await main(["undo", "-i"], surroundings, terminal);
  expect(result.isRaw).toBe(false);
  expect(result.output).toContain("\x1b[?1049l");
  return { ...result, code };
}

/** Operation 2 destroys an edit, and 3 makes a branch. */
async function afterAccident() {
  const repo = smallRepo();
  repo.write({ f: "precious\n" });
  await reel(repo, "reset", "--hard");
  await reel(repo, "branch", "later");
  return repo;
}

test("Enter goes back to before the chosen operation as previewed, and redo returns", async () => {
  const repo = await afterAccident();
  const dryRun = await reel(repo, "rewind", "--dry-run", "1");
  const { code, frames } = await pick(repo, "\x1b[B", "p", "\r");
  expect(code).toBe(0);
  for (const line of dryRun.split("\n")) expect(frames[1]).toContain(line);
  expect(frames[2]).toMatch(/-two.*\+precious/);
  expect([repo.read("f"), repo.git("branch", "--list", "later")]).toEqual(["precious\n", ""]);
  await reel(repo, "redo");
  expect([repo.read("f"), repo.git("branch", "--list", "later").trim()]).toEqual(["two\n", "later"]);
});

test("u undoes the chosen operation alone", async () => {
  const repo = await afterAccident();
  const { frames } = await pick(repo, "j", "u", "\r");
  expect(frames[2]).toContain("Would undo operation 2");
  expect([repo.read("f"), repo.git("branch", "--list", "later").trim()]).toEqual(["precious\n", "later"]);
});

test("leaving changes nothing, nor does Enter where going back is refused", async () => {
  const repo = await afterAccident();
  for (const key of ["q", "\x1b", "\x03", "\r\x03"]) expect((await pick(repo, "j", key)).code).toBe(0);
  expect((await pick(repo, "jj", "\r", "q")).frames[2]).toContain("the log starts here");
  expect(await operationsOf(repo)).toHaveLength(3);
});

test.each([
  ["another command", (repo) => reel(repo, "branch", "meanwhile")],
  ["git", (repo) => repo.git("tag", "meanwhile")],
  ["an edit", (repo) => repo.write({ f: "newer\n" })],
])("what %s has made differ from the preview is refused", async (_name, change) => {
  const repo = await afterAccident();
  const { code, output } = await pick(repo, "j", async () => {
    await change(repo);
    return "\r";
  });
  expect(code).toBe(1);
  expect(output).toContain("has changed since the preview");
  expect(repo.git("branch", "--list", "later")).toContain("later");
});

test("without a terminal, or with other arguments, it is an error", async () => {
  const repo = smallRepo();
  expect((await tryReel(repo, ["undo", "-i"])).stderr).toContain("needs a terminal");
  for (const other of ["2", "--step", "-n"]) expect((await tryReel(repo, ["undo", "-i", other])).code).toBe(129);
});

test("keys move within bounds, and unknown sequences are no keys", () => {
  expect(keysIn("j\x1b[1;5q\x1bOA\x1bu\x1b[6~")).toEqual(["down", "up", "pageDown"]);
  expect(press(START, "up", 5, 7).chosen).toBe(0);
  expect(press({ ...START, chosen: 4 }, "pageDown", 5, 7).chosen).toBe(7);
  expect(press({ ...START, scrolled: 0 }, "pageDown", 5, 7)).toEqual({ ...START, scrolled: 5 });
});

test("every size of screen is kept to, and control characters are only shown", () => {
  const lines = Array(9).fill(fromText("日本語日本語\tx \x1b[31m\r\u009b\x07 a名前名前名前"));
  for (const scrolled of [undefined, 1])
    for (let rows = 1; rows < 12; rows++)
      for (let columns = 1; columns < 30; columns++) {
        const content = { list: lines, summary: lines.slice(7), patch: lines };
        const drawn = draw({ ...START, chosen: 8, scrolled }, content, { rows, columns }, PLAIN);
        expect(drawn).toHaveLength(rows);
        expect(Math.max(...drawn.map(displayWidth))).toBeLessThanOrEqual(columns);
        expect(drawn.join("")).not.toMatch(/[\x00-\x1f]|\xc2\x9b/);
      }
});
