// A second thread that stats tracked files from the end of the index, while a scan works from the start. The scan never
// waits for it, and itself looks at every file that the thread has not found untouched.
import { ReelError } from "../errors.js";
import { Index, type IndexOrigin } from "../git/index/index.js";
import { TreeCache } from "../git/index/tree-cache.js";
import { startLoneWorker } from "../kernels/workers.js";
import { type DiskPath, lstat } from "../system/disk.js";

/** With fewer files, the scan ends before the thread has paid for its start. */
const MIN_FILES = 20_000;

interface StatRequest {
  readonly root: DiskPath;
  readonly entries: Uint8Array;
  readonly offsets: Uint32Array;
  readonly origin: IndexOrigin | undefined;
  /** Shared: by position, the mode on disk of a file that is untouched, or else 0. */
  readonly modes: Uint32Array;
  /** Shared: the position that the scan has come to. */
  readonly reached: Int32Array;
}

export class StatAhead {
  private constructor(private readonly request: StatRequest) {}

  static start(root: DiskPath, { size, data, offsets, origin }: Index): StatAhead | undefined {
    if (size < MIN_FILES) return undefined;
    const modes = new Uint32Array(new SharedArrayBuffer(4 * size));
    const reached = new Int32Array(new SharedArrayBuffer(4));
    const entries = new Uint8Array(new SharedArrayBuffer(data.length));
    entries.set(data);
    const request = { root, entries, offsets, origin, modes, reached };
    return startLoneWorker("stat", request) ? new StatAhead(request) : undefined;
  }

  /** The mode on disk of the file at `position`, if its stat data is known to match; else 0. Ask in rising order. */
  untouchedMode(position: number): number {
    this.request.reached[0] = position;
    return this.request.modes[position] ?? 0;
  }

  stop(): void {
    Atomics.store(this.request.reached, 0, this.request.modes.length);
  }
}

/** The thread's part. */
export function statBackwards({ root, entries, offsets, origin, modes, reached }: StatRequest): void {
  const index = new Index(Buffer.from(entries.buffer), offsets, new TreeCache(), origin);
  for (let position = index.size - 1; position > Atomics.load(reached, 0); position--) {
    try {
      const stats = lstat(`${root}/${index.pathAt(position)}`);
      if (stats?.isFile() && stats.size > 0 && index.vouchesFor(position, stats, true)) modes[position] = stats.mode;
    } catch (error) {
      // The scan meets the same failure, and reports it.
      if (!(error instanceof ReelError)) throw error;
    }
  }
}
