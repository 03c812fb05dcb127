// Whether commands slow down as the log grows, and how fast it is replayed. Every time is that of a whole process.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { loadavg, tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { toBuffer } from "../src/bytes.js";
import type { Oid } from "../src/git/objects/object.js";
import { openGitRepo } from "../src/git/repository.js";
import { Mode, serializeTree, type TreeEntry, treeEntry } from "../src/git/trees/tree.js";
import { type History, withHistory } from "../src/history/history.js";
import { keepObjectsOf } from "../src/history/keep/from-log.js";
import type { Event } from "../src/history/log/events.js";
import { operationHeader } from "../src/history/log/header.js";
import type { NewOperation } from "../src/history/log/records.js";
import { markAll } from "../src/history/state/reflog-marks.js";
import { Projection, type State } from "../src/history/state/state.js";

const REEL = fileURLToPath(new URL("../dist/js/reel.cjs", import.meta.url));
const SIZES = [1000, Number(process.env.REEL_BENCH_EVENTS ?? 1_000_000)];
const ROUNDS = 15;
const WIDTH = 16;
const BRANCHES = 20;
/** As many steps as real use leaves between two checkpoints. */
const BATCH = 32;
const VARIABLES = {
  PATH: process.env.PATH,
  GIT_CONFIG_NOSYSTEM: "1",
  GIT_COMMITTER_NAME: "Bench",
  GIT_COMMITTER_EMAIL: "bench@example.com",
};

function run(cwd: string, program: string, args: string[], input?: string): string {
  return execFileSync(program, args, { cwd, input, env: VARIABLES, encoding: "utf8" });
}

/** Edits a file, stages it and commits it, again and again, moving to another branch every tenth time. */
function* work(history: History, state: Projection): Generator<NewOperation> {
  const { objects } = history.repo;
  const directories = Array.from({ length: WIDTH }, (): TreeEntry[] => []);
  const root: TreeEntry[] = [];
  const operation = (command: string, args: string[], events: Event[]): NewOperation => {
    for (const event of events) state.apply(event);
    return { header: operationHeader(history.repo, "reel", command, args), steps: [{ label: command, events }] };
  };
  let [branch, head]: [string, Oid | null] = ["refs/heads/main", null];
  for (let number = 0; ; number++) {
    const [directory, file] = [number % WIDTH, Math.floor(number / WIDTH) % WIDTH];
    const entries = directories[directory] ?? [];
    const blob = objects.write("blob", toBuffer(`export const version = ${number};\n`.repeat(10)));
    entries[file] = treeEntry(`file-${file}`, { mode: Mode.file, oid: blob });
    root[directory] = treeEntry(`dir-${directory}`, {
      mode: Mode.directory,
      oid: objects.write("tree", serializeTree(entries)),
    });
    const tree = objects.write("tree", serializeTree(root));
    yield operation(
      "add",
      [`dir-${directory}/file-${file}`],
      [{ type: "IndexChanged", from: state.index.tree, to: tree, removed: [], added: [] }],
    );

    const [who, message] = [
      `Bench <bench@example.com> ${1_700_000_000 + number} +0000`,
      `Make change number ${number}`,
    ];
    const text = `tree ${tree}\n${head ? `parent ${head}\n` : ""}author ${who}\ncommitter ${who}\n\n${message}\n`;
    const to = objects.write("commit", toBuffer(text));
    const reflog = (ref: string, said: string): Event => ({
      type: "ReflogAppended",
      ref,
      line: `${head ?? "0".repeat(40)} ${to} ${who}\t${said}\n`,
    });
    const move = (said: string): Event[] => [
      { type: "RefMoved", ref: branch, from: state.refs.get(branch) ?? null, to },
      reflog(branch, said),
      reflog("HEAD", said),
    ];
    yield operation("commit", ["-m", message], move(`commit: ${message}`));
    head = to;
    if (number % 10 !== 9) continue;
    const name = `topic-${Math.floor(number / 10) % BRANCHES}`;
    branch = `refs/heads/${name}`;
    yield operation(
      "switch",
      ["-C", name],
      [...move("branch: Reset to HEAD"), { type: "HeadSwitched", from: state.head, to: `ref: ${branch}` }],
    );
  }
}

function eventsOf(operations: readonly NewOperation[]): Event[] {
  return operations.flatMap(({ steps }) => steps.flatMap(({ events }) => events));
}

async function fill(history: History, size: number): Promise<void> {
  let waiting: NewOperation[] = [];
  let count = 0;
  for (const operation of work(history, new Projection(history.state))) {
    count += eventsOf([operation]).length;
    if (waiting.push(operation) < BATCH * 4096 && count < size) continue;
    await keepObjectsOf(history, waiting);
    for (let at = 0; at < waiting.length; at += BATCH) {
      const batch = waiting.slice(at, at + BATCH);
      const next = new Projection(history.state);
      for (const event of eventsOf(batch)) next.apply(event);
      await history.commit(batch, next);
    }
    waiting = [];
    if (count >= size) return;
  }
}

function checkOut(cwd: string, { head, refs, index }: State): void {
  run(cwd, "git", ["update-ref", "--stdin"], [...refs].map(([ref, oid]) => `update ${ref} ${oid}\n`).join(""));
  writeFileSync(join(cwd, ".git/HEAD"), `${head}\n`);
  run(cwd, "git", ["read-tree", "--reset", "-u", index.tree]);
}

async function build(cwd: string, size: number): Promise<void> {
  mkdirSync(cwd);
  run(cwd, "git", ["init", "-q", "-b", "main"]);
  const repo = openGitRepo({ cwd, variables: VARIABLES, settings: [], warn: console.warn });
  await withHistory(repo, async (history) => {
    await fill(history, size);
    checkOut(cwd, history.state);
    history.markApplied(markAll(repo.refs, history.state));
  });
  repo.close();
}

function timed(cwd: string, args: string[]): { ms: number; output: string } {
  const start = performance.now();
  const output = run(cwd, process.execPath, [REEL, ...args]);
  return { ms: performance.now() - start, output };
}

/** The two logs take turns, so that a busy machine slows both alike. */
function measureCommands(repositories: readonly string[]): void {
  const commands = [["add", "edited"], ["undo"], ["ops", "-n", "20"]];
  const times = commands.map(() => repositories.map((): number[] => []));
  for (let round = 0; round < ROUNDS; round++) {
    for (const cwd of repositories) writeFileSync(join(cwd, "edited"), `round ${round}\n`);
    for (const [row, args] of commands.entries())
      for (const [column, cwd] of repositories.entries()) times[row]?.[column]?.push(timed(cwd, args).ms);
  }
  for (const cwd of repositories) assert.equal(run(cwd, "git", ["status", "--porcelain"]), "?? edited\n");
  const rows = times.map((columns, row) => {
    const [short = 0, long = 0] = columns.map((list) => list.sort((a, b) => a - b)[ROUNDS >> 1]);
    const [command, ratio] = [commands[row]?.join(" "), (long / short).toFixed(2)];
    return { command, [`ms at ${SIZES[0]} events`]: Math.round(short), [`ms at ${SIZES[1]}`]: Math.round(long), ratio };
  });
  console.table(rows);
}

export async function benchHistory(): Promise<void> {
  const top = mkdtempSync(join(tmpdir(), "reel-bench-"));
  try {
    const repositories = SIZES.map((_, at) => join(top, String(at)));
    for (const [at, cwd] of repositories.entries()) await build(cwd, SIZES[at] ?? 0);
    console.log("The log");
    measureCommands(repositories);
    const rows = [["--no-objects"], []].map((flags) => {
      const { ms, output } = timed(repositories[1] ?? top, ["replay", "--strict", "--json", ...flags]);
      const { ok, events } = JSON.parse(output);
      assert(ok && events >= (SIZES[1] ?? 0));
      return {
        command: ["replay", ...flags].join(" "),
        ms: Math.round(ms),
        "events/s": Math.round((1000 * events) / ms),
      };
    });
    console.table(rows);
    console.log(`Load average: ${loadavg()[0]?.toFixed(1)}`);
  } finally {
    if (process.env.REEL_BENCH_KEEP) console.log(`Kept in ${top}`);
    else rmSync(top, { recursive: true, force: true });
  }
}
