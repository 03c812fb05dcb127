import type { ByteString } from "../bytes.js";
import type { Scope } from "../engine/api/scope.js";
import type { Form, Forms, Spec } from "../spec/command.js";
import type { BareFlagsOf, OptionsOf } from "../spec/options.js";
import type { Arguments, Flags } from "../spec/parse.js";
import type { Environment } from "../system/environment.js";
import type { Ui } from "./ui.js";

/** What a command's print.ts is given. Its repository is opened at first use, and closed when the command ends. */
export interface Context extends Scope {
  readonly environment: Environment;
  readonly ui: Ui;
  /** The arguments as typed. */
  readonly typed: readonly ByteString[];
  /** All commands, by their names. */
  readonly loadSpecs: () => Promise<[string, Spec][]>;
}

/** Returns the exit code, if it is not 0. `options` are for the command's work, and `args` holds all else. */
export type Handler<F extends Form> = (
  context: Context,
  args: Arguments<BareFlagsOf<F["options"]>>,
  options: OptionsOf<F["options"]>,
) => Promise<number | undefined> | Promise<void>;

export interface Command {
  readonly spec: Spec;
  readonly handlers: Readonly<Record<string, Handler<Form<Flags>>>>;
}

/** Gives a spec its handler, or one for each of its subcommands. */
export function implement<F extends Form>(spec: Spec<{ "": F }>, handler: Handler<F>): Command;
export function implement<F extends Forms>(spec: Spec<F>, handlers: { [Name in keyof F]: Handler<F[Name]> }): Command;
export function implement(spec: Spec, handlers: unknown): Command {
  return { spec, handlers: (typeof handlers === "function" ? { "": handlers } : handlers) as Command["handlers"] };
}
