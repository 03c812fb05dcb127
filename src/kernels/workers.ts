// Shares numbered tasks between the calling thread and worker threads. Each thread claims the next task when it is free,
// so the caller never waits for a worker to start, and each thread sees its tasks in rising order.
import { createRequire } from "node:module";
import type { Worker } from "node:worker_threads";
import type { ByteString } from "../bytes.js";
import { type ErrorCode, type ErrorDetails, ReelError } from "../errors.js";
import { addressLimit } from "./address-space.js";

/** One thread's part in a job. */
export interface Performer<Output> {
  perform(task: number): Output;
  close?(): void;
}

/** Work that a worker file offers. Its input and outputs must survive a structured clone. */
export interface Job<Input, Output> {
  readonly name: string;
  /** Called on a thread once it has claimed its first task. */
  start(input: Input): Performer<Output>;
}

export interface Run<Input, Output> {
  readonly input: Input;
  readonly tasks: number;
  /** How many workers the work pays for, at about 40 ms each to start. The number of cores caps it. */
  readonly workers: number;
  /** Set for work that mostly waits, which the number of cores then does not cap. */
  readonly waitsForDisk?: boolean;
  /** Replaces `job.start` on the calling thread, which may have at hand what a worker must open. */
  readonly startHere?: () => Performer<Output>;
  /** Receives each output on the calling thread, in no fixed order. Throwing stops the run. */
  readonly onOutput: (output: Output, task: number) => void;
}

interface Request {
  readonly run: number;
  readonly job: string;
  readonly input: unknown;
  readonly tasks: number;
  readonly nextTask: Int32Array;
}

/** A ReelError taken apart, as cloning would drop its class and fields. */
type Refusal = { readonly code: ErrorCode; readonly rawMessage: ByteString } & ErrorDetails;
type Outcome = { readonly output: unknown } | { readonly refusal: Refusal } | { readonly bug: unknown };
type Reply = { readonly run: number; readonly task: number } & Outcome;

/** Each worker has its own kernel memory, so more would cost more memory than they save time. */
const MAX_WORKERS = 3;
const MAX_WAITING_WORKERS = 7;
/** How long the calling thread works before it lets replies, timers and signals in. */
const TURN_MS = 20;

/** The same relative path holds from src/kernels and from the bundles in dist/js. */
function workerFile(name: string): URL {
  return new URL(`../../dist/js/${name}.worker.cjs`, import.meta.url);
}

/** Node aborts the process if a new thread finds too few addresses, so under any limit the caller works alone. */
function mayStartThreads(): boolean {
  return addressLimit() === undefined;
}

/** Starts NAME.worker.ts, if there is a core for it, on work that the caller can do without. */
export function startLoneWorker(name: string, workerData: unknown): Worker | undefined {
  const require = createRequire(import.meta.url);
  const os: typeof import("node:os") = require("node:os");
  if (os.availableParallelism() < 2 || !mayStartThreads()) return undefined;
  const threads: typeof import("node:worker_threads") = require("node:worker_threads");
  const worker = new threads.Worker(workerFile(name), { execArgv: [], workerData }).on("error", () => undefined);
  worker.unref();
  return worker;
}

/** Threads that run one worker file. They start at first need, serve run after run, and keep no process alive. */
export class WorkerPool {
  private workers: Worker[] = [];
  private runs = 0;
  private current: Tally | undefined;
  private crash: { readonly error: unknown } | undefined;

  /** `name` is that of a file NAME.worker.ts, which calls `serve`. */
  constructor(private readonly name: string) {}

  /** Starts workers ahead of a run that will need them. Returns how many of `count` such a run may use. */
  async warm(count: number, waitsForDisk = false): Promise<number> {
    if (count <= 0 || (this.workers.length === 0 && !mayStartThreads())) return 0;
    const [{ Worker }, os] = await Promise.all([import("node:worker_threads"), import("node:os")]);
    const allowed = Math.min(
      count,
      waitsForDisk ? MAX_WAITING_WORKERS : Math.min(MAX_WORKERS, os.availableParallelism() - 1),
    );
    while (this.workers.length < allowed) {
      const worker = new Worker(workerFile(this.name), { execArgv: [] });
      worker.on("message", (reply: Reply) => reply.run === this.runs && this.current?.receive(reply));
      worker.on("error", (error) => this.crashed(worker, error));
      worker.on("exit", (code) => this.crashed(worker, new Error(`a ${this.name} worker exited with ${code}`)));
      worker.unref();
      this.workers.push(worker);
    }
    return allowed;
  }

  /** Performs every task, or stops at the first failure. Either way no task is under way when it ends. One at a time. */
  async run<Input, Output>(job: Job<Input, Output>, run: Run<Input, Output>): Promise<void> {
    const { input, tasks } = run;
    const wanted = await this.warm(Math.min(run.workers, tasks - 1), run.waitsForDisk);
    if (this.crash) throw this.crash.error;
    if (this.current) throw new Error(`the ${this.name} workers are already in a run`);
    const workers = this.workers.slice(0, wanted);
    const tally = new Tally(tasks, run.onOutput as Tally["onOutput"]);
    const request: Request = { run: ++this.runs, job: job.name, input, tasks, nextTask: tally.nextTask };
    this.current = tally;
    try {
      for (const worker of workers) {
        worker.ref();
        worker.postMessage(request);
      }
      await performHere(tally, run.startHere ?? (() => job.start(input)));
    } catch (error) {
      tally.fail(error);
    }
    try {
      await tally.settled();
    } finally {
      this.current = undefined;
      for (const worker of workers) worker.unref();
    }
  }

  /** Ends the threads. A later run starts new ones. */
  close(): void {
    for (const worker of this.workers.splice(0)) void worker.terminate();
    this.crash = undefined;
  }

  private crashed(worker: Worker, error: unknown): void {
    if (!this.workers.includes(worker)) return;
    this.crash ??= { error };
    this.current?.abandon(error);
  }
}

/** Which tasks of a run have been claimed and answered, and the first failure. */
class Tally {
  readonly nextTask = new Int32Array(new SharedArrayBuffer(4));
  private claimed: number;
  private answered = 0;
  private failure: { readonly error: unknown } | undefined;
  private wake: (() => void) | undefined;

  constructor(
    readonly tasks: number,
    readonly onOutput: (output: unknown, task: number) => void,
  ) {
    this.claimed = tasks;
  }

  receive(reply: { readonly task: number } & Outcome): void {
    this.answered++;
    try {
      if ("refusal" in reply) throw new ReelError(reply.refusal.code, reply.refusal.rawMessage, reply.refusal);
      if ("bug" in reply) throw reply.bug;
      if (!this.failure) this.onOutput(reply.output, reply.task);
    } catch (error) {
      this.fail(error);
    }
    if (this.answered >= this.claimed) this.wake?.();
  }

  /** Fails without waiting for the answers that a dead thread owes. */
  abandon(error: unknown): void {
    this.fail(error);
    this.claimed = 0;
    this.wake?.();
  }

  async settled(): Promise<void> {
    if (this.answered < this.claimed) {
      await new Promise<void>((resolve) => {
        this.wake = resolve;
      });
    }
    if (this.failure) throw this.failure.error;
  }

  fail(error: unknown): void {
    this.failure ??= { error };
    this.claimed = Math.min(this.claimed, Atomics.exchange(this.nextTask, 0, this.tasks));
  }
}

/** Claims and performs tasks until none is left. */
function* performClaimed(
  { nextTask, tasks }: Pick<Request, "nextTask" | "tasks">,
  start: () => Performer<unknown>,
): Generator<{ task: number; output: unknown } | { task: number; bug: unknown }> {
  let performer: Performer<unknown> | undefined;
  let task = Atomics.add(nextTask, 0, 1);
  try {
    for (; task < tasks; task = Atomics.add(nextTask, 0, 1)) {
      performer ??= start();
      yield { task, output: performer.perform(task) };
    }
  } catch (bug) {
    yield { task, bug };
  } finally {
    performer?.close?.();
  }
}

async function performHere(tally: Tally, start: () => Performer<unknown>): Promise<void> {
  let turnStart = Date.now();
  for (const outcome of performClaimed(tally, start)) {
    tally.receive(outcome);
    if (Date.now() - turnStart < TURN_MS) continue;
    await new Promise((resolve) => setImmediate(resolve));
    turnStart = Date.now();
  }
}

/** The whole of a worker file: performs these jobs for the pool that started this thread. */
export async function serve(...jobs: Job<never, unknown>[]): Promise<void> {
  const { parentPort } = await import("node:worker_threads");
  parentPort?.on("message", (request: Request) => {
    const job = jobs.find(({ name }) => name === request.job);
    if (!job) throw new Error(`this worker does not offer the job ${request.job}`);
    for (const outcome of performClaimed(request, () => job.start(request.input as never))) {
      const error = "bug" in outcome ? outcome.bug : undefined;
      const reply = error instanceof ReelError ? { task: outcome.task, refusal: refusalOf(error) } : outcome;
      parentPort.postMessage({ run: request.run, ...reply } satisfies Reply);
    }
  });
}

function refusalOf({ code, rawMessage, hint, exitCode, paths }: ReelError): Refusal {
  return { code, rawMessage, hint, exitCode, paths };
}
