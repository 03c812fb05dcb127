import { posix } from "node:path";
import manifest from "../../package.json" with { type: "json" };
import { type ByteString, fromText, splitLines } from "../bytes.js";
import { hasCode, ReelError, systemCode } from "../errors.js";
import { checkSettings } from "../git/config/unhonoured.js";
import { type GitRepo, openGitRepo } from "../git/repository.js";
import { finishInterruptedStep } from "../history/settle.js";
import type { Invocation } from "../history/transact.js";
import { readOptions } from "../spec/options.js";
import { UnknownFlag, usageError } from "../spec/parse.js";
import { isDirectory, realPath } from "../system/disk.js";
import type { Environment } from "../system/environment.js";
import type { Context } from "../terminal/command.js";
import { EXIT_ON_CLOSED_PIPE, OutputClosed, type Terminal } from "../terminal/terminal.js";
import { Ui } from "../terminal/ui.js";
import { COMMANDS, loadSpecs } from "./commands.js";
import { parseCommand } from "./forms.js";

export type Surroundings = Pick<Environment, "cwd" | "variables" | "onProgramOutput" | "promptScript"> &
  Partial<Pick<Environment, "settings">>;

/** Runs one command line and returns its exit code. */
export async function main(
  argv: readonly ByteString[],
  surroundings: Surroundings,
  terminal: Terminal,
): Promise<number> {
  const ui = new Ui(terminal);
  try {
    try {
      return await dispatch([...argv], surroundings, ui);
    } finally {
      await ui.close();
    }
  } catch (error) {
    return error instanceof OutputClosed ? EXIT_ON_CLOSED_PIPE : explain(error, ui);
  }
}

async function dispatch(
  words: ByteString[],
  surroundings: Surroundings,
  ui: Ui,
  aliases: readonly ByteString[] = [],
): Promise<number> {
  const environment = takeGlobalOptions(words, surroundings, ui);
  const [name, ...rest] = words;
  if (name === "--version" || name === "-v" || name === "version") {
    ui.line(`reel version ${manifest.version}`);
    return 0;
  }
  if (name === "help" && rest[0] !== undefined) return dispatch([rest[0], "--help"], surroundings, ui);
  if (name === undefined || ["help", "--help", "-h"].includes(name)) {
    ui.write(await (await import("./help.js")).overview());
    return name === undefined ? 1 : 0;
  }
  if (name.startsWith("-")) throw usageError(`unknown option '${name}'`);
  const entry = Object.hasOwn(COMMANDS, name) ? COMMANDS[name] : undefined;
  if (!entry) {
    if (aliases.includes(name)) throw new ReelError("bad-config", `the alias '${name}' leads back to itself`);
    const { expandUnknown, runShellAlias } = await import("./unknown-command.js");
    const code = await runShellAlias(environment, name, rest);
    if (code !== undefined) return code;
    return dispatch(expandUnknown(environment, name, rest), environment, ui, [...aliases, name]);
  }

  const { spec, handlers } = (await entry()).command;
  let repo: GitRepo | undefined;
  let invocation: Invocation = { command: name, args: rest };
  const context: Context = {
    environment,
    ui,
    typed: rest,
    loadSpecs,
    get invocation() {
      // Only a change needs one, so a listing such as `reel branch` is not refused.
      if (spec.repository !== "optional") checkSettings(context.repo, "write");
      return invocation;
    },
    get repo() {
      repo ??= openGitRepo(environment, { evenIfBroken: spec.repository === "even-if-broken" });
      return repo;
    },
  };
  try {
    const parsed = parseCommand(name, spec, rest);
    if (!parsed) {
      ui.write((await import("./help.js")).commandHelp(spec));
      return 0;
    }
    const { subcommand, form, args } = parsed;
    for (const word of args.ignored) environment.warn(`'${word}' means nothing here`);
    const options = readOptions(form.options, args);
    ui.wantsProgress = args.flag("progress");
    invocation = { ...invocation, monitor: ui.monitor, dryRun: "dryRun" in options && options.dryRun === true };
    if (spec.repository !== "optional") checkSettings(context.repo, name);
    if (spec.repository === undefined) await finishInterruptedStep(context.repo);
    return (await handlers[subcommand]?.(context, args, options)) ?? 0;
  } catch (error) {
    if (!hasCode(error, "usage") || error.hint) throw error;
    const orGit = error instanceof UnknownFlag ? " For an option that only Git has, use git." : "";
    throw new ReelError("usage", error.rawMessage, { hint: `See 'reel ${name} --help'.${orGit}` });
  } finally {
    repo?.close();
  }
}

const VARIABLE_OPTIONS: Readonly<Record<string, string>> = {
  "--git-dir": "GIT_DIR",
  "--work-tree": "GIT_WORK_TREE",
};
const VARIABLE_FLAGS: Readonly<Record<string, string>> = {
  "--literal-pathspecs": "GIT_LITERAL_PATHSPECS",
  "--glob-pathspecs": "GIT_GLOB_PATHSPECS",
  "--noglob-pathspecs": "GIT_NOGLOB_PATHSPECS",
  "--icase-pathspecs": "GIT_ICASE_PATHSPECS",
};

/** Removes the options that stand before the command's name from `words`, and applies them. */
function takeGlobalOptions(words: ByteString[], surroundings: Surroundings, ui: Ui): Environment {
  let { cwd } = surroundings;
  const variables = { ...surroundings.variables };
  const settings = [...(surroundings.settings ?? [])];
  for (let word = words[0]; word?.startsWith("-"); word = words[0]) {
    const [, name = word, attached] = /^(--[^=]*)=(.*)$/s.exec(word) ?? [];
    const takeValue = (): ByteString => {
      const value = attached ?? words.splice(1, 1)[0];
      if (value === undefined) throw usageError(`option '${name}' requires a value`);
      return value;
    };
    const [variable, flag] = [VARIABLE_OPTIONS[name], VARIABLE_FLAGS[word]];
    if (name === "-C") cwd = enter(cwd, takeValue());
    else if (name === "-c") settings.push(takeValue());
    else if (variable) variables[variable] = takeValue();
    else if (flag) variables[flag] = "1";
    else if (word === "--no-optional-locks") variables.GIT_OPTIONAL_LOCKS = "0";
    else if (word === "-P" || word === "--no-pager") ui.mayPage = false;
    else break;
    words.shift();
  }
  return { ...surroundings, cwd, variables, settings, warn: (message) => ui.note(`warning: ${message}`) };
}

function enter(cwd: ByteString, directory: ByteString): ByteString {
  const path = realPath(posix.resolve(cwd, directory));
  if (path === undefined || !isDirectory(path)) {
    throw new ReelError("not-found", `cannot change to '${directory}': No such directory`);
  }
  return path;
}

function explain(error: unknown, ui: Ui): number {
  if (systemCode(error) === "ERR_STRING_TOO_LONG") {
    return explain(new ReelError("limit-exceeded", "a file is over the 512 MiB that can be handled as text"), ui);
  }
  if (!(error instanceof ReelError)) {
    ui.note(`fatal: internal error: ${fromText(error instanceof Error ? error.message : String(error))}`);
    if (process.env.REEL_DEBUG && error instanceof Error) ui.note(fromText(error.stack ?? ""));
    else ui.note("hint: This is a bug in reel. Set REEL_DEBUG=1 to see where it arose.");
    return 128;
  }
  ui.note(`${error.exitCode === 128 ? "fatal" : "error"}: ${error.rawMessage}`);
  for (const line of splitLines(error.hint ?? "")) ui.note(`hint: ${line}`);
  return error.exitCode;
}
