// Times reel beside git on the Linux sources: `npm run bench:linux -- [ROW...]`. See docs/performance.md.
import { execFileSync } from "node:child_process";
import { availableParallelism, cpus } from "node:os";
import { fileURLToPath } from "node:url";
import { type Measurement, measure, type Trial } from "./measure.js";
import { backportRepository, headOf, linuxRepository, renamedDriversRepository, resetBackport } from "./workloads.js";

interface Row extends Trial {
  /** Builds the repository, unless it is cached, and returns its directory. */
  readonly repository: () => string;
  /** The same for both programs. */
  readonly args: readonly string[];
}

const REEL = [process.execPath, fileURLToPath(new URL("../../dist/js/reel.js", import.meta.url))];
const FIND_RENAMES = ["diff", "--name-status", "-M", "-l0", "old", "new"];

function backport(start: "main" | "topic", ...args: string[]): Row {
  return {
    repository: backportRepository,
    prepare: (directory) => resetBackport(directory, start),
    result: headOf,
    args,
  };
}

const ROWS = new Map<string, Row>([
  ["A-1000", { repository: () => renamedDriversRepository(1000), args: FIND_RENAMES }],
  ["A-4000", { repository: () => renamedDriversRepository(4000), args: FIND_RENAMES }],
  ["A-10000", { repository: () => renamedDriversRepository(10000), args: FIND_RENAMES }],
  ["B", { repository: linuxRepository, args: FIND_RENAMES }],
  ["C-rebase", backport("main", "rebase", "main", "topic")],
  ["C-rebase-from-topic", backport("topic", "rebase", "main")],
  ["C-pick", backport("main", "cherry-pick", "topic")],
  ["D", { repository: linuxRepository, args: ["status"] }],
]);

/** A name chooses that row, and a workload's letter all its rows. */
function choose(names: readonly string[]): [string, Row][] {
  const isChosenBy = (row: string, name: string): boolean => row === name || row.split("-")[0] === name;
  const unknown = names.find((name) => ![...ROWS.keys()].some((row) => isChosenBy(row, name)));
  if (unknown !== undefined)
    throw new Error(`there is no row '${unknown}'; choose from ${[...ROWS.keys()].join(", ")}`);
  return [...ROWS].filter(([row]) => names.length === 0 || names.some((name) => isChosenBy(row, name)));
}

function cells({ seconds, megabytes }: Measurement): string {
  return `${seconds.toPrecision(3)} s | ${Math.round(megabytes)} MB`;
}

const chosen = choose(process.argv.slice(2)).map(([name, row]) => ({ name, ...row, directory: row.repository() }));
const gitVersion = execFileSync("git", ["--version"], { encoding: "utf8" }).trim();
console.log(`${cpus()[0]?.model}, ${availableParallelism()} cores; Node ${process.version}; ${gitVersion}\n`);
console.log("| Row | git | git's memory | reel | reel's memory | Times faster | Output |");
console.log("|---|--:|--:|--:|--:|--:|---|");
for (const { name, directory, args, ...trial } of chosen) {
  const git = measure(directory, ["git", ...args], trial);
  const reel = measure(directory, [...REEL, ...args], trial);
  const isEqual = git.output.equals(reel.output);
  const ratio = (git.seconds / reel.seconds).toFixed(1);
  console.log(`| ${name} | ${cells(git)} | ${cells(reel)} | ${ratio} | ${isEqual ? "equal" : "DIFFERENT"} |`);
  if (!isEqual) process.exitCode = 1;
}
