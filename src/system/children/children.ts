// The one place that starts the user's programs. They get what Git would give them: real pipes, and its exec path.
import type { ChildProcess } from "node:child_process";
import { createRequire } from "node:module";
import type { Readable, Writable } from "node:stream";
import type { ByteString } from "../../bytes.js";
import { systemCode } from "../../errors.js";
import type { Environment } from "../environment.js";
import { type ChildOptions, invocationOf, launchOf } from "./launch.js";
import { readReport } from "./pipe-script.js";

export interface Ending {
  /** As a shell reports it: 128 plus the number after a signal, 127 or 126 if the program could not be run. */
  readonly code: number;
  readonly signal?: NodeJS.Signals | undefined;
  /** Why the program could not be run, or its streams not be served, such as `ENOENT`. Its output then counts for nothing. */
  readonly failure?: string;
}

export interface Child {
  readonly input: Writable | null;
  readonly output: Readable | null;
  /** Never rejects. Captured output may still be on its way. */
  readonly ended: Promise<Ending>;
  kill(signal?: NodeJS.Signals): void;
}

const NOTHING: Buffer = Buffer.alloc(0);
/** How long to wait for the last of a program's errors. A daemon that it started may never close the stream. */
const LAST_WORDS_MS = 250;

// Loaded on first use: most commands start no program.
const childProcesses = (): typeof import("node:child_process") => createRequire(import.meta.url)("node:child_process");
const signalNumbers = (): Record<NodeJS.Signals, number> => createRequire(import.meta.url)("node:os").constants.signals;

/** The words that run a command line from the settings, with `args` added to it. */
export function shellCommand(command: ByteString, args: readonly ByteString[] = []): ByteString[] {
  return args.length > 0 ? ["/bin/sh", "-c", `${command} "$@"`, command, ...args] : ["/bin/sh", "-c", command];
}

/** Runs a program to its end. */
export function runChild(
  environment: Environment,
  argv: readonly ByteString[],
  options: ChildOptions & { readonly input?: Buffer | undefined; readonly errors?: "capture" } = {},
): Ending & { readonly output: Buffer; readonly errors: Buffer } {
  const { input, errors } = options;
  const wishes = { pipesInput: input !== undefined, capturesErrors: errors === "capture", isConcurrent: false };
  const { program, args, settings, isWrapped } = launchOf(environment, argv, options, wishes);
  const result = childProcesses().spawnSync(program, args, { ...settings, input, maxBuffer: Infinity });
  if (!errors && result.stderr?.length) environment.onProgramOutput?.(result.stderr);
  // A program need not read all its input.
  const ending =
    result.error && systemCode(result.error) !== "EPIPE"
      ? failedWith(result.error)
      : isWrapped && !result.signal
        ? reportedEnding(String(result.output[3]))
        : endingOf(result.status, result.signal);
  return { ...ending, output: result.stdout ?? NOTHING, errors: result.stderr ?? NOTHING };
}

/** Starts a program to talk to while it runs. `signal` stops it. */
export function startChild(
  environment: Environment,
  argv: readonly ByteString[],
  options: ChildOptions & { readonly input?: "pipe"; readonly signal?: AbortSignal | undefined } = {},
): Child {
  const wishes = { pipesInput: options.input === "pipe", capturesErrors: false, isConcurrent: true };
  const { program, args, settings, isWrapped } = launchOf(environment, argv, options, wishes);
  const child = childProcesses().spawn(program, args, settings);
  return attend(environment, child, isWrapped ? followWrapped(child) : follow(child), options.signal);
}

/** Serves the streams of a program that has been started, and releases them when it has ended. */
export function attend(
  environment: Environment,
  { stdin, stdout, stderr }: Pick<ChildProcess, "stdin" | "stdout" | "stderr">,
  { ended, kill }: Pick<Child, "ended" | "kill">,
  signal: AbortSignal | undefined,
): Child {
  // If the program stops reading, its output or status tells why.
  stdin?.on("error", () => {});
  stderr?.on("data", (data: Buffer) => environment.onProgramOutput?.(data));
  const stop = (): void => {
    kill("SIGTERM");
    stdout?.destroy();
  };
  if (signal?.aborted) stop();
  signal?.addEventListener("abort", stop);
  stdout?.on("close", () => ended.then(() => signal?.removeEventListener("abort", stop)));
  const release = async (): Promise<void> => {
    stdin?.destroy();
    if (!stderr || stderr.closed) return;
    const timer = setTimeout(() => stderr.destroy(), LAST_WORDS_MS);
    await new Promise((resolve) => stderr.on("close", resolve));
    clearTimeout(timer);
  };
  return { input: stdin, output: stdout, ended: ended.finally(release), kill };
}

/** Starts a program on files or pipes that the caller has opened. */
export function startChildOn(
  environment: Environment,
  argv: readonly ByteString[],
  options: Pick<ChildOptions, "cwd" | "variables">,
  descriptors: readonly [input: number, output: number, errors: number],
): Pick<Child, "ended" | "kill"> & { unref(): void } {
  const { words, cwd, env } = invocationOf(environment, argv, options);
  const [program = "", ...args] = words;
  const child = childProcesses().spawn(program, args, { cwd, env, stdio: [...descriptors] });
  return { ...follow(child), unref: () => child.unref() };
}

/** Leaves Ctrl-C and Ctrl-\ to the child that has the terminal, until the returned function is called. */
export function ignoreKeyboardSignals(): () => void {
  const ignore = (): void => {};
  process.on("SIGINT", ignore).on("SIGQUIT", ignore);
  return () => process.off("SIGINT", ignore).off("SIGQUIT", ignore);
}

function follow(child: ChildProcess): Pick<Child, "ended" | "kill"> {
  const ended = new Promise<Ending>((resolve) => {
    child.on("exit", (status, signal) => resolve(endingOf(status, signal)));
    child.on("error", (error) => resolve(failedWith(error)));
  });
  return { ended, kill: (signal) => child.kill(signal) };
}

function followWrapped(shell: ChildProcess): Pick<Child, "ended" | "kill"> {
  const channel = shell.stdio?.[3];
  let report = "";
  // A signal waits here until the program's id is known.
  const signals: NodeJS.Signals[] = [];
  const deliver = (): void => {
    const { pid, status } = readReport(report);
    if (pid === undefined || status !== undefined) return;
    try {
      for (const signal of signals.splice(0)) process.kill(pid, signal);
    } catch (error) {
      if (systemCode(error) !== "ESRCH") throw error;
    }
  };
  const ended = new Promise<Ending>((resolve) => {
    shell.on("error", (error) => resolve(failedWith(error)));
    channel?.on("close", () => resolve(reportedEnding(report)));
    channel?.on("data", (data: Buffer) => {
      report += data;
      deliver();
      if (readReport(report).status === undefined) return;
      // The shell stays for as long as anything holds the program's output.
      shell.unref();
      channel.destroy();
    });
  });
  const kill = (signal: NodeJS.Signals = "SIGTERM"): void => {
    signals.push(signal);
    deliver();
  };
  return { ended, kill };
}

function endingOf(status: number | null, signal: NodeJS.Signals | null): Ending {
  return signal ? { code: 128 + signalNumbers()[signal], signal } : { code: status ?? 128 };
}

function reportedEnding(report: string): Ending {
  const { status, isLost } = readReport(report);
  if (status === undefined || isLost) return { code: 126, failure: "its pipes through sh and cat broke" };
  const numbers = status > 128 ? signalNumbers() : {};
  const signal = Object.entries(numbers).find(([, number]) => number === status - 128)?.[0];
  return { code: status, signal: signal as NodeJS.Signals | undefined };
}

function failedWith(error: Error): Ending {
  const failure = systemCode(error) ?? error.message;
  return { code: failure === "ENOENT" ? 127 : 126, failure };
}
