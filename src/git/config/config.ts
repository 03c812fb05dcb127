import { type ByteString, lowerAscii } from "../../bytes.js";
import { ReelError } from "../../errors.js";
import { type DiskPath, readBytes } from "../../system/disk.js";
import { canonicalName } from "./syntax.js";

export type ConfigScope = "system" | "global" | "local" | "worktree" | "command";

export interface ConfigEntry {
  /** In lower case, but for the subsection. */
  readonly name: ByteString;
  /** Null for a key without `=`, which stands for "true". */
  readonly value: ByteString | null;
  readonly scope: ConfigScope;
  /** Undefined for a setting from the command line or the environment. */
  readonly file: DiskPath | undefined;
  /** Set for an `:(optional)` path at which there is no file. */
  readonly isAbsent?: boolean;
}

export const OPTIONAL = /^:\(optional\)/;

const UNITS: Readonly<Record<string, number>> = { k: 2 ** 10, m: 2 ** 20, g: 2 ** 30 };

function parseInteger(value: ByteString): number | undefined {
  const match = /^[ \t]*([+-]?)(0x[0-9a-f]+|0[0-7]*|[1-9][0-9]*)([kmg]?)$/.exec(lowerAscii(value));
  if (!match) return undefined;
  const [, sign, digits = "", unit = ""] = match;
  const size = (/^0[0-7]/.test(digits) ? Number.parseInt(digits, 8) : Number(digits)) * (UNITS[unit] ?? 1);
  if (size > 2 ** 63) return undefined;
  return sign === "-" ? 0 - size : size;
}

/** Reads any of Git's spellings of true and false; undefined for anything else. */
export function parseBoolean(value: ByteString): boolean | undefined {
  if (/^(?:true|yes|on)$/i.test(value)) return true;
  if (/^(?:false|no|off|)$/i.test(value)) return false;
  const number = parseInteger(value);
  return number === undefined ? undefined : number !== 0;
}

/** Expands a leading `~` or `~user`; undefined if that home directory is unknown. */
export function expandHome(path: ByteString, home: DiskPath | undefined): ByteString | undefined {
  const user = /^~([^/]*)/.exec(path)?.[1];
  if (user === undefined) return path;
  const directory = user === "" ? home : homeOf(user);
  return directory === undefined ? undefined : directory + path.slice(user.length + 1);
}

function homeOf(user: ByteString): DiskPath | undefined {
  const accounts = readBytes("/etc/passwd")?.split("\n");
  return accounts?.find((account) => account.startsWith(`${user}:`))?.split(":")[5];
}

function badValue({ name, value, file }: ConfigEntry, kind: string): ReelError {
  const problem = value === null ? "missing value" : `bad ${kind} config value '${value}'`;
  return new ReelError("bad-config", `${problem} for '${name}'${file === undefined ? "" : ` in file ${file}`}`);
}

/** Every setting in force. Names may be given in any case, and the last value wins. */
export class Config {
  private readonly byName = new Map<ByteString, ConfigEntry[]>();

  constructor(
    /** In the order read, weakest first. */
    readonly entries: readonly ConfigEntry[],
    private readonly home?: DiskPath,
  ) {
    for (const entry of entries) {
      const name = entry.name === "core.commentstring" ? "core.commentchar" : entry.name;
      const known = this.byName.get(name);
      if (known) known.push(entry);
      else this.byName.set(name, [entry]);
    }
  }

  get(name: ByteString): ByteString | undefined {
    return this.getAll(name).at(-1);
  }

  getAll(name: ByteString): ByteString[] {
    return this.byName.get(canonicalName(name))?.map((entry) => entry.value ?? "true") ?? [];
  }

  getBoolean(name: ByteString): boolean | undefined {
    return this.getParsed(name, "boolean", (value) => value === null || parseBoolean(value));
  }

  getInteger(name: ByteString): number | undefined {
    return this.getParsed(name, "numeric", (value) => parseInteger(value ?? ""));
  }

  getPath(name: ByteString): ByteString | undefined {
    const entry = this.byName.get(canonicalName(name))?.findLast(({ isAbsent }) => !isAbsent);
    if (!entry) return undefined;
    const path = entry.value === null ? undefined : expandHome(entry.value.replace(OPTIONAL, ""), this.home);
    if (path === undefined) throw badValue(entry, "path");
    return path;
  }

  /** A setting that is a boolean or one of `words`, such as `core.autocrlf`. */
  getBooleanOr<Word extends string>(name: ByteString, ...words: Word[]): boolean | Word | undefined {
    return this.getParsed(
      name,
      "boolean",
      (value) => value === null || (words.find((word) => word === lowerAscii(value)) ?? parseBoolean(value)),
    );
  }

  /** The subsections of `section` that hold a setting, in the order first seen. */
  subsections(section: ByteString): ByteString[] {
    const prefix = `${lowerAscii(section)}.`;
    const names = [...this.byName.keys()].filter(
      (name) => name.startsWith(prefix) && name.includes(".", prefix.length),
    );
    return [...new Set(names.map((name) => name.slice(prefix.length, name.lastIndexOf("."))))];
  }

  private getParsed<T>(
    name: ByteString,
    kind: string,
    parse: (value: ByteString | null) => T | undefined,
  ): T | undefined {
    const entry = this.byName.get(canonicalName(name))?.at(-1);
    if (!entry) return undefined;
    const parsed = parse(entry.value);
    if (parsed === undefined) throw badValue(entry, kind);
    return parsed;
  }
}

/** Whether an environment variable such as `GIT_CONFIG_NOSYSTEM` is set to true. */
export function isSwitchedOn(variables: Readonly<Record<string, ByteString | undefined>>, name: string): boolean {
  const value = variables[name] ?? "";
  const isOn = parseBoolean(value);
  if (isOn === undefined) throw new ReelError("bad-config", `bad boolean environment value '${value}' for '${name}'`);
  return isOn;
}
