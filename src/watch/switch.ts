// Turns watching on and off. The settings are changed outside the log, or an undo could turn protection off.

import { posix } from "node:path";
import type { ByteString } from "../bytes.js";
import { ReelError } from "../errors.js";
import { setValues, valuesIn } from "../git/config/edit.js";
import { userFilePath } from "../git/config/load.js";
import { type GitRepo, openGitRepo } from "../git/repository.js";
import { worktreePlaces } from "../git/worktrees.js";
import { withHistory } from "../history/history.js";
import { openWorktree } from "../history/state/other-worktrees.js";
import { MAIN_WORKTREE } from "../history/state/worktree-states.js";
import { askAt, askWatcher, hookSetting, isWatched, watcherHome } from "../history/watched/channel.js";
import { seenPath, watchDirectory } from "../history/watched/seen.js";
import * as disk from "../system/disk.js";
import type { Environment } from "../system/environment.js";
import { movedTo } from "../system/environment.js";
import { defaultHome, install, isWatcherRunning, setCovered, startWatcher } from "./home.js";

/** The first look at a large work tree with much untracked content takes a while. */
const FIRST_LOOK_MS = 600_000;

type Settings = Record<ByteString, readonly ByteString[]>;

function watchingSettings(home: disk.DiskPath): Settings {
  // Without the version, git would call a hook that has failed a second time.
  return { "core.fsmonitor": [hookSetting(home)], "core.fsmonitorHookVersion": ["2"] };
}

function withSettings(text: ByteString, settings: Settings): ByteString {
  return Object.entries(settings).reduce((edited, [name, values]) => setValues(edited, name, values), text);
}

/** Holds the repository's own settings as they were before watching. Its age says since when. */
export function earlierSettingsPath(repo: GitRepo): disk.DiskPath {
  return `${watchDirectory(repo)}/earlier-settings`;
}

async function editSettings(repo: GitRepo, edit: (text: ByteString) => ByteString): Promise<void> {
  await withHistory(repo, ({ locks }) => locks.edit(`${repo.commonDir}/config`, edit).finally(() => locks.clear()));
  await disk.syncAll([repo.commonDir]);
  repo.reloadConfig();
}

function forEachWorktree(repo: GitRepo, action: (worktree: GitRepo) => void): void {
  for (const gitDir of worktreePlaces(repo).keys()) {
    const isOwn = gitDir === repo.gitDir;
    const worktree = isOwn
      ? repo
      : openWorktree(repo, gitDir === repo.commonDir ? MAIN_WORKTREE : posix.basename(gitDir));
    try {
      if (worktree) action(worktree);
    } finally {
      if (!isOwn) worktree?.close();
    }
  }
}

async function startedHome(home: disk.DiskPath, environment: Environment): Promise<disk.DiskPath> {
  install(home);
  if (!isWatcherRunning(home)) await startWatcher(home, environment);
  return home;
}

/** Returns once the watcher has saved the work tree's files. */
function requireHeld(repo: GitRepo): void {
  if (!isWatched(repo)) {
    throw new ReelError("bad-config", `'${repo.workTree}' has a core.fsmonitor of its own, which overrides reel's`, {
      hint: "'git config --show-origin core.fsmonitor' shows where it is set.",
    });
  }
  const [, , failure = "the watcher does not answer"] = askWatcher(repo, "check", { waitMs: FIRST_LOOK_MS }) ?? [];
  if (failure) throw new ReelError("io", `'${repo.workTree}' is not protected yet: ${failure}`);
}

/** Returns the value of `core.fsmonitor` that it replaced, if there was one. */
export async function watch(repo: GitRepo): Promise<{ replaced: ByteString | undefined }> {
  repo.requireWorkTree();
  const home = await startedHome(defaultHome(repo.environment), repo.environment);
  const earlier = watcherHome(repo.config)
    ? undefined
    : repo.config.entries.findLast(({ name }) => name === "core.fsmonitor");
  if (watcherHome(repo.config) !== home) {
    const wanted = watchingSettings(home);
    // What was seen before a time without watching says nothing of now.
    if (!isWatched(repo)) forEachWorktree(repo, (worktree) => disk.removeFile(seenPath(worktree)));
    await editSettings(repo, (text) => {
      const values = Object.fromEntries(Object.keys(wanted).map((name) => [name, valuesIn(text, name)]));
      disk.makeDirectory(watchDirectory(repo));
      if (!isWatched(repo)) disk.writeFile(earlierSettingsPath(repo), JSON.stringify(values), { sync: true });
      return withSettings(text, wanted);
    });
  }
  forEachWorktree(repo, requireHeld);
  return { replaced: earlier && (earlier.value ?? "true") };
}

/** The versions stay. Returns whether it was on. */
export async function unwatch(repo: GitRepo): Promise<boolean> {
  const home = watcherHome(repo.config);
  if (home === undefined) return false;
  const ours = watchingSettings(home);
  const earlier: Settings = JSON.parse(disk.readBytes(earlierSettingsPath(repo)) ?? "{}");
  // A setting that the user has changed since stays as it is.
  const restore = (text: ByteString): ByteString => {
    const names = Object.keys(ours).filter((name) => valuesIn(text, name).join() === ours[name]?.join());
    return withSettings(text, Object.fromEntries(names.map((name) => [name, earlier[name] ?? []])));
  };
  await editSettings(repo, restore);
  // What is left comes from `--under`, to which this repository is now an exception.
  if (watcherHome(repo.config)) await editSettings(repo, (text) => setValues(text, "core.fsmonitor", ["false"]));
  disk.removeFile(earlierSettingsPath(repo));
  forEachWorktree(repo, (worktree) => letGo(worktree, home));
  return true;
}

function letGo(worktree: GitRepo, home: disk.DiskPath): void {
  askWatcher(worktree, "check", { waitMs: 10_000, home });
  if (!isWatched(worktree)) disk.removeFile(seenPath(worktree));
}

export interface Coverage {
  readonly directory: disk.DiskPath;
  readonly repositories: disk.DiskPath[];
  /** Those that are not as asked, each with the reason. */
  readonly exceptions: ByteString[];
}

/** Turns watching on or off for all repositories below a directory, by a conditional include in the user's settings. */
export async function watchUnder(environment: Environment, typed: ByteString, isOn: boolean): Promise<Coverage> {
  const named = posix.resolve(environment.cwd, typed);
  const directory = disk.realPath(named) ?? named;
  if (isOn && !disk.isDirectory(directory)) throw new ReelError("not-found", `'${typed}' is not a directory`);
  const home = defaultHome(environment);
  const include = `${home}/gitconfig`;
  const name = `includeIf.gitdir:${posix.join(directory.replace(/[[*?\\]/g, "\\$&"), "/")}.path`;
  if (isOn) {
    await startedHome(home, environment);
    disk.writeFile(include, withSettings("", watchingSettings(home)), { sync: true });
  }
  editUserSettings(environment, (text) => {
    const others = valuesIn(text, name).filter((value) => value !== include);
    if (!isOn && others.length === valuesIn(text, name).length)
      throw new ReelError("not-found", `'reel watch --under' was not run for '${directory}'`, { exitCode: 1 });
    return setValues(text, name, isOn ? [...others, include] : others);
  });

  setCovered(home, directory, isOn);
  askAt(home, { kind: "check", root: directory, gitDir: "", globalConfig: "", token: "" }, 10_000);

  const coverage: Coverage = { directory, repositories: [], exceptions: [] };
  for (const cwd of repositoriesBelow(directory)) {
    let repo: GitRepo | undefined;
    try {
      repo = openGitRepo(movedTo(environment, cwd));
      if (isOn) requireHeld(repo);
      else letGo(repo, home);
      if (!isOn && isWatched(repo)) coverage.exceptions.push(`'${cwd}' is still watched; run 'reel watch off' there`);
      else coverage.repositories.push(cwd);
    } catch (error) {
      if (!(error instanceof ReelError)) throw error;
      if (isOn)
        coverage.exceptions.push(
          ["bad-config", "io"].includes(error.code) ? error.rawMessage : `'${cwd}': ${error.rawMessage}`,
        );
    } finally {
      repo?.close();
    }
  }
  return coverage;
}

/** Under Git's own lock on the file, which may be a link into someone's collection of settings. */
function editUserSettings(environment: Environment, edit: (text: ByteString) => ByteString): void {
  const { GIT_CONFIG_GLOBAL, HOME } = environment.variables;
  const [usual, other] = [`${HOME}/.gitconfig`, userFilePath(environment, "config")];
  const named = GIT_CONFIG_GLOBAL ?? (!disk.exists(usual) && other && disk.exists(other) ? other : usual);
  const path = disk.realPath(named) ?? named;
  const stats = disk.stat(path);
  if (stats && !stats.isFile()) throw new ReelError("bad-config", `the user's settings, '${path}', are not a file`);
  const lock = disk.OpenFile.forWriting(`${path}.lock`, "wx", stats?.mode);
  try {
    lock.use((file) => {
      file.write(Buffer.from(edit(disk.readBytes(path) ?? ""), "latin1"));
      file.sync();
    });
    disk.rename(lock.path, path);
  } catch (error) {
    disk.removeFile(lock.path);
    throw error;
  }
}

/** One that lies inside another is found at its first git command. */
function repositoriesBelow(directory: disk.DiskPath): disk.DiskPath[] {
  if (!disk.isAccessible(directory, "execute")) return [];
  const entries = disk.listDirectory(directory);
  if (entries.some(({ name }) => name === ".git")) return [directory];
  return entries.flatMap((entry) => (entry.isDirectory() ? repositoriesBelow(posix.join(directory, entry.name)) : []));
}
