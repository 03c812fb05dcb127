// Lets one thread of a process at a time open the database. LevelDB's lock belongs to the process, and a second open
// in that process, though it fails, gives the lock up.
//
// Threads share no variables, but they share descriptors. A thread opens the directory, and leaves a marker that names
// the process and that descriptor. The marker counts while the descriptor is open, so it dies with its thread.
import { ReelError, unlessRefused } from "../../errors.js";
import { type DiskPath, isOpenAs, listDirectory, lstat, OpenFile, removeFile, writeFile } from "../../system/disk.js";

const ABANDONED_AFTER_MS = 24 * 3600_000;

interface Marker {
  readonly path: DiskPath;
  readonly pid: number;
  readonly descriptor: number;
}

export function turnMarkers(directory: DiskPath): Marker[] {
  return listDirectory(directory).flatMap(({ name }) => {
    const [, pid, descriptor] = /^turn-(\d+)-(\d+)$/.exec(name) ?? [];
    return pid ? [{ path: `${directory}/${name}`, pid: Number(pid), descriptor: Number(descriptor) }] : [];
  });
}

/** Returns the function that ends the turn, or undefined if another caller in this process has or wants it. */
export function takeTurn(directory: DiskPath): (() => void) | undefined {
  const handle = OpenFile.forReading(directory);
  if (!handle) throw new ReelError("io", `'${directory}' is gone`);
  const own = `${directory}/turn-${process.pid}-${handle.descriptor}`;
  const end = (): void => {
    // With its descriptor closed, a marker that stays does no harm.
    unlessRefused(() => handle.use(() => removeFile(own)));
  };
  let isFree = false;
  try {
    writeFile(own, "");
    const others = turnMarkers(directory).filter(({ path }) => path !== own);
    for (const { path, pid } of others) {
      if (pid !== process.pid && Date.now() - (lstat(path)?.mtimeMs ?? 0) > ABANDONED_AFTER_MS) removeFile(path);
    }
    isFree = !others.some(({ pid, descriptor }) => pid === process.pid && isOpenAs(directory, descriptor));
    return isFree ? end : undefined;
  } finally {
    if (!isFree) end();
  }
}
