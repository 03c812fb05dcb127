// Runs a program's calls: in Unicode, in turn, and each on a fresh view, since git may have worked in between.
import { resolve } from "node:path";
import { type ByteString, fromBuffer } from "../bytes.js";
import type { OpenOptions } from "../engine/api/options.js";
import { checkSettings } from "../git/config/unhonoured.js";
import { type GitRepo, openGitRepo } from "../git/repository.js";
import { finishInterruptedStep } from "../history/settle.js";
import type { Invocation } from "../history/transact.js";
import { type Monitor, throwIfStopped } from "../progress.js";
import type { Call } from "../spec/command.js";
import { writeOptions } from "../spec/options.js";
import { realPath } from "../system/disk.js";
import type { Environment } from "../system/environment.js";
import { requireFit, requireOptions } from "./arguments.js";
import { ReelError, rethrow } from "./error.js";
import { asBytes, asText, bytesOf, type InText, textOf } from "./text.js";

/** A library has no terminal to open an editor or ask for a password on. */
const UNATTENDED = {
  GIT_EDITOR: ":",
  GIT_SEQUENCE_EDITOR: ":",
  GIT_TERMINAL_PROMPT: "0",
  SSH_ASKPASS_REQUIRE: "force",
};

/**
 * A listener's failure must not leave a call half made. Nor is it waited for: it may make a call of its own, which
 * starts only after this one.
 */
function tell<Heard>(
  listener: ((heard: Heard) => unknown) | undefined,
  heard: Heard,
  failed = (_error: unknown): void => {},
): void {
  (async () => listener?.(heard))().catch(failed);
}

export function environmentAt(
  directory: string,
  { env = process.env, config = {}, onMessage }: OpenOptions,
): Environment {
  const cwd = realPath(bytesOf(resolve(directory)));
  if (cwd === undefined) throw new ReelError("not-found", `there is no directory '${directory}'`);
  return {
    cwd,
    variables: asBytes({ ...env, SSH_ASKPASS: env.SSH_ASKPASS ?? "false", ...UNATTENDED }),
    settings: Object.entries(config).flatMap(([name, value]) =>
      value === undefined ? [] : bytesOf(`${name}=${value}`),
    ),
    warn: (message) => tell(onMessage, textOf(message)),
    onProgramOutput: (output) => tell(onMessage, textOf(fromBuffer(output))),
  };
}

/** A program's arguments as the engine takes them. */
export function argumentsFor<T>({ warn }: Environment, args: T): T {
  const failed = (error: unknown): void => warn(bytesOf(`a listener failed: ${error}`));
  return asBytes(args, (listener) => (heard) => tell(listener, asText(heard), failed));
}

export function invocationOf(
  [command = "", ...args]: readonly ByteString[],
  { onProgress, signal, dryRun }: Monitor & { readonly dryRun?: boolean },
): Invocation {
  const monitor = { onProgress, signal };
  throwIfStopped(monitor);
  return { command, args, monitor, dryRun };
}

export class Session {
  #last: Promise<unknown> = Promise.resolve();
  #isClosed = false;
  #lasting: GitRepo | undefined;

  constructor(private readonly environment: Environment) {}

  async run<Args extends unknown[], Result>(call: Call<Args, Result>, ...args: NoInfer<InText<Args>>): Promise<Result> {
    if (this.#isClosed) throw closed();
    const operands = Object.entries(call.operands ?? {});
    for (const [place, [name, check]] of operands.entries()) requireFit(check, args[place], name);
    if (call.options) requireOptions(call.options, args[operands.length]);
    const given = argumentsFor(this.environment, args) as Args;
    const perform = async (): Promise<Result> => {
      const repo = openGitRepo(this.environment);
      try {
        const options = call.options ? (given[operands.length] as object) : {};
        const words = call.words?.(writeOptions(call.options ?? {}, options), ...given);
        const invocation = invocationOf(words ?? [], options);
        for (const command of words ? ["write", invocation.command] : []) checkSettings(repo, command);
        await finishInterruptedStep(repo);
        return asText(await (await call.load())({ repo, invocation, isUnicode: true }, ...given));
      } finally {
        repo.close();
      }
    };
    const result = this.#last.then(perform).catch(rethrow);
    this.#last = result.catch(() => undefined);
    return result;
  }

  /** Objects never change, so one view serves until the session is closed. */
  read<T>(action: (repo: GitRepo) => T): T {
    if (this.#isClosed) throw closed();
    try {
      this.#lasting ??= openGitRepo(this.environment);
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
