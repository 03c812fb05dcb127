import type { ByteString } from "../bytes.js";
import type { GitRepo } from "../git/repository.js";
import type { Invocation } from "../history/transact.js";
import type { Repository as Library } from "../library/repository.js";
import type { Arguments, OptionSpecs } from "../spec/parse.js";
import type { Environment } from "../system/environment.js";
import type { Ui } from "./ui.js";

export interface Context {
  readonly environment: Environment;
  readonly ui: Ui;
  /** The public library, here in bytes. A change that it offers is made through it. */
  readonly library: Library;
  /** For reading, and for the upkeep that the library lacks. Opened at first use, and closed when the command ends. */
  readonly repo: GitRepo;
  /** The arguments as typed. */
  readonly typed: readonly ByteString[];
  /** What the log records about this command. Asking for it fails where a setting forbids every change. */
  readonly invocation: Invocation;
}

export interface Command<Name extends string = string> {
  /** The forms of the command, each without the leading "reel". */
  readonly usage: readonly string[];
  readonly example: string;
  readonly options: OptionSpecs<Name>;
  /** Set for a command that needs no repository, or works in one that has lost HEAD or its refs. */
  readonly repository?: "optional" | "even-if-broken";
  /** Set where everything from the first operand on belongs to another program. */
  readonly stopsAtOperand?: true;
  /** Returns the exit code, if it is not 0. */
  run(context: Context, args: Arguments<Name>): Promise<number | undefined> | Promise<void>;
}

/** Ties the option names that `run` may ask for to those in the table. */
export function defineCommand<Name extends string>(command: Command<Name>): Command<Name> {
  return command;
}
