// The way into the log: lock, load (and recover), catch up. To change the repository, use transact.ts.
import type { GitRepo } from "../git/repository.js";
import { type CatchUpOptions, catchUp } from "./catch-up.js";
import { loadHistory } from "./load.js";
import { History } from "./locked-history.js";

export type { History };

export interface HistoryOptions extends CatchUpOptions {
  /** Set to false to leave changes by other programs unrecorded. */
  readonly catchUp?: boolean;
}

/** Runs `action` under reel's lock, with the log and the disk in agreement. */
export async function withHistory<T>(
  repo: GitRepo,
  action: (history: History) => T | Promise<T>,
  options: HistoryOptions = {},
): Promise<T> {
  const history = await History.lock(repo);
  try {
    await loadHistory(history);
    if (options.catchUp !== false) await catchUp(history, options);
    return await action(history);
  } finally {
    await history.close();
  }
}
