// Runs the library's calls on the engine: in turn, and each on a fresh view, since git may have worked in between.
import { resolve } from "node:path";
import { realPath } from "../git/disk.js";
import type { Environment } from "../git/environment.js";
import { openRepository, type Repository } from "../git/repository.js";
import { finishInterruptedStep } from "../history/settle.js";
import type { Invocation } from "../history/transact.js";
import { type Monitor, throwIfStopped } from "../progress.js";
import { ReelError, rethrow } from "./error.js";
import { asBytes, bytesOf, textOf } from "./text.js";
import type { OpenOptions } from "./types.js";

/** A library has no terminal to open an editor or ask for a password on. */
const UNATTENDED = { GIT_EDITOR: ":", GIT_SEQUENCE_EDITOR: ":", GIT_TERMINAL_PROMPT: "0" };

export function environmentAt(
  directory: string,
  { env = process.env, config = {}, onMessage }: OpenOptions,
): Environment {
  const cwd = realPath(bytesOf(resolve(directory)));
  if (cwd === undefined) throw new ReelError("not-found", `there is no directory '${directory}'`);
  return {
    cwd,
    variables: asBytes({ ...env, ...UNATTENDED }),
    settings: Object.entries(config).map(([name, value]) => bytesOf(`${name}=${value}`)),
    warn: (message) => onMessage?.(textOf(message)),
    onProgramOutput: (output) => onMessage?.(output.toString()),
  };
}

/** `words` are what the log records: the command line that would do the same. */
export function invocationOf(
  [command = "", ...args]: readonly string[],
  { onProgress, signal }: Monitor = {},
): Invocation {
  return { command, args: asBytes(args), monitor: { onProgress, signal } };
}

export class Session {
  #last: Promise<unknown> = Promise.resolve();
  #isClosed = false;
  #lasting: Repository | undefined;

  constructor(private readonly environment: Environment) {}

  run<T>(monitor: Monitor | undefined, action: (repo: Repository) => T | Promise<T>): Promise<T> {
    if (this.#isClosed) return Promise.reject(closed());
    const perform = async (): Promise<T> => {
      throwIfStopped(monitor);
      const repo = openRepository(this.environment);
      try {
        await finishInterruptedStep(repo);
        return await action(repo);
      } finally {
        repo.close();
      }
    };
    const result = this.#last.then(perform).catch(rethrow);
    this.#last = result.catch(() => undefined);
    return result;
  }

  /** Reads objects at once. They never change, so one view serves until the session is closed. */
  read<T>(action: (repo: Repository) => T): T {
    if (this.#isClosed) throw closed();
    try {
      this.#lasting ??= openRepository(this.environment);
      return action(this.#lasting);
    } catch (error) {
      return rethrow(error);
    }
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    await this.#last;
    this.#lasting?.close();
    this.#lasting = undefined;
  }
}

function closed(): ReelError {
  return new ReelError("invalid-argument", "this repository has been closed");
}
