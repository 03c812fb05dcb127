// Works out what to ask Node for, so that a child gets its words, directory, variables and streams.
import type { IOType } from "node:child_process";
import { type ByteString, fromText, toText } from "../../bytes.js";
import type { DiskPath } from "../disk.js";
import { childVariables, type Environment, settingsVariable } from "../environment.js";
import { commandWord } from "../shell-quote.js";
import { execPathVariables, programsNamed, USUAL_PATH } from "./installed.js";
import { pipeScript } from "./pipe-script.js";

/** A stream that is not captured is shown: through `onProgramOutput` if there is one, else on this process's own. */
export interface ChildOptions {
  readonly cwd?: DiskPath;
  /** On top of the environment's; undefined removes one. */
  readonly variables?: Environment["variables"];
  /** Given no input, the child reads this process's, unless its output goes to `onProgramOutput`. */
  readonly sharesInput?: boolean;
  /** "errors" sends it to standard error. */
  readonly output?: "capture" | "errors" | undefined;
}

interface Invocation {
  readonly words: readonly string[];
  readonly cwd: string;
  readonly env: NodeJS.ProcessEnv;
}

/** Node passes only UTF-8 to a child, so a shell spells out any word, directory or variable that holds other bytes. */
export function invocationOf(environment: Environment, argv: readonly ByteString[], options: ChildOptions): Invocation {
  const { cwd = environment.cwd } = options;
  const added = {
    ...execPathVariables(environment),
    GIT_CONFIG_PARAMETERS: settingsVariable(environment),
    ...options.variables,
  };
  const env = childVariables(environment, added);
  const isText = (word: ByteString): boolean => fromText(toText(word)) === word;
  const exports = Object.entries(added).flatMap(([name, value = ""]) =>
    isText(value) ? [] : [`export ${name}=${commandWord(value)}`],
  );
  if (exports.length === 0 && [cwd, ...argv].every(isText)) return { words: argv.map(toText), cwd: toText(cwd), env };
  const steps = [...exports, `cd ${commandWord(cwd)}`, `exec ${argv.map(commandWord).join(" ")}`];
  return { words: ["/bin/sh", "-c", steps.join(" && ")], cwd: "/", env };
}

interface Launch {
  readonly program: string;
  readonly args: string[];
  readonly settings: Omit<Invocation, "words"> & { stdio: (IOType | number)[] };
  /** Whether the process is the shell of `pipeScript`, with the program inside it. */
  readonly isWrapped: boolean;
}

export function launchOf(
  environment: Environment,
  argv: readonly ByteString[],
  options: ChildOptions,
  wishes: { pipesInput: boolean; capturesErrors: boolean; isConcurrent: boolean },
): Launch {
  const { words, cwd, env } = invocationOf(environment, argv, options);
  const isRelayed = environment.onProgramOutput !== undefined;
  const pipesOutput = options.output === "capture";
  const pipesErrors = wishes.capturesErrors || isRelayed;
  const joinsOutput = options.output === "errors" || (isRelayed && !pipesOutput);
  const stdio: (IOType | number)[] = [
    wishes.pipesInput ? "pipe" : options.sharesInput && !isRelayed ? "inherit" : "ignore",
    pipesOutput ? "pipe" : !joinsOutput ? "inherit" : pipesErrors ? "ignore" : 2,
    pipesErrors ? "pipe" : "inherit",
  ];
  const [program = "", ...args] = words;
  // A program that is not there is left for Node to report: through the shell it would look like one that failed.
  if (
    !stdio.includes("pipe") ||
    programsNamed(fromText(program), fromText(cwd), fromText(env.PATH ?? USUAL_PATH)).next().done
  )
    return { program, args, settings: { cwd, env, stdio }, isWrapped: false };
  const script = pipeScript({ ...wishes, pipesOutput, pipesErrors, joinsOutput });
  const settings: Launch["settings"] = { cwd, env, stdio: [...stdio, "pipe"] };
  return { program: "/bin/sh", args: ["-c", script, "sh", ...words], settings, isWrapped: true };
}
