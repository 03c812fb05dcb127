// gc.pid, by which Git and reel keep from collecting garbage at the same time.
import { hostname } from "node:os";
import { fromText } from "../../bytes.js";
import { ReelError, systemCode } from "../../errors.js";
import { type DiskPath, failedWith, readBytes, removeFile, stat, writeFile } from "../../system/disk.js";

/** As in Git, a claim from another machine counts this long. */
const CLAIM_MS = 12 * 3600_000;
/** Git holds its lock on the file for an instant, so an older one was left by a crash. */
const WRITING_MS = 10_000;

const held = new Set<DiskPath>();

export async function withPidFile<T>(commonDir: DiskPath, force: boolean, action: () => Promise<T>): Promise<T> {
  const path = `${commonDir}/gc.pid`;
  const host = fromText(hostname());
  const claim = `${process.pid} ${host}`;
  if (!force) refuseIfRunning(path, host);
  if (stat(path)) removeFile(path);
  try {
    writeFile(path, claim, { flags: "wx" });
  } catch (error) {
    throw failedWith(error, "EEXIST") ? busy("another gc is starting") : error;
  }
  held.add(path);
  try {
    return await action();
  } finally {
    held.delete(path);
    if (readBytes(path) === claim) removeFile(path);
  }
}

function refuseIfRunning(path: DiskPath, here: string): void {
  const [, pid, host] = /^(\d+) ([^\n]+)/.exec(readBytes(path) ?? "") ?? [];
  if (ageOf(`${path}.lock`) < WRITING_MS) throw busy("another gc is starting");
  if (!pid || ageOf(path) > CLAIM_MS) return;
  if (host === here && !(Number(pid) === process.pid ? held.has(path) : isAlive(Number(pid)))) return;
  throw busy(`gc is already running on machine '${host}' pid ${pid}`);
}

function ageOf(path: DiskPath): number {
  return Date.now() - (stat(path)?.mtimeMs ?? 0);
}

function isAlive(pid: number): boolean {
  try {
    return pid > 0 && process.kill(pid, 0);
  } catch (error) {
    return systemCode(error) === "EPERM";
  }
}

function busy(problem: string): ReelError {
  return new ReelError("busy", problem, { hint: "If none is, run 'reel gc --force'." });
}
