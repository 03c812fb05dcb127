import { type ByteString, toText } from "../bytes.js";
import type { DiskPath } from "./disk.js";
import { shellQuote } from "./shell-quote.js";

/** The surroundings of one command. The engine reads these, never `process`, so that callers can differ. */
export interface Environment {
  readonly cwd: DiskPath;
  readonly variables: Readonly<Record<string, ByteString | undefined>>;
  /** Settings from `-c`, each `name=value` or a bare `name`. */
  readonly settings: readonly ByteString[];
  /** Hears what deserves a mention but stops nothing. */
  readonly warn: (message: ByteString) => void;
  /** Receives what hooks and other programs print. Without it they share this process's standard streams. */
  readonly onProgramOutput?: (output: Buffer) => void;
  /** Gives a shell script that asks the user and prints the answer. Only a front end with a user supplies it. */
  readonly promptScript?: (prompt: ByteString, isSecret: boolean) => ByteString;
}

/** The same surroundings in another repository's directory, without the variables that locate this one. */
export function movedTo(environment: Environment, cwd: DiskPath): Environment {
  const located = { GIT_DIR: undefined, GIT_WORK_TREE: undefined, GIT_INDEX_FILE: undefined };
  return { ...environment, cwd, variables: { ...environment.variables, ...located } };
}

/** The variables for a child process, with `extra` on top; undefined removes one. */
export function childVariables(environment: Environment, extra: Environment["variables"] = {}): NodeJS.ProcessEnv {
  const variables: NodeJS.ProcessEnv = {};
  for (const [name, value] of Object.entries({ ...environment.variables, ...extra })) {
    if (value !== undefined) variables[name] = toText(value);
  }
  return variables;
}

export type Setting = readonly [name: ByteString, value: ByteString | null];

/** The value of `GIT_CONFIG_PARAMETERS` that passes `-c` settings on to a child process; undefined if none. */
export function settingsVariable({ variables, settings }: Environment): ByteString | undefined {
  const own = settings
    .map(splitSetting)
    .map(([name, value]) => `${shellQuote(name)}=${value === null ? "" : shellQuote(value)}`);
  return [variables.GIT_CONFIG_PARAMETERS, ...own].filter(Boolean).join(" ") || undefined;
}

export function splitSetting(setting: ByteString): Setting {
  const equals = setting.indexOf("=");
  return equals < 0 ? [setting, null] : [setting.slice(0, equals), setting.slice(equals + 1)];
}
