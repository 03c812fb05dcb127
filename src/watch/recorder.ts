// The watcher's second thread, which does all the reading and recording, so that the first can answer git at once.
import { Worker } from "node:worker_threads";
import { type ByteString, fromText } from "../bytes.js";
import { type ErrorCode, ReelError } from "../errors.js";
import { catchUp } from "../history/catch-up.js";
import { type History, withHistory } from "../history/history.js";
import { indexStateOf } from "../history/state/index-state.js";
import { isRecordingOperation, isThinningDue, thin } from "../history/versions/thinning.js";
import { Versions } from "../history/versions/versions.js";
import { isWatched } from "../history/watched/channel.js";
import type { GitCommand } from "../history/watched/git-commands.js";
import { lookAt } from "../history/watched/look.js";
import type { Watching } from "../history/watched/recording.js";
import { readSeen } from "../history/watched/seen.js";
import type { Environment } from "../system/environment.js";
import { WorkTree } from "../worktree/work-tree.js";
import { type Address, openAt } from "./place.js";

export interface Task extends Omit<Watching, "prepared"> {
  readonly address: Address;
}

export interface Outcome {
  readonly warnings: readonly ByteString[];
  readonly failure?: { readonly code: ErrorCode | "bug"; readonly message: ByteString };
  /** The git command whose end is still to be recorded. */
  readonly command?: GitCommand | undefined;
}

/** The thread's part. */
export async function record(task: Task, base: Environment): Promise<Outcome> {
  const warnings: ByteString[] = [];
  let command: GitCommand | undefined;
  try {
    const repo = openAt(task.address, { ...base, warn: (message) => warnings.push(message) });
    const versions = new Versions(repo);
    try {
      if (!isWatched(repo)) return { warnings };
      // The files are read before the lock is taken, so that under it only the last moment's changes are.
      const seen = readSeen(repo);
      if (!seen) versions.create();
      const index = repo.readIndex();
      const look = lookAt(new WorkTree(repo, index), indexStateOf(repo.objects, index).tree, versions, {
        earlier: seen?.latest,
        calls: [...(seen?.command?.calls ?? []), ...(task.announced?.calls ?? [])],
      });
      const record = (history: History): Promise<void> => {
        // While the lock was free, `reel expire` may have deleted content that this look found in the store.
        versions.objects.refresh();
        const isWhole = [...look.files].every(
          ([path, file]) => !file || file === seen?.latest.files.get(path) || versions.objects.has(file.oid),
        );
        return catchUp(history, { watching: { ...task, prepared: isWhole ? { look, versions } : undefined } });
      };
      await withHistory(repo, record, { catchUp: false });
      const after = readSeen(repo);
      command = after?.command;
      // Git never waits for thinning.
      if (!task.announced && isThinningDue(versions, task.isShared || isRecordingOperation(after)))
        await withHistory(repo, (history) => thin(history, versions), { catchUp: false });
      return { warnings, command };
    } finally {
      versions.close();
      repo.close();
    }
  } catch (error) {
    if (error instanceof ReelError)
      return { warnings, command, failure: { code: error.code, message: error.rawMessage } };
    return { warnings, command, failure: { code: "bug", message: fromText(`internal error: ${error}`) } };
  }
}

/** The thread's memory only grows, so beyond this size of the process it is replaced when it has nothing to do. */
const RESTART_BYTES = 120 << 20;
const IDLE_MS = 5000;

/** Runs tasks on the thread, one at a time. Those that git waits for go first. */
export class Recorder {
  readonly #queue: { task: Task; isUrgent: boolean; resolve: (outcome: Outcome) => void }[] = [];
  #thread: Worker | undefined;
  #resolve: ((outcome: Outcome) => void) | undefined;
  #idle: NodeJS.Timeout | undefined;

  constructor(private readonly program: URL) {
    this.#start();
  }

  get isIdle(): boolean {
    return this.#resolve === undefined;
  }

  run(task: Task, isUrgent: boolean): Promise<Outcome> {
    return new Promise((resolve) => {
      const place = isUrgent ? this.#queue.findIndex((other) => !other.isUrgent) : -1;
      this.#queue.splice(place < 0 ? this.#queue.length : place, 0, { task, isUrgent, resolve });
      if (this.isIdle) this.#next();
    });
  }

  #start(): Worker {
    const thread = new Worker(this.program, { execArgv: [] });
    const end = (outcome: Outcome): void => {
      this.#resolve?.(outcome);
      this.#next();
    };
    thread.on("message", end).on("error", (error) => {
      this.#thread = undefined;
      end({ warnings: [], failure: { code: "bug", message: fromText(`internal error: ${error.message}`) } });
    });
    this.#thread = thread;
    return thread;
  }

  #next(): void {
    clearTimeout(this.#idle);
    const next = this.#queue.shift();
    this.#resolve = next?.resolve;
    if (next) (this.#thread ?? this.#start()).postMessage(next.task);
    else if (this.#thread && process.memoryUsage.rss() > RESTART_BYTES) {
      this.#idle = setTimeout(() => {
        void this.#thread?.terminate();
        this.#start();
      }, IDLE_MS);
    }
  }
}
