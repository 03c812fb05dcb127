// The byte kernels beside Node's own, on generated text. Every task's answer is checked against its peer's.
import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { deflateSync, inflateSync } from "node:zlib";
import { createSHA1 } from "hash-wasm";
import { Bench } from "tinybench";
import { applyDelta, DeltaEncoder } from "../src/kernels/delta.js";
import { kernels } from "../src/kernels/load.js";
import type { Arena, Span } from "../src/kernels/memory.js";
import { sha1 } from "../src/kernels/sha1.js";
import { deflate, FAST_COMPRESSION } from "../src/kernels/zlib/deflate.js";
import { inflateBlock } from "../src/kernels/zlib/inflate.js";

const TOTAL_SIZE = 4 << 20;
const OBJECT_SIZES = [256, 16 << 10, TOTAL_SIZE];
const TASK_MS = 1000;

/** Lines of words, a few common and most rare, which deflates about as well as source code does. */
function sourceText(size: number): Buffer {
  let state = 1;
  const skewed = (limit: number): number => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor(limit ** (state / 2 ** 32));
  };
  const word = (): string => (Math.imul(skewed(300), 0x9e3779b1) >>> 0).toString(36);
  const lines = ["\n"];
  for (let length = 0; length < size; length += lines.at(-1)?.length ?? 0) {
    const repeated = skewed(4) > 1 ? lines.at(-skewed(200)) : undefined;
    const start = repeated?.slice(0, 24).trimEnd() ?? `${"\t".repeat(skewed(5))}${word()}_${word()} = ${word()}(`;
    lines.push(`${start} ${word()});\n`);
  }
  return Buffer.from(lines.join("")).subarray(0, size);
}

function take({ pointer, length }: Span): Buffer {
  const { memory } = kernels();
  const data = memory.copyOut(pointer, length);
  memory.release(pointer);
  return data;
}

function spanOf(arena: Arena, data: Buffer): Span {
  return { pointer: arena.copyIn(data), length: data.length };
}

/** Starts and ends in JavaScript's memory, as node:zlib does. */
function inflate(compressed: Buffer, size: number): Buffer {
  return kernels().memory.scoped((arena) => {
    const { pointer, length } = spanOf(arena, compressed);
    const window = (position: number): Span => ({ pointer: pointer + position, length: length - position });
    return take({ pointer: inflateBlock({ window }, 0, size), length: size });
  });
}

function encode(base: Buffer, target: Buffer): Buffer {
  return kernels().memory.scoped((arena) => {
    const encoder = new DeltaEncoder(spanOf(arena, base));
    const delta = encoder.encode(spanOf(arena, target), target.length * 2);
    encoder.release();
    return delta ?? assert.fail("the delta is larger than its target");
  });
}

function apply(base: Buffer, delta: Buffer): Buffer {
  return kernels().memory.scoped((arena) => take(applyDelta(spanOf(arena, base), spanOf(arena, delta))));
}

interface Sample {
  readonly data: Buffer;
  readonly compressed: Buffer;
  /** An earlier version of `data`, and the delta from it. */
  readonly base: Buffer;
  readonly delta: Buffer;
}

interface Contest {
  readonly name: string;
  readonly ours: (sample: Sample) => Buffer;
  readonly peer?: (sample: Sample) => Uint8Array;
  /** What must be equal for two results; they themselves, unless given. */
  readonly meaning?: (result: Buffer, sample: Sample) => Buffer;
}

const hashWasm = await createSHA1();

const CONTESTS: readonly Contest[] = [
  { name: "SHA-1", ours: ({ data }) => sha1(data), peer: ({ data }) => createHash("sha1").update(data).digest() },
  {
    name: "SHA-1, beside hash-wasm",
    ours: ({ data }) => sha1(data),
    peer: ({ data }) => hashWasm.init().update(data).digest("binary"),
  },
  {
    name: "inflate",
    ours: ({ compressed, data }) => inflate(compressed, data.length),
    peer: ({ compressed }) => inflateSync(compressed),
  },
  {
    name: "deflate",
    ours: ({ data }) => deflate(data, FAST_COMPRESSION),
    peer: ({ data }) => deflateSync(data, { level: FAST_COMPRESSION }),
    meaning: (result) => inflateSync(result),
  },
  {
    name: "delta encode",
    ours: ({ base, data }) => encode(base, data),
    meaning: (result, { base }) => apply(base, result),
  },
  { name: "delta apply", ours: ({ base, delta }) => apply(base, delta) },
];

function samplesOf(text: Buffer, size: number): Sample[] {
  return Array.from({ length: text.length / size }, (_, number) => {
    const data = text.subarray(number * size, (number + 1) * size);
    const base = Buffer.from(data.toString("latin1").replace(/([\s\S]{100})[\s\S]{20}([\s\S]{0,900})/g, "$1edit$2"));
    return { data, compressed: deflateSync(data), base, delta: encode(base, data) };
  });
}

/** In MB of content a second. */
async function speedOf(task: (sample: Sample) => Uint8Array, samples: readonly Sample[]): Promise<number> {
  const bench = new Bench({ time: TASK_MS, iterations: 3, warmupIterations: 1, warmupTime: 100, throws: true });
  const runAll = (): void => {
    for (const sample of samples) task(sample);
  };
  const [run] = await bench.add("task", runAll, { async: false }).run();
  assert(run?.result.state === "completed");
  return Math.round(TOTAL_SIZE / run.result.latency.p50 / 1000);
}

async function measure(contest: Contest, samples: readonly Sample[]): Promise<Record<string, string | number>> {
  const { name, ours, peer, meaning = (result: Buffer): Buffer => result } = contest;
  for (const sample of samples) {
    const expected = peer ? meaning(Buffer.from(peer(sample)), sample) : sample.data;
    assert(meaning(ours(sample), sample).equals(expected), `${name}: wrong answer`);
  }
  const speed = await speedOf(ours, samples);
  const row = { kernel: name, "object bytes": TOTAL_SIZE / samples.length, "reel MB/s": speed };
  if (!peer) return row;
  const peerSpeed = await speedOf(peer, samples);
  return { ...row, "peer MB/s": peerSpeed, ratio: Number((speed / peerSpeed).toFixed(2)) };
}

export async function benchKernels(): Promise<void> {
  const text = sourceText(TOTAL_SIZE);
  const sampleSets = OBJECT_SIZES.map((size) => samplesOf(text, size));
  const rows = [];
  for (const contest of CONTESTS) for (const samples of sampleSets) rows.push(await measure(contest, samples));
  console.log("Kernels, beside node:crypto and node:zlib unless another peer is named");
  console.table(rows);
}
