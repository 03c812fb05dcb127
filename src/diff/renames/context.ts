import { ReelError } from "../../errors.js";
import type { Oid } from "../../git/objects/object.js";
import type { ObjectStore } from "../../git/objects/store.js";
import type { RepoPath } from "../../git/paths.js";
import { isRegular } from "../../git/trees/tree.js";
import { type Fingerprint, fingerprint } from "../../kernels/fingerprint.js";
import { MAX_SCORED_SIZE } from "../../kernels/similarity.js";
import { WorkerPool } from "../../kernels/workers.js";
import { type Monitor, report } from "../../progress.js";
import { type BlobJob, fingerprintJob, sizeJob } from "./blob-jobs.js";
import type { Content, RenameFile } from "./pairing.js";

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
const BLOBS_PER_WORKER = 1000;
const BLOBS_PER_SHARE = 100;
/** A few large blobs are worth sharing too. */
const MIN_SHARES = 8;

/**
 * The sizes and fingerprints of blobs, and the threads that make them. They are kept by id, so a context that lasts
 * through a series of comparisons reads each blob once. Close it to end its threads.
 */
export class RenameContext {
  readonly work: RenameWork = { blobsRead: 0, bytesRead: 0, readingMilliseconds: 0, pairsScored: 0 };
  readonly pool = new WorkerPool("renames");
  /** By id, and by what attributes say about being binary, on which a fingerprint depends. */
  private readonly contents = new Map<string, Content>();

  constructor(
    private readonly blobs: BlobSource,
    readonly monitor?: Monitor,
  ) {}

  /**
   * Gives each regular file its `content`, with the size. Then adds fingerprints for the files that `choose` returns,
   * so that a blob whose size rules it out is never read.
   */
  async load(files: readonly RenameFile[], choose: () => readonly RenameFile[]): Promise<void> {
    const start = milliseconds();
    await this.pool.warm(Math.floor(files.length / BLOBS_PER_WORKER));
    const unmeasured = (await this.attachContents(files)).filter(({ size }) => size === undefined);
    const shares = this.inPackOrder(unmeasured);
    await this.measure(shares);
    const chosen = new Set<Content>();
    for (const { path, content } of choose()) {
      if (content && (content.size ?? 0) > MAX_SCORED_SIZE) throw tooLarge(path);
      if (content && !content.print) chosen.add(content);
    }
    const fresh = shares.map((share) => share.filter((content) => chosen.delete(content)));
    // What is left was measured by an earlier call.
    await this.read([...fresh, ...this.inPackOrder([...chosen])]);
    this.work.readingMilliseconds += milliseconds() - start;
  }

  close(): void {
    this.pool.close();
  }

  /** Fingerprints content from outside the store while it is at hand. Returns what the store must supply. */
  private async attachContents(files: readonly RenameFile[]): Promise<Content[]> {
    const stored = new Set<Content>();
    let done = 0;
    for (const file of files) {
      done++;
      if (!isRegular(file.version.mode)) continue;
      file.content ??= this.contentFor(file);
      const { path, content } = file;
      if (content.print || stored.has(content)) continue;
      const given = this.blobs.contentOf?.(path, content.oid);
      if (given) {
        content.size = given.length;
        this.keep(content, fingerprint(given, content.isBinary));
        // A turn of the event loop lets a signal in.
        if (this.work.blobsRead % BLOBS_PER_SHARE === 0) await new Promise((resolve) => setImmediate(resolve));
        report(this.monitor, fingerprintJob.name, done, files.length);
      } else if (this.blobs.objects) {
        stored.add(content);
      } else {
        throw new ReelError("missing-object", `the content of '${path}' was not given`, { paths: [path] });
      }
    }
    return [...stored];
  }

  private contentFor({ path, version: { oid } }: RenameFile): Content {
    const isBinary = this.blobs.isBinary?.(path);
    const key = isBinary === undefined ? oid : `${oid} ${isBinary}`;
    const known = this.contents.get(key);
    if (known) return known;
    const content = { oid, isBinary, size: undefined, print: undefined };
    this.contents.set(key, content);
    return content;
  }

  private async measure(shares: readonly Content[][]): Promise<void> {
    await this.ask(sizeJob, shares, shares.flat().length / BLOBS_PER_WORKER, (content, size) => {
      content.size = size;
    });
  }

  private async read(shares: readonly Content[][]): Promise<void> {
    const bytes = shares.flat().reduce((total, { size = 0 }) => total + size, 0);
    await this.ask(fingerprintJob, shares, bytes / BYTES_PER_WORKER, (content, print) => this.keep(content, print));
  }

  private keep(content: Content, print: Fingerprint): void {
    content.print = print;
    this.work.blobsRead++;
    this.work.bytesRead += content.size ?? 0;
  }

  /** Shares that seldom need the same delta base. */
  private inPackOrder(contents: Content[]): Content[][] {
    if (contents.length <= 2) return contents.map((content) => [content]);
    const oids = contents.map(({ oid }) => oid);
    const count = Math.max(MIN_SHARES, Math.ceil(oids.length / BLOBS_PER_SHARE));
    const shares = this.blobs.objects?.splitIntoShares(oids, count) ?? [];
    return shares.map((share) => share.map((index) => contents[index] as Content));
  }

  private async ask<Answer>(
    job: BlobJob<Answer>,
    shares: readonly Content[][],
    workers: number,
    onAnswer: (content: Content, answer: Answer) => void,
  ): Promise<void> {
    const { objects } = this.blobs;
    const total = shares.reduce((sum, share) => sum + share.length, 0);
    if (!objects || total === 0) return;
    const perform = (task: number): Answer[] => job.answer(objects, shares[task] ?? []);
    let done = 0;
    await this.pool.run(job, {
      input: { directory: objects.directory, options: objects.options, shares },
      tasks: shares.length,
      workers: Math.floor(workers),
      startHere: () => ({ perform }),
      onOutput: (output, task) => {
        const answers = output ?? perform(task);
        for (const [index, content] of (shares[task] ?? []).entries()) onAnswer(content, answers[index] as Answer);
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
