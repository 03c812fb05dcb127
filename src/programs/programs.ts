// Runs the user's hooks and editor. They may call reel or git, so no lock may be held meanwhile.

import { posix } from "node:path";
import { type ByteString, toBuffer } from "../bytes.js";
import { ReelError } from "../errors.js";
import type { Config } from "../git/config/config.js";
import type { GitRepo } from "../git/repository.js";
import { ignoreKeyboardSignals, runChild, shellCommand } from "../system/children/children.js";
import { type DiskPath, isAccessible, stat } from "../system/disk.js";
import type { Environment } from "../system/environment.js";

export interface ProgramOptions {
  readonly variables?: Environment["variables"];
  readonly input?: ByteString;
  /** Where to run it, if not at the top of the work tree. */
  readonly cwd?: DiskPath;
  /** An editor gets the terminal. A hook gets no input, and what it prints goes to standard error. */
  readonly isInteractive?: boolean;
}

/** The directory and variables that Git gives the programs it starts. */
export function surroundingsFor(
  repo: GitRepo,
  options: ProgramOptions = {},
): { cwd: DiskPath; variables: Environment["variables"] } {
  const { environment, workTree, gitDir, prefix } = repo;
  const isLocated = environment.variables.GIT_DIR || environment.variables.GIT_WORK_TREE || workTree === undefined;
  return {
    cwd: options.cwd ?? workTree ?? gitDir,
    variables: {
      ...(isLocated && { GIT_DIR: gitDir, GIT_WORK_TREE: workTree }),
      GIT_PREFIX: prefix && `${prefix}/`,
      ...options.variables,
    },
  };
}

/** Runs a program at the top of the work tree, and returns its exit code. */
export async function runProgram(
  repo: GitRepo,
  argv: readonly ByteString[],
  options: ProgramOptions = {},
): Promise<number> {
  const { code, failure } = runChild(repo.environment, argv, {
    ...surroundingsFor(repo, options),
    input: options.input === undefined ? undefined : toBuffer(options.input),
    ...(options.isInteractive ? { sharesInput: true } : { output: "errors" }),
  });
  if (failure) throw new ReelError("hook-failed", `cannot run '${argv[0]}': ${failure}`, { exitCode: 1 });
  return code;
}

/** The commands that `hook.NAME.event` ties to an event, in the order of those lines. */
function configuredHooks(config: Config, event: string): ByteString[] {
  let ties: { name: ByteString; event: ByteString }[] = [];
  for (const { name: key, value } of config.entries) {
    const name = /^hook\.(.*)\.event$/s.exec(key)?.[1];
    if (name === undefined) continue;
    if (value === null) throw new ReelError("bad-config", `missing value for '${key}'`);
    // An empty value clears the hook's events, and a repeated one counts where it stands last.
    ties = ties.filter((tie) => tie.name !== name || (value !== "" && tie.event !== value));
    if (value !== "") ties.push({ name, event: value });
  }
  // Hooks of other events are checked too, so that a mistake shows before a command has changed anything.
  return ties.flatMap((tie) => {
    if (config.getBoolean(`hook.${tie.name}.enabled`) === false) return [];
    const key = `hook.${tie.name}.command`;
    const command = config.entries.findLast((entry) => entry.name === key)?.value;
    if (command) return tie.event === event ? [command] : [];
    throw new ReelError("bad-config", `the hook '${tie.name}' has an event but no command`, {
      hint: `Set ${key}, or remove hook.${tie.name}.event.`,
    });
  });
}

function hookFile(repo: GitRepo, name: string): DiskPath | undefined {
  const directory = repo.config.getPath("core.hooksPath") ?? `${repo.commonDir}/hooks`;
  const path = posix.resolve(repo.workTree ?? repo.gitDir, directory, name);
  if (!stat(path)?.isFile()) return undefined;
  if (isAccessible(path, "execute")) return path;
  if (repo.config.getBoolean("advice.ignoredHook") !== false) {
    repo.environment.warn(`the '${name}' hook was ignored because it is not executable`);
  }
  return undefined;
}

/** The command lines to run for an event: those from the settings, then the file in the hooks directory. */
function hooksFor(repo: GitRepo, event: string, args: readonly ByteString[]): ByteString[][] {
  if (repo.config.getBoolean(`hook.${event}.enabled`) === false) return [];
  const configured = configuredHooks(repo.config, event).map((command) => shellCommand(command, args));
  const file = hookFile(repo, event);
  return file === undefined ? configured : [...configured, [file, ...args]];
}

/** The first command line that `runHook` would run, if there is any. */
export function findHook(repo: GitRepo, name: string): readonly ByteString[] | undefined {
  return hooksFor(repo, name, [])[0];
}

/** Runs every hook for an event, even after one has failed. Returns the first exit code other than 0, or else 0. */
export async function runHook(
  repo: GitRepo,
  name: string,
  args: readonly ByteString[] = [],
  options?: ProgramOptions,
): Promise<number> {
  let result = 0;
  for (const argv of hooksFor(repo, name, args)) {
    const code = await runProgram(repo, argv, options);
    result ||= code;
  }
  return result;
}

export function editorCommand({ config, environment }: GitRepo): ByteString {
  const { GIT_EDITOR, VISUAL, EDITOR, TERM } = environment.variables;
  const isDumb = TERM === undefined || TERM === "dumb";
  const editor =
    GIT_EDITOR ?? config.get("core.editor") ?? (isDumb ? undefined : VISUAL) ?? EDITOR ?? (isDumb ? undefined : "vi");
  if (editor === undefined) throw new ReelError("hook-failed", "Terminal is dumb, but EDITOR unset", { exitCode: 1 });
  return editor;
}

/** The exit codes after Ctrl-C and Ctrl-\. */
export const ENDED_BY_KEY = [130, 131];

export async function runEditor(
  repo: GitRepo,
  path: DiskPath,
  editor = editorCommand(repo),
  options?: ProgramOptions,
): Promise<void> {
  // The shell must not die of a key that the editor survives. In a list of commands it must, or the rest would run.
  const script = `${/[;&|\n]/.test(editor) ? "" : "trap : INT QUIT; "}${editor} "$@"`;
  const argv = [...shellCommand(script), editor, path];
  const heedKeys = ignoreKeyboardSignals();
  const code = await runProgram(repo, argv, { ...options, isInteractive: true }).finally(heedKeys);
  if (code === 0) return;
  const exitCode = ENDED_BY_KEY.includes(code) ? code : 1;
  throw new ReelError("hook-failed", `There was a problem with the editor '${editor}'.`, { exitCode });
}
