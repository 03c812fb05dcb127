// Runs the user's hooks and editor. They may call reel or git, so no lock may be held meanwhile.

import { createRequire } from "node:module";
import { posix } from "node:path";
import { type ByteString, toBuffer, toText } from "../bytes.js";
import { ReelError, systemCode } from "../errors.js";
import { settingsVariable } from "./config/load.js";
import { type DiskPath, isAccessible, stat } from "./disk.js";
import { childVariables, type Environment } from "./environment.js";
import type { Repository } from "./repository.js";
import { spawnable } from "./shell-quote.js";

export interface ProgramOptions {
  readonly variables?: Environment["variables"];
  readonly input?: ByteString;
  /** Where to run it, if not at the top of the work tree. */
  readonly cwd?: DiskPath;
  /** An editor gets the terminal. A hook gets no input, and what it prints goes to standard error. */
  readonly isInteractive?: boolean;
}

/** Loaded on first use: most commands start no program. */
export function childProcesses(): typeof import("node:child_process") {
  return createRequire(import.meta.url)("node:child_process");
}

/** The directory and variables that Git gives the programs it starts. */
export function surroundingsFor(
  repo: Repository,
  options: ProgramOptions = {},
): { cwd: string; env: NodeJS.ProcessEnv } {
  const { environment, workTree, gitDir, prefix } = repo;
  const isLocated = environment.variables.GIT_DIR || environment.variables.GIT_WORK_TREE || workTree === undefined;
  return {
    cwd: toText(options.cwd ?? workTree ?? gitDir),
    env: childVariables(environment, {
      ...(isLocated && { GIT_DIR: gitDir, GIT_WORK_TREE: workTree }),
      GIT_PREFIX: prefix && `${prefix}/`,
      GIT_CONFIG_PARAMETERS: settingsVariable(environment),
      ...options.variables,
    }),
  };
}

/** Runs a program at the top of the work tree, and returns its exit code. */
export async function runProgram(
  repo: Repository,
  argv: readonly ByteString[],
  options: ProgramOptions = {},
): Promise<number> {
  const { onProgramOutput } = repo.environment;
  const [program, args] = spawnable(argv);
  const result = childProcesses().spawnSync(program, args, {
    ...surroundingsFor(repo, options),
    input: options.input === undefined ? undefined : toBuffer(options.input),
    maxBuffer: Infinity,
    stdio: onProgramOutput
      ? "pipe"
      : options.isInteractive
        ? "inherit"
        : [options.input === undefined ? "ignore" : "pipe", 2, 2],
  });
  if (result.error && systemCode(result.error) !== "EPIPE") {
    throw new ReelError("hook-failed", `cannot run '${argv[0]}': ${systemCode(result.error)}`, { exitCode: 1 });
  }
  for (const output of [result.stdout, result.stderr]) if (output?.length) onProgramOutput?.(output);
  return result.status ?? 128;
}

export function findHook(repo: Repository, name: string): DiskPath | undefined {
  const directory = repo.config.getPath("core.hooksPath") ?? `${repo.commonDir}/hooks`;
  const path = posix.resolve(repo.workTree ?? repo.gitDir, directory, name);
  if (!stat(path)?.isFile()) return undefined;
  if (isAccessible(path, "execute")) return path;
  if (repo.config.getBoolean("advice.ignoredHook") !== false) {
    repo.environment.warn(`the '${name}' hook was ignored because it is not executable`);
  }
  return undefined;
}

/** Returns the hook's exit code, or 0 if there is no such hook. */
export async function runHook(
  repo: Repository,
  name: string,
  args: readonly ByteString[] = [],
  options?: ProgramOptions,
): Promise<number> {
  const hook = findHook(repo, name);
  return hook === undefined ? 0 : runProgram(repo, [hook, ...args], options);
}

/** Runs a hook that may forbid what is about to happen. */
export async function consultHook(
  repo: Repository,
  name: string,
  args?: readonly ByteString[],
  options?: ProgramOptions,
): Promise<void> {
  const code = await runHook(repo, name, args, options);
  if (code !== 0) throw new ReelError("hook-failed", `the ${name} hook exited with status ${code}`, { exitCode: 1 });
}

export function editorCommand({ config, environment }: Repository): ByteString {
  const { GIT_EDITOR, VISUAL, EDITOR, TERM } = environment.variables;
  const isDumb = TERM === undefined || TERM === "dumb";
  const editor =
    GIT_EDITOR ?? config.get("core.editor") ?? (isDumb ? undefined : VISUAL) ?? EDITOR ?? (isDumb ? undefined : "vi");
  if (editor === undefined) throw new ReelError("hook-failed", "Terminal is dumb, but EDITOR unset", { exitCode: 1 });
  return editor;
}

export async function runEditor(
  repo: Repository,
  path: DiskPath,
  editor = editorCommand(repo),
  options?: ProgramOptions,
): Promise<void> {
  const code = await runProgram(repo, ["sh", "-c", `${editor} "$@"`, editor, path], {
    ...options,
    isInteractive: true,
  });
  if (code !== 0)
    throw new ReelError("hook-failed", `There was a problem with the editor '${editor}'.`, { exitCode: 1 });
}
