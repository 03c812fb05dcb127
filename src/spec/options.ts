// The kinds of option. Each knows its flags, how to read them, how to write them again, and what a program may pass.
import type { ByteString } from "../bytes.js";
import { flagNamed } from "../engine/api/arguments.js";
import * as is from "../validate.js";
import type { Arguments, Flag, Flags } from "./parse.js";

/** Something that a command's work takes, from the command line and from programs alike. `name` is its key in the spec. */
export interface Option<Value> {
  readonly flags: (name: string) => Flags;
  readonly read: (args: Arguments<string>, name: string) => Value | undefined;
  readonly write: (value: Value, name: string) => ByteString[];
  readonly check: is.Check;
}

/** Options, under their names in the library; and bare flags, which only the command line has, under their own. */
// biome-ignore lint/suspicious/noExplicitAny: an option both gives and takes its value, so no other type fits them all.
export type Table = Readonly<Record<string, Option<any> | Flag>>;

export type OptionsOf<T> = {
  readonly [Name in keyof T as T[Name] extends { check: is.Check } ? Name : never]?: T[Name] extends Option<infer Value>
    ? Value
    : never;
};

export type BareFlagsOf<T> = { [Name in keyof T]: T[Name] extends { check: is.Check } ? never : Name }[keyof T] &
  string;

/** `long` is for a flag that is not named after its option: `ignoreRemoval` is `--ignore-removal` by itself. */
type Spelt = Flag & { readonly long?: string };

function longOf(name: string, { long }: Spelt): string {
  return long ?? flagNamed(name);
}

function spell(name: string, flag: Spelt, value: string | number | boolean): ByteString[] {
  const long = longOf(name, flag);
  if (value === false) return flag.shortOnly || flag.negation || /^(?:no-|dry-run$)/.test(long) ? [] : [`--no-${long}`];
  if (flag.shortOnly) return value === true ? [`-${flag.short}`] : [`-${flag.short}`, `${value}`];
  return [value === true ? `--${long}` : `--${long}=${value}`];
}

function single<Value extends string | number | boolean>(
  flag: Spelt,
  check: is.Check,
  read: (args: Arguments<string>, long: string) => Value | undefined,
): Option<Value> {
  return {
    flags: (name) => ({ [longOf(name, flag)]: flag }),
    read: (args, name) => read(args, longOf(name, flag)),
    write: (value, name) => spell(name, flag, value),
    check,
  };
}

export function toggle(flag: Spelt): Option<boolean> {
  return single(flag, is.boolean, (args, long) => args.flag(long));
}

export function text(flag: Spelt, check = is.word): Option<string> {
  return single(flag, check, (args, long) => args.value(long));
}

export function count(flag: Spelt): Option<number> {
  return single(flag, is.wholeNumber, (args, long) => args.integer(long));
}

/** A flag that may be given several times. */
export function list(flag: Spelt): Option<readonly string[]> {
  return {
    flags: (name) => ({ [longOf(name, flag)]: flag }),
    read: (args, name) => args.values(longOf(name, flag)),
    write: (values, name) => values.flatMap((value) => spell(name, flag, value)),
    check: is.listOf(is.word),
  };
}

/** A flag for each value, of which the last counts. A value with null has none: it is what no flag gives. */
export function choice<Value extends string>(choices: Readonly<Record<Value, Spelt | null>>): Option<Value> {
  const spelt = (Object.entries(choices) as [Value, Spelt | null][]).flatMap(([value, flag]) =>
    flag ? [{ value, flag, long: longOf(value, flag) }] : [],
  );
  return {
    flags: () => Object.fromEntries(spelt.map(({ long, flag }) => [long, flag])),
    read: (args) => spelt.find(({ long }) => long === args.last(...spelt.map((each) => each.long)))?.value,
    write: (value) => spelt.flatMap((each) => (each.value === value ? spell(value, each.flag, true) : [])),
    check: is.oneOf(...Object.keys(choices)),
  };
}

/** For flags that fit none of the other kinds. */
export function custom<Value>(flags: Flags, rest: Omit<Option<Value>, "flags">): Option<Value> {
  return { flags: () => flags, ...rest };
}

/** An option that no flag is read for: a listener, or what print.ts works out from the words. */
export function flagless<Value>(check: is.Check, write: Option<Value>["write"] = () => []): Option<Value> {
  return custom<Value>({}, { read: () => undefined, write, check });
}

// biome-ignore lint/suspicious/noExplicitAny: as for Table.
export function optionsIn(table: Table): [string, Option<any>][] {
  return Object.entries(table).flatMap(([name, entry]) => ("check" in entry ? [[name, entry]] : []));
}

/** The parser's table. */
export function flagsIn(table: Table): Flags {
  return Object.assign(
    {},
    ...Object.entries(table).map(([name, entry]) => ("check" in entry ? entry.flags(name) : { [name]: entry })),
  );
}

export function readOptions<T extends Table>(table: T, args: Arguments<string>): OptionsOf<T> {
  const values = optionsIn(table).map(([name, option]) => [name, option.read(args, name)]);
  return Object.fromEntries(values.filter(([, value]) => value !== undefined));
}

/** The flags that would give these options, in the order in which the program gave them. */
export function writeOptions(table: Table, values: object): ByteString[] {
  const options = new Map(optionsIn(table));
  return Object.entries(values).flatMap(([name, value]) =>
    value === undefined ? [] : (options.get(name)?.write(value, name) ?? []),
  );
}
