// The log records a call as the command line that would do the same.
import { type ByteString, fromBuffer } from "../bytes.js";
import type { Message } from "../engine/api/options.js";
import { ReelError } from "../errors.js";

/** For options that are not named after their flag: the flag, or how to write a value, or null for an operand. */
export type Spellings<Options> = {
  readonly [Name in keyof Options]?: string | ((value: NonNullable<Options[Name]>) => ByteString[]) | null;
};

const NOT_FLAGS = ["signal", "onProgress", "onNotice", "terminal", "dryRun"];

function flagNamed(option: string): string {
  return `--${option.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

function write(flag: string, value: unknown): ByteString[] {
  if (Array.isArray(value)) return value.flatMap((item) => write(flag, item));
  if (value === false) return /^--(?!no-)/.test(flag) ? [`--no-${flag.slice(2)}`] : [];
  return [value === true ? flag : `${flag}=${value}`];
}

export function flagsOf<Options extends object>(options: Options, spellings: Spellings<Options> = {}): ByteString[] {
  return Object.entries(options).flatMap(([name, value]) => {
    const spelling = spellings[name as keyof Options];
    if (value === undefined || value === null || spelling === null || NOT_FLAGS.includes(name)) return [];
    return typeof spelling === "function" ? spelling(value) : write(spelling ?? flagNamed(name), value);
  });
}

/** Puts `--` before paths only if one could be taken for a flag. */
export function operandsOf(paths: readonly ByteString[]): readonly ByteString[] {
  return paths.some((path) => path.startsWith("-")) ? ["--", ...paths] : paths;
}

/** For commands in which a path could be taken for a revision or a subcommand. */
export function afterDashes(paths: readonly ByteString[]): ByteString[] {
  return paths.length > 0 ? ["--", ...paths] : [];
}

/** Text ends its last line, as after `-m`. Bytes are taken as they are, as from a file. */
export function messageText(message: Message | undefined): ByteString | undefined {
  return typeof message === "string" ? message.replace(/[^\n]$/, "$&\n") : message && fromBuffer(message);
}

export function messageFlag(message: Message | undefined): ByteString[] {
  return message === undefined ? [] : ["-m", typeof message === "string" ? message : fromBuffer(message)];
}

/** Refuses more than one of these options, each of which is named after its flag. */
export function refuseTogether<Options>(options: Options, ...names: (keyof Options & string)[]): void {
  const [first, second] = names.filter((name) => options[name] !== undefined && options[name] !== false).map(flagNamed);
  if (second) throw new ReelError("invalid-argument", `options '${first}' and '${second}' cannot be used together`);
}

/** On a command line the first operand is the remote, so refspecs cannot go without it. */
export function remoteAnd(remote: ByteString | null | undefined, refspecs: readonly ByteString[] = []): ByteString[] {
  if (typeof remote === "string") return [remote, ...refspecs];
  if (refspecs.length > 0) throw new ReelError("invalid-argument", "refspecs need the remote to be named");
  return [];
}
