// Runs the user's command in the foreground, as a shell would.

import { isatty } from "node:tty";
import type { ByteString } from "../../../bytes.js";
import { ReelError } from "../../../errors.js";
import { type Child, type Ending, startChild } from "../../../system/children/children.js";
import type { Environment } from "../../../system/environment.js";

const RELAYED: readonly NodeJS.Signals[] = ["SIGTERM", "SIGHUP", "SIGINT", "SIGQUIT", "SIGUSR1", "SIGUSR2"];
const FROM_KEYBOARD: readonly NodeJS.Signals[] = ["SIGINT", "SIGQUIT"];

/** Relays signals to one command. Until `close`, none of them ends reel, which has still to record what the command did. */
export class Foreground {
  #child: Child | undefined;
  readonly #relay = (signal: NodeJS.Signals): void => {
    // The terminal has sent these to the command already.
    if (!FROM_KEYBOARD.includes(signal) || ![0, 1, 2].some(isatty)) this.#child?.kill(signal);
  };

  async run(argv: readonly ByteString[], environment: Environment): Promise<Ending> {
    for (const signal of RELAYED) process.on(signal, this.#relay);
    this.#child = startChild(environment, argv, { sharesInput: true });
    const ending = await this.#child.ended;
    if (!ending.failure) return ending;
    const reason = ending.failure === "ENOENT" ? "command not found" : ending.failure;
    throw new ReelError("not-found", `cannot run '${argv[0]}': ${reason}`, { exitCode: ending.code });
  }

  close(): void {
    for (const signal of RELAYED) process.off(signal, this.#relay);
  }
}
