// Creates or removes one file, on any thread, without harm to what another program has put there.
import type { ByteString } from "../../bytes.js";
import { type ErrorCode, ReelError, systemCode } from "../../errors.js";
import { encodeStat } from "../../git/index/entry.js";
import type { RepoPath } from "../../git/paths.js";
import { Mode } from "../../git/trees/tree.js";
import { type DiskPath, type FileStatus, failedWith, lstat, OpenFile, removeFile } from "../../system/disk.js";

export type FileIdentity = Pick<FileStatus, "mtimeMs" | "size" | "ino">;

/** A `ReelError` in a form that passes between threads. */
interface Failure {
  readonly code: ErrorCode;
  readonly message: ByteString;
  /** The system's code for the cause, such as `ENOSPC`. */
  readonly cause: string | undefined;
}

/** What went wrong with some files of a list, by their places in it. */
export type Failures = Map<number, Failure>;

export function noteFailure(failures: Failures, at: number, error: unknown): void {
  if (!(error instanceof ReelError)) throw error;
  failures.set(at, { code: error.code, message: error.rawMessage, cause: systemCode(error.cause) });
}

/** The error again, with a cause that `failedWith` knows. */
export function errorOf({ code, message, cause }: Failure): ReelError {
  return new ReelError(code, message, { cause: cause && Object.assign(new Error(cause), { code: cause }) });
}

export function editedMeanwhile(path: RepoPath): ReelError {
  return new ReelError("local-changes", `'${path}' was changed by another program just now, and is left as it is`);
}

/** Fails if anything stands at the path, so it never writes through a link. Returns the stat data for the index. */
export function createFile(
  root: DiskPath,
  path: RepoPath,
  mode: number,
  fill: (file: OpenFile) => void,
  permissions = mode === Mode.executable ? 0o777 : 0o666,
): Buffer {
  try {
    return OpenFile.forWriting(`${root}/${path}`, "wx", permissions).use((file) => {
      try {
        fill(file);
      } catch (error) {
        // Half a file would pass for an edit, and could be committed.
        removeFile(file.path);
        throw error;
      }
      return encodeStat(file.stat());
    });
  } catch (error) {
    throw failedWith(error, "EEXIST") ? editedMeanwhile(path) : error;
  }
}

export function removeIfUnchanged(root: DiskPath, path: RepoPath, seen: FileIdentity): void {
  const location = `${root}/${path}`;
  const now = lstat(location);
  if (!now) return;
  if (now.mtimeMs !== seen.mtimeMs || now.size !== seen.size || now.ino !== seen.ino) throw editedMeanwhile(path);
  removeFile(location);
}
