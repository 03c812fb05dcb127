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
  readonly onProgress?: ((progress: Progress) => void) | undefined;
  readonly signal?: AbortSignal | undefined;
}

export function throwIfStopped(monitor: Monitor | undefined): void {
  if (monitor?.signal?.aborted) throw new ReelError("aborted", "stopped on request", { exitCode: 130 });
}

/** Reports progress, and throws if the caller has asked to stop. Call it only where stopping is safe. */
export function report(monitor: Monitor | undefined, phase: string, done: number, total?: number): void {
  throwIfStopped(monitor);
  monitor?.onProgress?.({ phase, done, total });
}
