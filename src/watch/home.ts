// The watcher's directory, which only its user can open.
//
//   hook       the script that git runs          requests, calls/   the channel
//   gitconfig  the settings for `--under`        pid, lock/         the running watcher
//   under      the directories given to it       failed, errors     why it did not start, or ended
//   places     the work trees to watch at start
import { spawn } from "node:child_process";
import { fileURLToPath } from "node:url";
import { fromText, toText } from "../bytes.js";
import { ReelError } from "../errors.js";
import { pause } from "../git/locks.js";
import * as disk from "../system/disk.js";
import { childVariables, type Environment } from "../system/environment.js";
import { hookScript } from "./hook-script.js";
import type { Address } from "./place.js";

const START_LIMIT_MS = 5000;

export function defaultHome({ variables }: Environment): disk.DiskPath {
  const { XDG_STATE_HOME, HOME } = variables;
  if (XDG_STATE_HOME?.startsWith("/")) return `${XDG_STATE_HOME}/reel`;
  if (HOME?.startsWith("/")) return `${HOME}/.local/state/reel`;
  throw new ReelError(
    "bad-config",
    "watching needs a directory of its own, but neither HOME nor XDG_STATE_HOME is set",
  );
}

/** The same relative path holds from src/watch and from the bundles in dist/js. */
export function watcherProgram(): URL {
  return new URL("../../dist/js/watch.worker.cjs", import.meta.url);
}

/** Changes when reel is upgraded or removed. */
export function installedVersion(): string {
  const stats = disk.stat(fromText(fileURLToPath(watcherProgram())));
  return `${stats?.ino} ${stats?.ctimeMs}`;
}

function replace(path: disk.DiskPath, text: string): void {
  if (disk.readBytes(path) === text) return;
  disk.writeFile(`${path}.${process.pid}`, text, { sync: true });
  disk.rename(`${path}.${process.pid}`, path);
}

/** Makes the directory, and points its hook at this reel. */
export function install(home: disk.DiskPath): void {
  disk.makeDirectory(home);
  if (disk.stat(home)?.uid !== process.geteuid?.())
    throw new ReelError("unsafe-path", `the watcher's directory '${home}' belongs to another user`);
  disk.setPermissions(home, 0o700);
  replace(`${home}/hook`, hookScript(home, fromText(process.execPath), fromText(fileURLToPath(watcherProgram()))));
}

export function readAddresses(home: disk.DiskPath): Address[] {
  return JSON.parse(disk.readBytes(`${home}/places`) ?? "[]");
}

export function writeAddresses(home: disk.DiskPath, addresses: readonly Address[]): void {
  replace(`${home}/places`, JSON.stringify(addresses));
}

/** The directories that were given to `--under`. */
export function readCovered(home: disk.DiskPath): disk.DiskPath[] {
  return JSON.parse(disk.readBytes(`${home}/under`) ?? "[]");
}

export function setCovered(home: disk.DiskPath, directory: disk.DiskPath, isCovered: boolean): void {
  const others = readCovered(home).filter((other) => other !== directory);
  if (disk.exists(home)) replace(`${home}/under`, JSON.stringify(isCovered ? [...others, directory] : others));
}

export function isWatcherRunning(home: disk.DiskPath): boolean {
  return disk.sendToPipe(`${home}/requests`, "");
}

/** Starts the watcher apart from this process, and returns once it listens. If two start at once, one ends again. */
export async function startWatcher(home: disk.DiskPath, environment: Environment): Promise<void> {
  // It serves all repositories, so it must not inherit the variables that describe one.
  const ofOneCommand = Object.keys(environment.variables).filter((name) => /^GIT_(?!CONFIG_(?:NO)?SYSTEM$)/.test(name));
  const env = childVariables(environment, Object.fromEntries(ofOneCommand.map((name) => [name, undefined])));
  let hasFailed = false;
  disk.OpenFile.forWriting(`${home}/errors`, "a").use((errors) => {
    const args = [fileURLToPath(watcherProgram()), "serve", toText(home)];
    const child = spawn(process.execPath, args, {
      cwd: "/",
      env,
      detached: true,
      stdio: ["ignore", "ignore", errors.descriptor],
    });
    child.on("error", () => (hasFailed = true)).on("exit", (code) => (hasFailed = code !== 0));
    child.unref();
  });
  for (const deadline = Date.now() + START_LIMIT_MS; !isWatcherRunning(home); await pause(5)) {
    if (hasFailed || Date.now() > deadline)
      throw new ReelError("io", "the watcher did not start", { hint: `Its reasons are in '${home}/errors'.` });
  }
  disk.removeFile(`${home}/failed`);
}
