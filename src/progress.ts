import { ReelError } from "./errors.js";

export interface Progress {
  /** What is being done, such as "Updating files". */
  readonly phase: string;
  /** Counters are exact up to 2^53. */
  readonly done: number;
  readonly total: number | undefined;
}

/** How a caller follows and stops long work. */
export interface Monitor {
  readonly onProgress?: (progress: Progress) => void;
  readonly signal?: AbortSignal;
}

/** Reports progress, and throws if the caller has asked to stop. Call it only where stopping is safe. */
export function report(monitor: Monitor | undefined, phase: string, done: number, total?: number): void {
  if (monitor?.signal?.aborted) throw new ReelError("aborted", "stopped on request", { exitCode: 130 });
  monitor?.onProgress?.({ phase, done, total });
}
