// What a command's spec.ts declares. The parser, help, completions, the reference and the library all work from it.
import type { ByteString } from "../bytes.js";
import type { Scope } from "../engine/api/scope.js";
import type { Monitor } from "../progress.js";
import { type Check, listener, such } from "../validate.js";
import { flagless, flagsIn, type Option, type Table } from "./options.js";
import type { Flags } from "./parse.js";

/** A command, or one subcommand. */
export interface Form<T extends Table = Table> {
  /** Each without the leading "reel". */
  readonly usage: readonly string[];
  readonly options: T;
  /** The most operands that it takes, if there is a limit. */
  readonly maxOperands?: number;
}

interface About {
  readonly summary: string;
  readonly example: string;
  /** Set for a command that needs no repository, or works in one that has lost HEAD or its refs. */
  readonly repository?: "optional" | "even-if-broken";
  /** Set where everything from the first operand on belongs to another program. */
  readonly stopsAtOperand?: true;
}

/** Forms by the name of their subcommand. The one named "" is for when none is given. */
export type Forms = Readonly<Record<string, Form>>;

export interface Spec<F extends Forms = Forms> extends About {
  readonly forms: F;
}

export function defineCommand<const T extends Table>({
  usage,
  options,
  maxOperands,
  ...about
}: About & Form<T>): Spec<{ "": Form<T> }> {
  return { ...about, forms: { "": { usage, options, maxOperands } } };
}

export function defineSubcommands<const F extends Forms>(spec: Spec<F>): Spec<F> {
  return spec;
}

export const HELP: Flags = { help: { short: "h", help: "show the options and an example" } };

/** The flags of all a command's forms. Where two have the same, the first describes it. */
export function allFlags({ forms }: Spec): Flags {
  const tables = Object.values(forms).map(({ options }) => flagsIn(options));
  return Object.assign({}, ...tables, ...tables.toReversed());
}

/** Holds a table to a public type: it needs an option of the right kind for each field, and may have no other. */
type Matching<T, Options> = {
  readonly [Name in Exclude<keyof Options, "terminal">]-?: Option<Exclude<Options[Name], undefined>>;
} & { readonly [Name in keyof T as T[Name] extends { check: Check } ? Exclude<Name, keyof Options> : never]: never };

type Last<Args> = Args extends readonly [...unknown[], infer Options] ? Options : never;

/** A method of the library. Its arguments are the operands, then the options if it has any. */
export interface Call<Args extends unknown[], Result, T = Table> {
  /** In their order, under the names that errors use. */
  readonly operands?: Readonly<Record<string, Check>>;
  readonly options?: T;
  /** For a call that changes something: the command line that the log records, given the flags for its options. */
  readonly words?: (flags: ByteString[], ...args: Args) => readonly ByteString[];
  /** The work is loaded only when it is first done. */
  readonly load: () => Promise<(scope: Scope, ...args: Args) => Result | Promise<Result>>;
}

export function defineCall<Args extends unknown[], Result, T extends Table>(
  call: Call<Args, Result, T & NoInfer<Matching<T, Last<Args>>>>,
): Call<Args, Result> {
  return call;
}

export const MONITOR = {
  onProgress: flagless<NonNullable<Monitor["onProgress"]>>(listener),
  signal: flagless<NonNullable<Monitor["signal"]>>(
    such("an AbortSignal", (value) => typeof (value as AbortSignal | null)?.aborted === "boolean"),
  ),
};
