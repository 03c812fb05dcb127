// The engine's door to the file system. Paths are bytes, and every change passes `beforeChange`,
// so that a test can stop the process at any one of them.
import type { BigIntStats, Dirent, Stats } from "node:fs";
import { createRequire } from "node:module";
import { type ByteString, fromText, isAscii, toBuffer } from "../bytes.js";
import { ReelError, systemCode } from "../errors.js";

// Importing node:fs as a module evaluates all its lazy getters, which loads the stream library at every start.
const fs: typeof import("node:fs") = createRequire(import.meta.url)("node:fs");

/** An absolute path on the file system. */
export type DiskPath = ByteString;

/** As much of a file's stat data as shows whether it has changed. */
export type FileStatus = Pick<Stats, "mode" | "size" | "ino" | "mtimeMs" | "ctimeMs" | "isDirectory">;

type DiskAction = "write" | "sync" | "rename" | "link" | "remove" | "mkdir" | "append-log";

let changeObserver: ((action: DiskAction, path: DiskPath) => void) | undefined;

/** Calls `observer` before every change to the disk. It may throw or end the process. */
export function observeChanges(observer: typeof changeObserver): void {
  changeObserver = observer;
}

export function beforeChange(action: DiskAction, path: DiskPath): void {
  changeObserver?.(action, path);
}

function native(path: DiskPath): string | Buffer {
  return isAscii(path) ? path : toBuffer(path);
}

function failure(verb: string, path: DiskPath, error: unknown): unknown {
  if (error instanceof ReelError || !(error instanceof Error) || systemCode(error) === undefined) return error;
  const reason = /^\w+: ([^,]+)/.exec(error.message)?.[1] ?? error.message;
  return new ReelError("io", `cannot ${verb} '${path}': ${fromText(reason)}`, { cause: error });
}

/** Whether `error` is a failure of this module with one of the system's `codes`, such as `EEXIST`. */
export function failedWith(error: unknown, ...codes: string[]): boolean {
  return error instanceof ReelError && codes.includes(systemCode(error.cause) ?? "");
}

function attempt<T>(verb: string, path: DiskPath, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw failure(verb, path, error);
  }
}

const ABSENT = ["ENOENT", "ENOTDIR", "EISDIR", "ENAMETOOLONG"];

function unlessAbsent<T>(verb: string, path: DiskPath, action: () => T): T | undefined {
  try {
    return action();
  } catch (error) {
    if (ABSENT.includes(systemCode(error) ?? "")) return undefined;
    throw failure(verb, path, error);
  }
}

function change<T>(action: DiskAction, verb: string, path: DiskPath, perform: () => T): T {
  return attempt(verb, path, () => {
    beforeChange(action, path);
    return perform();
  });
}

const QUIET = { throwIfNoEntry: false } as const;
const QUIET_EXACT = { throwIfNoEntry: false, bigint: true } as const;

export function lstat(path: DiskPath): Stats | undefined {
  return unlessAbsent("examine", path, () => fs.lstatSync(native(path), QUIET));
}

/** Like `lstat`, with times to the nanosecond. Slower. */
export function lstatExact(path: DiskPath): BigIntStats | undefined {
  return unlessAbsent("examine", path, () => fs.lstatSync(native(path), QUIET_EXACT));
}

export function stat(path: DiskPath): Stats | undefined {
  return unlessAbsent("examine", path, () => fs.statSync(native(path), QUIET));
}

export function exists(path: DiskPath): boolean {
  return stat(path) !== undefined;
}

export function isDirectory(path: DiskPath): boolean {
  return stat(path)?.isDirectory() ?? false;
}

export function isAccessible(path: DiskPath, purpose: "write" | "execute"): boolean {
  try {
    fs.accessSync(native(path), purpose === "write" ? fs.constants.W_OK : fs.constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

export function realPath(path: DiskPath): DiskPath | undefined {
  return unlessAbsent("resolve", path, () => fs.realpathSync.native(native(path), "latin1"));
}

/** The content of a file, or undefined if there is no file. */
export function readFile(path: DiskPath): Buffer | undefined {
  return unlessAbsent("read", path, () => fs.readFileSync(native(path)));
}

/** Like `readFile`, for small files that are often absent: asking first is cheaper than an exception. */
export function readBytes(path: DiskPath): ByteString | undefined {
  return stat(path) && readFile(path)?.toString("latin1");
}

export function readLink(path: DiskPath): Buffer {
  return attempt("read", path, () => fs.readlinkSync(native(path), "buffer"));
}

export type DirectoryEntry = Pick<Dirent, "name" | "isFile" | "isDirectory" | "isSymbolicLink">;

/** The entries of a directory, in no order; none if it is absent. */
export function listDirectory(path: DiskPath): DirectoryEntry[] {
  try {
    return fs.readdirSync(native(path), { encoding: "latin1", withFileTypes: true });
  } catch {
    // Where the system gives no types, Node examines each entry, and fails on one that is not ASCII or has just gone.
    // So only a listing of bare names can say that the directory is absent.
    const names = unlessAbsent("list", path, () => fs.readdirSync(native(path), "latin1")) ?? [];
    return names.flatMap((name) => {
      const stats = lstat(`${path}/${name}`);
      return stats ? [Object.assign(stats, { name })] : [];
    });
  }
}

/** All but the directories below `directory`. Links to directories are followed. */
export function filesBelow(directory: DiskPath, isSkipped = (_directory: DiskPath): boolean => false): DiskPath[] {
  const paths = listDirectory(directory).map(({ name }) => `${directory}/${name}`);
  return paths.flatMap((path) => (!isDirectory(path) ? [path] : isSkipped(path) ? [] : filesBelow(path, isSkipped)));
}

/** Whether some thread of this process has `path` open under that descriptor. */
export function isOpenAs(path: DiskPath, descriptor: number): boolean {
  try {
    const [opened, named] = [fs.fstatSync(descriptor), stat(path)];
    return opened.ino === named?.ino && opened.dev === named.dev;
  } catch (error) {
    if (systemCode(error) === "EBADF") return false;
    throw failure("examine", path, error);
  }
}

/** An open file. Whoever opens it closes it. */
export class OpenFile {
  private constructor(
    readonly path: DiskPath,
    readonly descriptor: number,
  ) {}

  static forReading(path: DiskPath): OpenFile | undefined {
    return unlessAbsent("open", path, () => new OpenFile(path, fs.openSync(native(path), "r")));
  }

  /** `flags` as in `fs.open`: "wx" creates a new file and never follows a link, "a" appends. */
  static forWriting(path: DiskPath, flags: "w" | "wx" | "wx+" | "a" | "a+" | "r+", mode = 0o666): OpenFile {
    return change("write", "write", path, () => new OpenFile(path, fs.openSync(native(path), flags, mode)));
  }

  stat(): BigIntStats {
    return attempt("examine", this.path, () => fs.fstatSync(this.descriptor, { bigint: true }));
  }

  /** Fills `target` from `position`, and returns the bytes read: fewer only at the end of the file. */
  read(target: Uint8Array, position: number): number {
    return attempt("read", this.path, () => {
      let filled = 0;
      while (filled < target.length) {
        const wanted = Math.min(target.length - filled, 1 << 30);
        const count = fs.readSync(this.descriptor, target, filled, wanted, position + filled);
        if (count === 0) break;
        filled += count;
      }
      return filled;
    });
  }

  /** Reads on from where the last such read ended, as a pipe requires. Returns 0 only at the end. */
  readNext(target: Uint8Array): number {
    return attempt("read", this.path, () => fs.readSync(this.descriptor, target));
  }

  /** Writes all of `data`, at `position` or else where the last write ended. */
  write(data: Uint8Array, position?: number): void {
    change("write", "write", this.path, () => {
      for (let done = 0; done < data.length; ) {
        const at = position === undefined ? null : position + done;
        done += fs.writeSync(this.descriptor, data, done, Math.min(data.length - done, 1 << 30), at);
      }
    });
  }

  truncate(size: number): void {
    change("write", "write", this.path, () => fs.ftruncateSync(this.descriptor, size));
  }

  sync(): void {
    change("sync", "sync", this.path, () => fs.fsyncSync(this.descriptor));
  }

  close(): void {
    attempt("close", this.path, () => fs.closeSync(this.descriptor));
  }

  /** Runs `action`, then closes the file. */
  use<T>(action: (file: OpenFile) => T): T {
    try {
      return action(this);
    } finally {
      this.close();
    }
  }
}

interface WriteOptions {
  readonly flags?: "w" | "wx" | "a";
  readonly mode?: number;
  readonly sync?: boolean;
}

export function writeFile(path: DiskPath, data: Uint8Array | ByteString, options: WriteOptions = {}): void {
  OpenFile.forWriting(path, options.flags ?? "w", options.mode).use((file) => {
    file.write(typeof data === "string" ? toBuffer(data) : data);
    if (options.sync) file.sync();
  });
}

/** Writes a short message to a named pipe in one piece, without waiting. Returns false if nobody is there to take it. */
export function sendToPipe(path: DiskPath, message: ByteString): boolean {
  try {
    const descriptor = fs.openSync(native(path), fs.constants.O_WRONLY | fs.constants.O_NONBLOCK);
    try {
      return fs.writeSync(descriptor, toBuffer(message)) === message.length;
    } finally {
      fs.closeSync(descriptor);
    }
  } catch (error) {
    if (["ENOENT", "ENXIO", "EAGAIN", "EPIPE", "EACCES"].includes(systemCode(error) ?? "")) return false;
    throw failure("write", path, error);
  }
}

/** Adds lines to a file. A last line that a crash cut short is dropped, or it would spoil the first of these. */
export function appendLines(path: DiskPath, lines: ByteString): void {
  OpenFile.forWriting(path, "a+").use((file) => {
    const size = Number(file.stat().size);
    const tail = Buffer.allocUnsafe(Math.min(size, 4096));
    file.read(tail, size - tail.length);
    const torn = tail.length - 1 - tail.lastIndexOf("\n");
    if (torn > 0 && torn < 4096) file.truncate(size - torn);
    file.write(toBuffer(lines));
  });
}

/** How a file system says that it has no way to sync a directory. */
const CANNOT_SYNC = ["EINVAL", "EPERM", "ENOTSUP", "ENOSYS", "EISDIR"];

/** Makes files and directories durable. They are synced side by side, so the file system can commit them together. */
export async function syncAll(paths: Iterable<DiskPath>): Promise<void> {
  const queue = [...new Set(paths)];
  const drain = async (): Promise<void> => {
    for (let path = queue.pop(); path !== undefined; path = queue.pop()) await syncPath(path);
  };
  const failed = (await Promise.allSettled([drain(), drain(), drain(), drain()])).find((r) => r.status === "rejected");
  if (failed) throw failed.reason;
}

async function syncPath(path: DiskPath): Promise<void> {
  const file = OpenFile.forReading(path);
  if (!file) return;
  try {
    beforeChange("sync", path);
    await new Promise<void>((done, fail) => fs.fsync(file.descriptor, (error) => (error ? fail(error) : done())));
  } catch (error) {
    if (!CANNOT_SYNC.includes(systemCode(error) ?? "")) throw failure("sync", path, error);
  } finally {
    file.close();
  }
}

/** Like `syncAll`, one after the other. */
export function syncInOrder(paths: readonly DiskPath[]): void {
  for (const path of paths) {
    try {
      OpenFile.forReading(path)?.use((file) => file.sync());
    } catch (error) {
      if (!failedWith(error, ...CANNOT_SYNC)) throw error;
    }
  }
}

export function rename(from: DiskPath, to: DiskPath): void {
  change("rename", "move into place", to, () => fs.renameSync(native(from), native(to)));
}

export function hardLink(existing: DiskPath, path: DiskPath): void {
  change("link", "create", path, () => fs.linkSync(native(existing), native(path)));
}

export function symbolicLink(target: Buffer, path: DiskPath): void {
  change("link", "create", path, () => fs.symlinkSync(target, native(path)));
}

export function setPermissions(path: DiskPath, mode: number): void {
  change("write", "set the mode of", path, () => fs.chmodSync(native(path), mode));
}

/** Sets a file's times to now, and returns whether that was possible. */
export function touch(path: DiskPath): boolean {
  try {
    const now = new Date();
    fs.utimesSync(native(path), now, now);
    return true;
  } catch {
    return false;
  }
}

/** Creates a directory and any that are missing above it. */
export function makeDirectory(path: DiskPath): void {
  change("mkdir", "create directory", path, () => fs.mkdirSync(native(path), { recursive: true }));
}

/** Removes a file or link, if there is one. */
export function removeFile(path: DiskPath): void {
  change("remove", "remove", path, () => unlessAbsent("remove", path, () => fs.unlinkSync(native(path))));
}

/** Removes a directory of reel's own with all that it holds, if there is one. */
export function removeTree(path: DiskPath): void {
  change("remove", "remove", path, () => fs.rmSync(native(path), { recursive: true, force: true }));
}

export function copyFile(from: DiskPath, to: DiskPath): void {
  change("write", "write", to, () => fs.copyFileSync(native(from), native(to)));
}

/** Removes a directory if it is empty, and returns whether it did. */
export function removeEmptyDirectory(path: DiskPath): boolean {
  beforeChange("remove", path);
  try {
    fs.rmdirSync(native(path));
    return true;
  } catch {
    return false;
  }
}

/** Removes a directory that holds nothing but empty directories. It never follows a link. */
export function removeEmptyTree(path: DiskPath): void {
  if (!lstat(path)?.isDirectory()) return;
  for (const { name } of listDirectory(path)) removeEmptyTree(`${path}/${name}`);
  removeEmptyDirectory(path);
}
