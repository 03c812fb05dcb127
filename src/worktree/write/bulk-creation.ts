// Creates many files at once: on every core, in the order in which their blobs lie, straight from kernel memory.
import type { ByteString } from "../../bytes.js";
import { ReelError } from "../../errors.js";
import { STAT_SIZE } from "../../git/index/entry.js";
import type { Oid } from "../../git/objects/object.js";
import { ObjectStore, type StoreOptions } from "../../git/objects/store.js";
import type { RepoPath } from "../../git/paths.js";
import type { Version } from "../../git/trees/tree.js";
import { kernels } from "../../kernels/load.js";
import type { Job, Performer, WorkerPool } from "../../kernels/workers.js";
import type { DiskPath, OpenFile } from "../../system/disk.js";
import { STREAMING_SIZE } from "../work-tree.js";
import { createFile, errorOf, type Failures, noteFailure } from "./single-file.js";

/** A regular file whose bytes are its blob's, and whose directory exists. */
interface PlainFile {
  readonly path: RepoPath;
  readonly content: Version;
}

/** Lists are joined, as one long string passes between threads much faster than many short ones. */
interface Share {
  readonly paths: ByteString;
  readonly oids: string;
  readonly modes: Uint32Array;
}

interface Input {
  readonly root: DiskPath;
  readonly directory: DiskPath;
  readonly options: StoreOptions;
  readonly shares: readonly Share[];
}

interface Output {
  /** For each file of the share, 1 if it was written. */
  readonly isWritten: Uint8Array;
  readonly stats: Uint8Array;
  readonly failures: Failures;
}

/** Stat data for a file that was written, the failure for one that could not be, and undefined for one not tried. */
type Creation = Buffer | ReelError | undefined;

const FILES_PER_SHARE = 250;
const FILES_PER_WORKER = 1000;

function createShare(objects: ObjectStore, root: DiskPath, share: Share): Output {
  const [paths, oids] = [share.paths.split("\0"), share.oids.split(" ")];
  const output: Output = {
    isWritten: new Uint8Array(paths.length),
    stats: new Uint8Array(paths.length * STAT_SIZE),
    failures: new Map(),
  };
  const create = (at: number, pointer: number, length: number): void => {
    try {
      const fill = (file: OpenFile): void => file.write(kernels().memory.bytes.subarray(pointer, pointer + length));
      output.stats.set(createFile(root, paths[at] ?? "", share.modes[at] ?? 0, fill), at * STAT_SIZE);
      output.isWritten[at] = 1;
    } catch (error) {
      noteFailure(output.failures, at, error);
    }
  };
  try {
    const held = objects
      .headers(oids)
      .flatMap((header, at) => (header?.type === "blob" && header.size <= STREAMING_SIZE ? [at] : []));
    objects.readMany(
      held.map((at) => oids[at] as Oid),
      (index, pointer, length) => create(held[index] as number, pointer, length),
    );
  } catch (error) {
    // The caller tries the rest one by one, and so learns which blob is at fault.
    if (!(error instanceof ReelError)) throw error;
  }
  return output;
}

function performerFor(objects: ObjectStore, { root, shares }: Input): Performer<Output> {
  return { perform: (task) => createShare(objects, root, shares[task] as Share) };
}

export const createJob: Job<Input, Output> = {
  name: "create",
  start(input) {
    const objects = new ObjectStore(input.directory, input.options);
    return { ...performerFor(objects, input), close: () => objects.close() };
  },
};

/** Tells `onFile` of every file, in no fixed order. Huge files, and those whose blobs cannot be read, are not tried. */
export async function createFiles<File extends PlainFile>(
  pool: WorkerPool,
  objects: ObjectStore,
  root: DiskPath,
  files: readonly File[],
  onFile: (file: File, creation: Creation) => void,
): Promise<void> {
  const workers = Math.floor(files.length / FILES_PER_WORKER);
  await pool.warm(workers);
  const oids = files.map(({ content }) => content.oid);
  const groups = objects
    .splitIntoShares(oids, Math.ceil(files.length / FILES_PER_SHARE))
    .map((share) => share.map((at) => files[at] as File));
  const shares = groups.map((group) => ({
    paths: group.map(({ path }) => path).join("\0"),
    oids: group.map(({ content }) => content.oid).join(" "),
    modes: Uint32Array.from(group, ({ content }) => content.mode),
  }));
  const input = { root, directory: objects.directory, options: objects.options, shares };
  const onOutput = ({ isWritten, stats, failures }: Output, task: number): void => {
    for (const [at, file] of (groups[task] ?? []).entries()) {
      const failure = failures.get(at);
      if (isWritten[at]) onFile(file, Buffer.from(stats.buffer, at * STAT_SIZE, STAT_SIZE));
      else onFile(file, failure && errorOf(failure));
    }
  };
  const startHere = (): Performer<Output> => performerFor(objects, input);
  await pool.run(createJob, { input, tasks: shares.length, workers, startHere, onOutput });
}
