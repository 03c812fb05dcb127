// Checks a long log's objects on another thread, while this one folds the records. It tells only whether all are there
// and sound. If not, the check is made again record by record, which knows what may be absent and whom to blame.
import type { Worker } from "node:worker_threads";
import { ReelError } from "../../errors.js";
import type { Oid } from "../../git/objects/object.js";
import type { StoreOptions } from "../../git/objects/store.js";
import type { GitRepo } from "../../git/repository.js";
import type { StepRecord } from "../../history/log/records.js";
import { startLoneWorker } from "../../kernels/workers.js";
import type { DiskPath } from "../../system/disk.js";
import { objectsNeededBy, type RecordCheck } from "./needs.js";

const BATCH_SIZE = 2000;
/** Events mostly name the objects that the events just before them did, so remembering a few avoids most repeats. */
const LOOK_BACK = 4;
/** Bounds the memory of what waits for the other thread. */
const MAX_WAITING_BATCHES = 50;

export interface Place {
  readonly directory: DiskPath;
  readonly options: StoreOptions;
  readonly shallow: ReadonlySet<Oid>;
}

export class BackgroundCheck implements RecordCheck {
  #batch: Oid[] = [];
  #waiting = 0;
  #hasFailed = false;
  #wake: (() => void) | undefined;

  /** Undefined where there is no core for it, or where objects may well be absent. */
  static start({ objects: { directory, options }, shallow }: GitRepo): BackgroundCheck | undefined {
    const worker = options.isPartialClone
      ? undefined
      : startLoneWorker("audit", { directory, options, shallow } satisfies Place);
    return worker && new BackgroundCheck(worker);
  }

  private constructor(private readonly worker: Worker) {
    worker.on("message", () => {
      this.#waiting--;
      this.#wake?.();
    });
    worker.on("exit", () => {
      this.#hasFailed = true;
      this.#wake?.();
    });
    worker.ref();
  }

  check({ events }: StepRecord): boolean {
    if (this.#hasFailed || this.#waiting > MAX_WAITING_BATCHES) return false;
    for (const event of events) {
      this.#hasFailed ||= event.type === "ContentExpired" && event.substitutes !== null;
      for (const oid of objectsNeededBy(event)) if (!this.#batch.includes(oid, -LOOK_BACK)) this.#batch.push(oid);
    }
    if (this.#batch.length >= BATCH_SIZE) this.#send();
    return true;
  }

  async catchUp(): Promise<void> {
    if (!(await this.#isSoundWith(MAX_WAITING_BATCHES)))
      throw new ReelError("missing-object", "an object that the log names is missing or damaged");
  }

  /** Whether every object so far is there and sound. */
  isSound(): Promise<boolean> {
    this.#send();
    return this.#isSoundWith(0);
  }

  async close(): Promise<void> {
    await this.worker.terminate();
  }

  #send(): void {
    this.worker.postMessage(this.#batch);
    this.#batch = [];
    this.#waiting++;
  }

  async #isSoundWith(batchesLeft: number): Promise<boolean> {
    while (!this.#hasFailed && this.#waiting > batchesLeft) {
      await new Promise<void>((resolve) => {
        this.#wake = resolve;
      });
    }
    return !this.#hasFailed;
  }
}
