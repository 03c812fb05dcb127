import { availableParallelism } from "node:os";
import { expect, onTestFinished, test } from "vitest";
import { toBuffer } from "../../src/bytes.js";
import { searchJob } from "../../src/diff/renames/search-job.js";
import { fingerprint } from "../../src/kernels/fingerprint.js";
import { WorkerPool } from "../../src/kernels/workers.js";

const hasSpareCore = availableParallelism() > 1;
const sample = { size: 2, print: fingerprint(toBuffer("a\n")), name: 0 };
const input = { sources: [sample], destinations: Array(64 * 6).fill(sample), threshold: 30000 };

function poolNamed(name) {
  const pool = new WorkerPool(name);
  onTestFinished(() => pool.close());
  return pool;
}

/** Dawdles on the calling thread, so that a worker is sure to get its turn. */
function pausingHere() {
  return { perform: () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10) };
}

test("each task is performed once, run after run, whichever thread takes it", async () => {
  const pool = poolNamed("renames");
  for (const workers of [1, 0, 1]) {
    const answers = [];
    const onOutput = ({ candidates }, task) => answers.push([task, candidates.length]);
    await pool.run(searchJob, { input, tasks: 6, workers, onOutput });
    expect(answers.sort()).toEqual([0, 1, 2, 3, 4, 5].map((task) => [task, 64]));
  }
});

test("a failure on the calling thread stops the run", async () => {
  const seen = [];
  const onOutput = (_, task) => {
    if (seen.push(task) === 2) throw new Error("enough");
  };
  await expect(poolNamed("renames").run(searchJob, { input, tasks: 6, workers: 1, onOutput })).rejects.toThrow(
    "enough",
  );
  expect(seen).toHaveLength(2);
});

test.runIf(hasSpareCore)("a worker's refusal keeps its code", async () => {
  const tooMany = { ...input, sources: { length: 2 ** 24 } };
  const run = { input: tooMany, tasks: 2000, workers: 1, startHere: pausingHere, onOutput() {} };
  await expect(poolNamed("renames").run(searchJob, run)).rejects.toMatchObject({ code: "limit-exceeded" });
});

test.runIf(hasSpareCore)("a worker that cannot start fails the run instead of hanging it", async () => {
  const run = { input, tasks: 2000, workers: 1, startHere: pausingHere, onOutput() {} };
  await expect(poolNamed("absent").run(searchJob, run)).rejects.toThrow("absent.worker.cjs");
});
