// Runs the user's command in the foreground, as a shell would.

import { type ChildProcess, spawn } from "node:child_process";
import { constants } from "node:os";
import { isatty } from "node:tty";
import { type ByteString, toText } from "../bytes.js";
import { ReelError, systemCode } from "../errors.js";
import { settingsVariable } from "../git/config/load.js";
import { childVariables, type Environment } from "../git/environment.js";
import { spawnable } from "../git/shell-quote.js";

interface Ending {
  /** As a shell reports it: 128 plus the number, after a signal. */
  readonly code: number;
  readonly signal: NodeJS.Signals | null;
}

const RELAYED: readonly NodeJS.Signals[] = ["SIGTERM", "SIGHUP", "SIGINT", "SIGQUIT", "SIGUSR1", "SIGUSR2"];
const FROM_KEYBOARD: readonly NodeJS.Signals[] = ["SIGINT", "SIGQUIT"];

/** Relays signals to one command. Until `close`, none of them ends reel, which has still to record what the command did. */
export class Foreground {
  #child: ChildProcess | undefined;
  readonly #relay = (signal: NodeJS.Signals): void => {
    // The terminal has sent these to the command already.
    if (!FROM_KEYBOARD.includes(signal) || ![0, 1, 2].some(isatty)) this.#child?.kill(signal);
  };

  run(argv: readonly ByteString[], environment: Environment): Promise<Ending> {
    const { cwd, onProgramOutput } = environment;
    const [program, args] = spawnable(argv);
    for (const signal of RELAYED) process.on(signal, this.#relay);
    const child = spawn(program, args, {
      cwd: toText(cwd),
      env: childVariables(environment, { GIT_CONFIG_PARAMETERS: settingsVariable(environment) }),
      stdio: onProgramOutput ? ["ignore", "pipe", "pipe"] : "inherit",
    });
    this.#child = child;
    for (const stream of [child.stdout, child.stderr]) stream?.on("data", (data: Buffer) => onProgramOutput?.(data));
    return new Promise((resolve, reject) => {
      child.on("close", (code, signal) =>
        resolve({ code: signal ? 128 + constants.signals[signal] : (code ?? 0), signal }),
      );
      child.on("error", (error) => {
        const isMissing = systemCode(error) === "ENOENT";
        reject(
          new ReelError(
            "not-found",
            `cannot run '${argv[0]}': ${isMissing ? "command not found" : systemCode(error)}`,
            { exitCode: isMissing ? 127 : 126 },
          ),
        );
      });
    });
  }

  close(): void {
    for (const signal of RELAYED) process.off(signal, this.#relay);
  }
}
