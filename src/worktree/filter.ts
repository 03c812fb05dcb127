import { createRequire } from "node:module";
import { type ByteString, toText } from "../bytes.js";
import { ReelError, systemCode, unsupported } from "../errors.js";
import { settingsVariable } from "../git/config/settings.js";
import { childVariables } from "../git/environment.js";
import type { RepoPath } from "../git/paths.js";
import type { Repository } from "../git/repository.js";
import { commandWord } from "../git/shell-quote.js";

/** The commands of a `filter.<name>` section. */
export interface Filter {
  readonly name: ByteString;
  readonly clean: ByteString | undefined;
  readonly smudge: ByteString | undefined;
  readonly process: ByteString | undefined;
  readonly isRequired: boolean;
}

/** Undefined if the configuration gives the filter nothing to do. */
export function findFilter({ config }: Repository, name: ByteString): Filter | undefined {
  const [clean, smudge, process] = ["clean", "smudge", "process"].map((key) => config.get(`filter.${name}.${key}`));
  const isRequired = config.getBoolean(`filter.${name}.required`) ?? false;
  return clean || smudge || process || isRequired ? { name, clean, smudge, process, isRequired } : undefined;
}

/** A filter that fails leaves the content as it is, with a warning, unless it is required. */
export function runFilter(
  repo: Repository,
  filter: Filter,
  direction: "clean" | "smudge",
  path: RepoPath,
  data: Buffer,
): Buffer {
  const command = filter[direction];
  if (!command && filter.process) throw unsupported(`the long-running filter '${filter.name}' (for '${path}')`);
  const output = command
    ? pipeThrough(
        repo,
        command.replace(/%[f%]/g, (code) => (code === "%f" ? commandWord(path) : "%")),
        data,
      )
    : undefined;
  if (output) return output;
  const failure = `${path}: ${direction} filter '${filter.name}' failed`;
  if (filter.isRequired) {
    throw new ReelError("filter-failed", failure, {
      paths: [path],
      hint: `Check the setting filter.${filter.name}.${direction}.`,
    });
  }
  if (command) repo.environment.warn(failure);
  return data;
}

export function pipeThrough(
  { environment, workTree }: Repository,
  command: ByteString,
  input: Buffer,
): Buffer | undefined {
  const { spawnSync }: typeof import("node:child_process") = createRequire(import.meta.url)("node:child_process");
  const result = spawnSync("/bin/sh", ["-c", toText(command)], {
    cwd: toText(workTree ?? environment.cwd),
    env: childVariables(environment, { GIT_CONFIG_PARAMETERS: settingsVariable(environment) }),
    input,
    stdio: ["pipe", "pipe", environment.onProgramOutput ? "pipe" : "inherit"],
    maxBuffer: Number.POSITIVE_INFINITY,
  });
  if (result.stderr?.length) environment.onProgramOutput?.(result.stderr);
  // A filter need not read all its input.
  const hasRun = !result.error || systemCode(result.error) === "EPIPE";
  return hasRun && result.status === 0 ? result.stdout : undefined;
}
