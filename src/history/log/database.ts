// Opens the LevelDB database. Its lock is reel's lock: one process holds it, and a killed holder leaves none behind.
import { Level } from "level";
import { fromText, toText } from "../../bytes.js";
import { ReelError, systemCode, unsupported } from "../../errors.js";
import { pause } from "../../git/locks.js";
import { type DiskPath, exists, listDirectory, makeDirectory } from "../../system/disk.js";
import { DamagedLog, refuseDuringRepair, repairMarkPath } from "./anchor.js";
import { takeTurn } from "./thread-turn.js";

export type Database = Level<Buffer, Buffer>;

export const DEFAULT_WAIT_MS = 10_000;

/** Opens the database in `directory`/log, which must be a real path, and creates it only where there never was one. */
export async function openDatabase(directory: DiskPath, waitMs: number): Promise<Database> {
  const location = `${directory}/log`;
  if (fromText(toText(location)) !== location) throw unsupported("a repository whose own path is not UTF-8");
  for (const deadline = Date.now() + waitMs; ; await pause(5 + Math.random() * 25)) {
    refuseDuringRepair(directory);
    const database = await tryOpen(directory, location);
    // A repair may have begun just before the lock came free.
    if (database && !exists(repairMarkPath(directory))) return database;
    await database?.close();
    if (Date.now() >= deadline) {
      throw new ReelError("busy", "another reel is working in this repository", {
        hint: "Try again when it has finished.",
      });
    }
  }
}

async function tryOpen(directory: DiskPath, location: DiskPath): Promise<Database | undefined> {
  // Asked to create a database that has only lost its CURRENT file, LevelDB would delete the tables.
  const isNew =
    !exists(`${directory}/anchor`) && !listDirectory(location).some(({ name }) => /\.(ldb|log)$/.test(name));
  if (isNew) makeDirectory(location);
  else if (!exists(location)) throw new DamagedLog("its database is gone");

  const options = { keyEncoding: "buffer", valueEncoding: "buffer", createIfMissing: isNew };
  const endTurn = takeTurn(directory);
  if (!endTurn) return undefined;
  const database = new Level<Buffer, Buffer>(toText(location), options);
  try {
    await database.open();
    database.once("closed", endTurn);
    return database;
  } catch (error) {
    endTurn();
    const cause = error instanceof Error && error.cause instanceof Error ? error.cause : undefined;
    if (!cause || systemCode(cause) !== "LEVEL_LOCKED") throw databaseFailure(cause ?? error);
    // LevelDB gives one code to every failure of the lock, and the cause only in the system's words.
    if (/already held|temporarily unavailable|Permission denied|Try again/.test(cause.message)) return undefined;
    throw lacking("file locks", cause);
  }
}

function lacking(feature: string, error: Error): ReelError {
  return new ReelError(
    "unsupported",
    `the log needs ${feature}, which this file system lacks: ${fromText(error.message)}`,
    {
      hint: "Nothing was changed. Git and reel's reading commands work here; for the rest, use a clone on another disk.",
      cause: error,
    },
  );
}

/** Tells a disk that is full or read-only from a database that is damaged. */
export function databaseFailure(error: unknown): unknown {
  if (error instanceof ReelError || !(error instanceof Error)) return error;
  const message = fromText(error.message);
  if (/\/log: (?:Invalid argument|.*not (?:supported|implemented|permitted)|Is a directory)$/.test(message))
    return lacking("directories that can be synced", error);
  if (
    /No space|Permission denied|Read-only|quota|File too large|Too many open|not (?:supported|implemented)|Stale/i.test(
      message,
    )
  ) {
    return new ReelError("io", `cannot use the log: ${message}`, { cause: error });
  }
  return new DamagedLog(message, error);
}
