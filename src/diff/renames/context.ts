import { ReelError } from "../../errors.js";
import type { Oid } from "../../git/objects/object.js";
import type { ObjectStore } from "../../git/objects/store.js";
import type { RepoPath } from "../../git/paths.js";
import { isRegular } from "../../git/trees/tree.js";
import { type Fingerprint, fingerprint } from "../../kernels/fingerprint.js";
import { MAX_SCORED_SIZE, type Sample } from "../../kernels/similarity.js";
import { WorkerPool } from "../../kernels/workers.js";
import { type Monitor, report } from "../../progress.js";
import { type BlobJob, type BlobRequest, fingerprintJob, sizeJob } from "./blob-jobs.js";
import type { RenameFile } from "./pairing.js";

/** Where the content of files comes from. */
export interface BlobSource {
  readonly objects?: ObjectStore;
  /** Is asked first, for content that is not in the store, such as that of a file in the work tree. */
  contentOf?(path: RepoPath, oid: Oid): Buffer | undefined;
  /** What attributes say about a path. Undefined leaves it to the content. */
  isBinary?(path: RepoPath): boolean | undefined;
}

export interface RenameWork {
  blobsRead: number;
  bytesRead: number;
  /** Finding sizes, reading blobs and fingerprinting them. */
  readingMilliseconds: number;
  /** The pairs whose exact score was needed. */
  pairsScored: number;
}

/** What one thread gets through while another starts. */
const BYTES_PER_WORKER = 16 << 20;
const FILES_PER_WORKER = 1000;
const BYTES_PER_SHARE = 4 << 20;
const SIZES_PER_SHARE = 250;

/**
 * The sizes and fingerprints of blobs, and the threads that make them. They are kept by id, so a context that lasts
 * through a series of comparisons reads each blob once. Close it to end its threads.
 */
export class RenameContext {
  readonly work: RenameWork = { blobsRead: 0, bytesRead: 0, readingMilliseconds: 0, pairsScored: 0 };
  readonly pool = new WorkerPool("renames");
  private readonly sizes = new Map<Oid, number>();
  /** By what attributes say about being binary, on which a fingerprint depends. */
  private readonly prints = new Map<boolean | undefined, Map<Oid, Fingerprint>>();

  constructor(
    private readonly blobs: BlobSource,
    readonly monitor?: Monitor,
  ) {}

  /** Makes `sizeOf` known for these files. */
  async measure(files: readonly RenameFile[]): Promise<void> {
    const start = milliseconds();
    const stored = new Set<Oid>();
    for (const [done, file] of files.entries()) {
      const { mode, oid } = file.version;
      if (!isRegular(mode) || this.sizes.has(oid)) continue;
      if (this.takeGiven(file)) await this.pause(done, files.length);
      else stored.add(oid);
    }
    const oids = [...stored];
    const shares = Array.from({ length: Math.ceil(oids.length / SIZES_PER_SHARE) }, (_, share) =>
      oids.slice(share * SIZES_PER_SHARE, (share + 1) * SIZES_PER_SHARE),
    );
    await this.ask(sizeJob, shares, oids.length / FILES_PER_WORKER, (oid, size) => this.sizes.set(oid, size));
    this.work.readingMilliseconds += milliseconds() - start;
  }

  /** Makes `sampleOf` known for these regular files, which must have been measured. */
  async read(files: readonly RenameFile[]): Promise<void> {
    const start = milliseconds();
    const stored = new Map<string, BlobRequest>();
    for (const file of files) {
      const { oid } = file.version;
      const isBinary = this.blobs.isBinary?.(file.path);
      if (this.sizeOf(file) > MAX_SCORED_SIZE) throw tooLarge(file.path);
      if (this.printsFor(isBinary).has(oid) || this.takeGiven(file)) continue;
      stored.set(isBinary === undefined ? oid : `${oid} ${isBinary}`, { oid, size: this.sizeOf(file), isBinary });
    }
    const requests = [...stored.values()];
    const bytes = requests.reduce((total, { size }) => total + size, 0);
    const workers = Math.floor(bytes / BYTES_PER_WORKER);
    await this.pool.warm(workers);
    const shares = this.divide(requests, Math.ceil(bytes / BYTES_PER_SHARE));
    await this.ask(fingerprintJob, shares, workers, (request, print) => this.keep(request, print));
    this.work.readingMilliseconds += milliseconds() - start;
  }

  /** 0 for anything but a regular file, as nothing else is scored. */
  sizeOf({ version }: RenameFile): number {
    return isRegular(version.mode) ? (this.sizes.get(version.oid) ?? 0) : 0;
  }

  sampleOf(file: RenameFile): Sample {
    const print = this.printsFor(this.blobs.isBinary?.(file.path)).get(file.version.oid);
    if (!print) throw new Error(`${file.path} has not been read`);
    return { size: this.sizeOf(file), print };
  }

  close(): void {
    this.pool.close();
  }

  /** Content from outside the store is fingerprinted while it is at hand. Returns false if the store must be asked. */
  private takeGiven({ path, version: { oid } }: RenameFile): boolean {
    const content = this.blobs.contentOf?.(path, oid);
    if (!content && !this.blobs.objects) {
      throw new ReelError("missing-object", `the content of '${path}' was not given`, { paths: [path] });
    }
    if (!content) return false;
    const isBinary = this.blobs.isBinary?.(path);
    this.sizes.set(oid, content.length);
    this.keep({ oid, size: content.length, isBinary }, fingerprint(content, isBinary));
    return true;
  }

  private async pause(done: number, total: number): Promise<void> {
    if (done % SIZES_PER_SHARE === SIZES_PER_SHARE - 1) await new Promise((resolve) => setImmediate(resolve));
    report(this.monitor, fingerprintJob.name, done + 1, total);
  }

  private keep({ oid, size, isBinary }: BlobRequest, print: Fingerprint): void {
    this.printsFor(isBinary).set(oid, print);
    this.work.blobsRead++;
    this.work.bytesRead += size;
  }

  private printsFor(isBinary: boolean | undefined): Map<Oid, Fingerprint> {
    const prints = this.prints.get(isBinary) ?? new Map<Oid, Fingerprint>();
    this.prints.set(isBinary, prints);
    return prints;
  }

  private divide(requests: BlobRequest[], count: number): BlobRequest[][] {
    if (count <= 1 || !this.blobs.objects) return requests.length > 0 ? [requests] : [];
    const oids = requests.map(({ oid }) => oid);
    return this.blobs.objects.splitIntoShares(oids, count).map((share) => share.flatMap((at) => requests[at] ?? []));
  }

  private async ask<Request, Answer>(
    job: BlobJob<Request, Answer>,
    shares: readonly Request[][],
    workers: number,
    onAnswer: (request: Request, answer: Answer) => void,
  ): Promise<void> {
    const { objects } = this.blobs;
    if (!objects || shares.length === 0) return;
    const total = shares.reduce((sum, share) => sum + share.length, 0);
    const perform = (task: number): Answer[] => job.answer(objects, shares[task] ?? []);
    let done = 0;
    await this.pool.run(job, {
      input: { directory: objects.directory, options: objects.options, shares },
      tasks: shares.length,
      workers: Math.floor(workers),
      startHere: () => ({ perform }),
      onOutput: (output, task) => {
        const answers = output ?? perform(task);
        for (const [index, request] of (shares[task] ?? []).entries()) onAnswer(request, answers[index] as Answer);
        done += answers.length;
        report(this.monitor, job.name, done, total);
      },
    });
  }
}

/** A clock for timing phases. `performance` would load a module for it. */
export function milliseconds(): number {
  return process.uptime() * 1000;
}

function tooLarge(path: RepoPath): ReelError {
  return new ReelError("limit-exceeded", `'${path}' is too large to compare for similarity: the limit is 4 GiB`, {
    hint: "Pass -M100% to pair only identical files, or --no-renames.",
    paths: [path],
  });
}
