// Times reel beside git on the Linux sources: `npm run bench:linux -- [ROW...]`. See docs/performance.md.
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { availableParallelism, cpus } from "node:os";
import { type Measurement, measure } from "./measure.js";
import { plot, type Series } from "./plot.js";
import { REEL, ROWS, type Row } from "./rows.js";

const PLOT = new URL("../../docs/renames.svg", import.meta.url);
/** Mostly a measure of the disk, and slow to set up again. */
const SLOW_ROW = "C-rebase-from-topic";
const COLOURS = { git: "#c2410c", reel: "#1d4ed8", floor: "#666" };

type Times = Readonly<Record<keyof typeof COLOURS, number>>;

/** A name chooses that row, and a workload's letter all its rows. */
function choose(names: readonly string[]): [string, Row][] {
  const isChosenBy = (row: string, name: string): boolean => row === name || row.split("-")[0] === name;
  const unknown = names.find((name) => ![...ROWS.keys()].some((row) => isChosenBy(row, name)));
  if (unknown !== undefined)
    throw new Error(`there is no row '${unknown}'; choose from ${[...ROWS.keys()].join(", ")}`);
  return [...ROWS].filter(([row]) =>
    names.length === 0 ? row !== SLOW_ROW : names.some((name) => isChosenBy(row, name)),
  );
}

function time({ seconds }: Measurement): string {
  return `${seconds.toPrecision(3)} s`;
}

function cells(measurement: Measurement): string {
  return `${time(measurement)} | ${Math.round(measurement.megabytes)} MB`;
}

function drawPlot(byFiles: ReadonlyMap<number, Times>): void {
  const series = (["git", "reel", "floor"] as const).map(
    (name): Series => ({
      name,
      colour: COLOURS[name],
      points: [...byFiles].map(([files, times]) => ({ files, seconds: times[name] })),
    }),
  );
  writeFileSync(PLOT, plot(series));
}

const chosen = choose(process.argv.slice(2)).map(([name, row]) => ({ name, ...row, directory: row.repository() }));
const gitVersion = execFileSync("git", ["--version"], { encoding: "utf8" }).trim();
const byFiles = new Map<number, Times>();
console.log(`${cpus()[0]?.model}, ${availableParallelism()} cores; Node ${process.version}; ${gitVersion}\n`);
console.log("| Row | git | git's memory | reel | reel's memory | Times faster | Floor | Output |");
console.log("|---|--:|--:|--:|--:|--:|--:|---|");
for (const { name, directory, command, files, ...row } of chosen) {
  const floor = row.floor && measure(directory, row.floor(directory), { runs: 2 });
  const git = measure(directory, command(["git"]), row);
  const reel = measure(directory, command(REEL), row);
  const isEqual = git.output.equals(reel.output);
  const ratio = (git.seconds / reel.seconds).toFixed(1);
  const columns = [name, cells(git), cells(reel), ratio, floor ? time(floor) : "", isEqual ? "equal" : "DIFFERENT"];
  console.log(`| ${columns.join(" | ")} |`);
  if (!isEqual) process.exitCode = 1;
  if (files && floor) byFiles.set(files, { git: git.seconds, reel: reel.seconds, floor: floor.seconds });
}
if (byFiles.size === [...ROWS.values()].filter(({ files }) => files).length) drawPlot(byFiles);
