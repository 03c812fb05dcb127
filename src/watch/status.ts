import type { ByteString } from "../bytes.js";
import type { RepoPath } from "../git/paths.js";
import type { GitRepo } from "../git/repository.js";
import { spaceUsed } from "../history/versions/thinning.js";
import { keepFor, maxSpace, Versions } from "../history/versions/versions.js";
import { askWatcher, watcherHome } from "../history/watched/channel.js";
import { readSeen } from "../history/watched/seen.js";
import { lstat } from "../system/disk.js";
import { isWatcherRunning } from "./home.js";
import { earlierSettingsPath } from "./switch.js";

export interface WatchStatus {
  /** "stopped" is on, with no watcher running: the next git command starts one. */
  readonly state: "off" | "on" | "stopped" | "failing";
  readonly failure: ByteString;
  /** Why the watcher cannot rely on notices of changes. */
  readonly doubt: ByteString;
  readonly since: Date | undefined;
  readonly usedBytes: number;
  readonly maxBytes: number;
  /** Each with its reason, which is empty for what is ignored or a repository. */
  readonly leftOut: ReadonlyMap<RepoPath, ByteString>;
}

export function watchStatus(repo: GitRepo): WatchStatus {
  repo.requireWorkTree();
  // A bad value stops the thinning, so it is an error here too.
  keepFor(repo);
  const home = watcherHome(repo.config);
  const isRunning = home !== undefined && isWatcherRunning(home);
  const answer = isRunning
    ? (askWatcher(repo, "check", { waitMs: 30_000 }) ?? ["", "", "the watcher does not answer"])
    : [];
  const [, doubt = "", reported = ""] = answer;
  const failure = home !== undefined && !lstat(`${home}/hook`) ? `the hook '${home}/hook' is gone` : reported;
  const versions = new Versions(repo);
  const start = lstat(earlierSettingsPath(repo))?.mtimeMs ?? lstat(versions.directory)?.birthtimeMs;
  return {
    state: home === undefined ? "off" : failure ? "failing" : isRunning ? "on" : "stopped",
    failure,
    doubt,
    since: start ? new Date(start) : undefined,
    usedBytes: spaceUsed(versions),
    maxBytes: maxSpace(repo),
    leftOut: readSeen(repo)?.latest.leftOut ?? new Map(),
  };
}
