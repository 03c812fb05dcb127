// Runs a program's calls: in Unicode, in turn, and each on a fresh view, since git may have worked in between.
import { resolve } from "node:path";
import type { ByteString } from "../bytes.js";
import { realPath } from "../git/disk.js";
import type { Environment } from "../git/environment.js";
import { openRepository, type Repository } from "../git/repository.js";
import { finishInterruptedStep } from "../history/settle.js";
import type { Invocation } from "../history/transact.js";
import { type Monitor, throwIfStopped } from "../progress.js";
import { ReelError, rethrow } from "./error.js";
import type { OpenOptions } from "./options.js";
import type { Call, Session } from "./scope.js";
import { asBytes, asText, bytesOf, textOf } from "./text.js";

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

export function invocationOf(
  [command = "", ...args]: readonly ByteString[],
  { onProgress, signal, dryRun }: Monitor & { readonly dryRun?: boolean },
): Invocation {
  const monitor = { onProgress, signal };
  throwIfStopped(monitor);
  return { command, args, monitor, dryRun };
}

export class ProgramSession implements Session {
  #last: Promise<unknown> = Promise.resolve();
  #isClosed = false;
  #lasting: Repository | undefined;

  constructor(private readonly environment: Environment) {}

  run<Args extends unknown[], Result>(call: Promise<Call<Args, Result>>, ...args: NoInfer<Args>): Promise<Result> {
    if (this.#isClosed) return Promise.reject(closed());
    const given = asBytes(args);
    const perform = async (): Promise<Result> => {
      const repo = openRepository(this.environment);
      try {
        await finishInterruptedStep(repo);
        return asText(await (await call)({ repo, invocation: invocationOf }, ...given));
      } finally {
        repo.close();
      }
    };
    const result = this.#last.then(perform).catch(rethrow);
    this.#last = result.catch(() => undefined);
    return result;
  }

  /** Objects never change, so one view serves until the session is closed. */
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
