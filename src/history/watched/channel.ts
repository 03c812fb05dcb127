// How a program reaches the user's watcher: a named pipe in a directory that only that user can open.
//
// A request is one write of NUL-ended fields. The answer is a file in `calls/`; watch/hook-script.ts is the shell's
// way of doing the same.
import { posix } from "node:path";
import type { ByteString } from "../../bytes.js";
import type { Config } from "../../git/config/config.js";
import type { GitRepo } from "../../git/repository.js";
import { type DiskPath, readBytes, removeFile, sendToPipe } from "../../system/disk.js";
import { shellQuote, splitWords } from "../../system/shell-quote.js";

/** Starts each request, so that a reader can find its place again after one that was cut short. */
export const REQUEST_MARK = "reel-watch-1";

export interface Request {
  /** "git" comes from the hook. "changes" only asks which paths changed. "check" has the watcher read the settings. */
  readonly kind: "git" | "changes" | "check";
  /** The name of the answer. */
  readonly call: string;
  readonly pid: string;
  readonly token: string;
  readonly root: DiskPath;
  /** The caller's GIT_DIR and GIT_CONFIG_GLOBAL, or empty. */
  readonly gitDir: ByteString;
  readonly globalConfig: ByteString;
}

export const REQUEST_FIELDS = ["kind", "call", "pid", "token", "root", "gitDir", "globalConfig"] as const;

/** In Git's protocol, the path that stands for all. */
export const EVERYTHING = "/";

/** The value of `core.fsmonitor`. If the script is gone, git looks at every file itself, without a word. */
export function hookSetting(home: DiskPath): ByteString {
  const script = shellQuote(`${home}/hook`);
  return `test -r ${script} && . ${script}`;
}

/** The watcher's directory, if these settings turn watching on. */
export function watcherHome(config: Config): DiskPath | undefined {
  const value = config.entries.findLast(({ name }) => name === "core.fsmonitor")?.value;
  const script = value?.startsWith("test -r ") ? splitWords(value)?.[2] : undefined;
  return script && value === hookSetting(posix.dirname(script)) ? posix.dirname(script) : undefined;
}

export function isWatched(repo: GitRepo): boolean {
  return repo.workTree !== undefined && watcherHome(repo.config) !== undefined;
}

/** The fields of the watcher's answer; undefined if it is not running, or took too long. */
export function askWatcher(
  repo: GitRepo,
  kind: "changes" | "check",
  { token = "", waitMs = 500, home = watcherHome(repo.config) } = {},
): ByteString[] | undefined {
  if (home === undefined || repo.workTree === undefined) return undefined;
  const globalConfig = repo.environment.variables.GIT_CONFIG_GLOBAL ?? "";
  return askAt(home, { kind, token, root: repo.workTree, gitDir: repo.gitDir, globalConfig }, waitMs);
}

export function askAt(
  home: DiskPath,
  question: Omit<Request, "call" | "pid">,
  waitMs: number,
): ByteString[] | undefined {
  const pid = String(process.pid);
  const request: Request = { ...question, pid, call: `${pid}-${Math.random().toString(36).slice(2)}` };
  const fields = [REQUEST_MARK, ...REQUEST_FIELDS.map((name) => request[name])];
  if (!sendToPipe(`${home}/requests`, `${fields.join("\0")}\0`)) return undefined;
  const [path, pause] = [`${home}/calls/${request.call}.answer`, new Int32Array(new SharedArrayBuffer(4))];
  for (const start = Date.now(); Date.now() - start < waitMs; ) {
    Atomics.wait(pause, 0, 0, Date.now() - start < 20 ? 0.2 : 5);
    const isThere = sendToPipe(`${home}/requests`, "");
    const answer = readBytes(path);
    if (answer === undefined && isThere) continue;
    if (answer === undefined) break;
    removeFile(path);
    return answer.split("\0").slice(0, -1);
  }
  return undefined;
}
