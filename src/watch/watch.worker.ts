// The watcher's program: `start HOME` starts it in the background, `serve HOME` is it, and its thread records.
import { parentPort } from "node:worker_threads";
import { fromText } from "../bytes.js";
import { hasCode } from "../errors.js";
import { type Database, openDatabase } from "../history/log/database.js";
import { makeDirectory, removeTree } from "../system/disk.js";
import type { Environment } from "../system/environment.js";
import { install, startWatcher } from "./home.js";
import { record, type Task } from "./recorder.js";
import { Watcher } from "./watcher.js";

/** A watcher that was killed, or is handing over, takes a moment to let go. */
const HANDOVER_MS = 500;

const variables = Object.fromEntries(Object.entries(process.env).map(([name, value]) => [name, fromText(value ?? "")]));
const environment: Environment = { cwd: "/", variables, settings: [], warn: () => {}, onProgramOutput: () => {} };
const [role, home] = [process.argv[2], fromText(process.argv[3] ?? "")];

/** The lock of an empty database admits one watcher, and ends with its process. */
async function takeLock(): Promise<Database | undefined> {
  try {
    makeDirectory(`${home}/lock`);
    return await openDatabase(`${home}/lock`, HANDOVER_MS);
  } catch (error) {
    if (hasCode(error, "busy")) return undefined;
    if (!hasCode(error, "damaged-log")) throw error;
    removeTree(`${home}/lock/log`);
    return openDatabase(`${home}/lock`, HANDOVER_MS);
  }
}

async function serve(): Promise<void> {
  const lock = await takeLock();
  if (!lock) return;
  install(home);
  new Watcher(home, environment, async (isOutdated) => {
    // The new one waits for the lock, and this call returns at once, as the pipe is still open.
    if (isOutdated) await startWatcher(home, environment).catch(() => {});
    await lock.close();
    process.exit();
  });
}

if (parentPort)
  parentPort.on("message", async (task: Task) => parentPort?.postMessage(await record(task, environment)));
else void (role === "serve" ? serve() : startWatcher(home, environment));
