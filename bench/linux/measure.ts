// Times whole processes. Peak memory comes from GNU time (Debian's package `time`).
import { spawnSync } from "node:child_process";
import { VARIABLES } from "./workloads.js";

export interface Measurement {
  readonly seconds: number;
  readonly megabytes: number;
  readonly output: Buffer;
}

const MOST_RUNS = 9;
const ENOUGH_SECONDS = 10;

function runOnce(directory: string, command: readonly string[]): Measurement {
  const start = performance.now();
  const run = spawnSync("time", ["-f", "%M", ...command], { cwd: directory, env: VARIABLES, maxBuffer: 1 << 30 });
  const seconds = (performance.now() - start) / 1000;
  if (run.error) throw new Error("GNU time could not be run: install the package 'time'", { cause: run.error });
  if (run.status !== 0) throw new Error(`${command.join(" ")} exited with ${run.status}:\n${run.stderr}`);
  const kibibytes = Number(run.stderr.toString().trimEnd().split("\n").at(-1));
  return { seconds, megabytes: (kibibytes * 1024) / 1e6, output: run.stdout };
}

/** For a command that changes its repository. Neither function is timed. */
export interface Trial {
  readonly prepare?: (directory: string) => void;
  /** Stands in for the command's output. */
  readonly result?: (directory: string) => Buffer;
  readonly runs?: number;
}

/** The median time and the highest memory of up to nine runs; of fewer once ten seconds have passed. */
export function measure(directory: string, command: readonly string[], settings: Trial = {}): Measurement {
  const { prepare, result, runs: mostRuns = MOST_RUNS } = settings;
  const start = performance.now();
  const trial = (): Measurement => {
    prepare?.(directory);
    const run = runOnce(directory, command);
    return result ? { ...run, output: result(directory) } : run;
  };
  const first = trial();
  const runs = [first];
  while (runs.length < mostRuns && performance.now() - start < ENOUGH_SECONDS * 1000) {
    runs.push(trial());
  }
  if (runs.some((run) => !run.output.equals(first.output))) throw new Error(`${command.join(" ")} varies its output`);
  const median = runs.toSorted((a, b) => a.seconds - b.seconds)[runs.length >> 1] ?? first;
  return { ...median, megabytes: Math.max(...runs.map((run) => run.megabytes)) };
}
