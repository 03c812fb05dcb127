import type { ByteString } from "../../bytes.js";
import { ReelError } from "../../errors.js";
import type { RepoPath } from "../../git/paths.js";
import type { GitRepo } from "../../git/repository.js";
import { surroundingsFor } from "../../programs/programs.js";
import { runChild, shellCommand } from "../../system/children/children.js";
import { commandWord } from "../../system/shell-quote.js";
import { type Direction, FilterProcess, type Sink, type Source } from "./filter-process.js";

/** The commands of a `filter.<name>` section. */
export interface Filter {
  readonly name: ByteString;
  readonly clean: ByteString | undefined;
  readonly smudge: ByteString | undefined;
  readonly process: ByteString | undefined;
  readonly isRequired: boolean;
}

/** Undefined if the configuration gives the filter nothing to do. */
export function findFilter({ config }: GitRepo, name: ByteString): Filter | undefined {
  const [clean, smudge, process] = ["clean", "smudge", "process"].map((key) => config.get(`filter.${name}.${key}`));
  const isRequired = config.getBoolean(`filter.${name}.required`) ?? false;
  return clean || smudge || process || isRequired ? { name, clean, smudge, process, isRequired } : undefined;
}

export function gather(content: Buffer | Source): Buffer {
  if (typeof content !== "function") return content;
  const chunks: Buffer[] = [];
  content((chunk) => chunks.push(Buffer.from(chunk)));
  return Buffer.concat(chunks);
}

/** A filter that fails leaves the content as it is, with a warning, unless it is required. */
export function runFilter(
  repo: GitRepo,
  filter: Filter,
  direction: Direction,
  path: RepoPath,
  content: Buffer | Source,
): Buffer {
  const chunks: Buffer[] = [];
  const isDone = attempt(repo, filter, direction, path, content, (chunk) => chunks.push(chunk));
  if (!isDone) return gather(content);
  const output = Buffer.concat(chunks);
  if (direction === "clean" && typeof content !== "function" && isCutShortByLfs(content, output)) {
    throw new ReelError("filter-failed", `${path}: clean filter '${filter.name}' took only part of the content`, {
      paths: [path],
      hint: "Git LFS goes by the size of the file at that path. Restore the file first, then add it.",
    });
  }
  return output;
}

const LFS_FIRST_READ = 1024;
const SHORT_LFS_POINTER = /^version https:\/\/git-lfs\.[^\n]*\noid [^\n]*\nsize 1024\n$/;

/** While a small file stands at the path, Git LFS stores only the start of any content, and reports success. */
function isCutShortByLfs(input: Buffer, output: Buffer): boolean {
  return input.length > LFS_FIRST_READ && SHORT_LFS_POINTER.test(output.toString("latin1", 0, LFS_FIRST_READ));
}

/** Only a required filter's output is passed on as it comes: another may yet fail, and be passed over. */
export function streamSmudged(repo: GitRepo, filter: Filter, path: RepoPath, data: Buffer, take: Sink): void {
  if (filter.isRequired) attempt(repo, filter, "smudge", path, data, take);
  else take(runFilter(repo, filter, "smudge", path, data));
}

function attempt(
  repo: GitRepo,
  filter: Filter,
  direction: Direction,
  path: RepoPath,
  content: Buffer | Source,
  take: Sink,
): boolean {
  // As in Git, `process` overrides the other commands, even when it is empty.
  const setting = filter.process === undefined ? direction : "process";
  const command = filter[setting];
  let outcome = "declined";
  if (command && setting === "process") {
    const source: Source = typeof content === "function" ? content : (sink) => sink(content);
    outcome = processFor(repo, command).convert(direction, path, source, take);
  } else if (command) {
    const expanded = command.replace(/%[f%]/g, (code) => (code === "%f" ? commandWord(path) : "%"));
    const output = pipeThrough(repo, expanded, gather(content));
    if (output) take(output);
    outcome = output ? "done" : "failed";
  }
  if (outcome === "done") return true;
  const failure = `${path}: ${direction} filter '${filter.name}' failed`;
  if (filter.isRequired) {
    throw new ReelError("filter-failed", failure, {
      paths: [path],
      hint: `Check the setting filter.${filter.name}.${setting}.`,
    });
  }
  if (outcome === "failed") repo.environment.warn(failure);
  return false;
}

function processFor(repo: GitRepo, command: ByteString): FilterProcess {
  const running = repo.children.get(command);
  const filter = running instanceof FilterProcess ? running : new FilterProcess(repo, command);
  repo.children.set(command, filter);
  return filter;
}

/** Undefined if the command fails. If it never got to run, that is an error: content must not pass unfiltered for it. */
export function pipeThrough(repo: GitRepo, command: ByteString, input: Buffer): Buffer | undefined {
  const { code, failure, output } = runChild(repo.environment, shellCommand(command), {
    ...surroundingsFor(repo),
    input,
    output: "capture",
  });
  if (failure) throw new ReelError("filter-failed", `cannot run '${command}': ${failure}`);
  return code === 0 ? output : undefined;
}
