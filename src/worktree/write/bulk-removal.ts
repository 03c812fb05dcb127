// Removes many files at once. A file system spends most of a removal waiting, so threads help even beyond the cores.
import type { ByteString } from "../../bytes.js";
import type { ReelError } from "../../errors.js";
import type { RepoPath } from "../../git/paths.js";
import type { Job, WorkerPool } from "../../kernels/workers.js";
import type { DiskPath } from "../../system/disk.js";
import { errorOf, type Failures, type FileIdentity, noteFailure, removeIfUnchanged } from "./single-file.js";

interface Share {
  /** Joined with NULs. */
  readonly paths: ByteString;
  /** For each file, its time, size and inode. */
  readonly identities: Float64Array;
}

const FILES_PER_SHARE = 250;
const FILES_PER_WORKER = 1000;

export const removeJob: Job<{ readonly root: DiskPath; readonly shares: readonly Share[] }, Failures> = {
  name: "remove",
  start: ({ root, shares }) => ({
    perform(task: number): Failures {
      const { paths, identities } = shares[task] as Share;
      const failures: Failures = new Map();
      for (const [at, path] of paths.split("\0").entries()) {
        const [mtimeMs = 0, size = 0, ino = 0] = identities.subarray(3 * at, 3 * at + 3);
        try {
          removeIfUnchanged(root, path, { mtimeMs, size, ino });
        } catch (error) {
          noteFailure(failures, at, error);
        }
      }
      return failures;
    },
  }),
};

/** Returns why each file that is still there had to stay. */
export async function removeFiles(
  pool: WorkerPool,
  root: DiskPath,
  files: readonly { readonly path: RepoPath; readonly seen: FileIdentity }[],
): Promise<Map<RepoPath, ReelError>> {
  const shares: Share[] = [];
  for (let start = 0; start < files.length; start += FILES_PER_SHARE) {
    const group = files.slice(start, start + FILES_PER_SHARE);
    const identities = new Float64Array(3 * group.length);
    for (const [at, { seen }] of group.entries()) identities.set([seen.mtimeMs, seen.size, seen.ino], 3 * at);
    shares.push({ paths: group.map(({ path }) => path).join("\0"), identities });
  }
  const kept = new Map<RepoPath, ReelError>();
  await pool.run(removeJob, {
    input: { root, shares },
    tasks: shares.length,
    workers: Math.floor(files.length / FILES_PER_WORKER),
    waitsForDisk: true,
    onOutput(failures, task): void {
      for (const [at, failure] of failures) kept.set(files[task * FILES_PER_SHARE + at]?.path ?? "", errorOf(failure));
    },
  });
  return kept;
}
