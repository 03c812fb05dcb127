import type { Stats } from "node:fs";
import type { ByteString } from "../../bytes.js";
import { ReelError } from "../../errors.js";
import { encodeStat } from "../../git/index/entry.js";
import { ancestorsOf, parentOf, type RepoPath } from "../../git/paths.js";
import { isRegular, Mode } from "../../git/trees/tree.js";
import type { WorkerPool } from "../../kernels/workers.js";
import type { Monitor } from "../../progress.js";
import * as disk from "../../system/disk.js";
import { STREAMING_SIZE, type WorkTree } from "../work-tree.js";
import type { FileContent, FilePlan, Move, PlannedWrite } from "./file-plan.js";
import { createFile, editedMeanwhile, removeIfUnchanged } from "./single-file.js";

/** How much content is made ready before the commit point. Beyond it, only the objects' presence is checked. */
const PREPARED_BYTES = 64 << 20;
/** What a file counts for, beyond its content. */
const FILE_OVERHEAD = 4096;

/** Fewer are not worth sharing between threads. */
const MANY_REMOVALS = 1000;

interface NewFile {
  readonly path: RepoPath;
  readonly content: FileContent;
}

export interface WrittenFile {
  readonly content: FileContent;
  readonly stat: Buffer;
}

/** Carries out a plan. `prepare` finds what would fail while nothing has changed; `write` then changes the files. */
export class FileWriter {
  /** The files that were written, with the stat data for their index entries. */
  readonly written = new Map<RepoPath, WrittenFile>();
  /** What could not be done. The rest is done all the same. */
  readonly failures: ReelError[] = [];
  readonly #writes: PlannedWrite[];
  readonly #prepared = new Map<RepoPath, Buffer>();
  readonly #directories = new Set<RepoPath>([""]);
  readonly #vacated: Set<RepoPath>;
  #pool: WorkerPool | undefined;

  constructor(
    private readonly plan: FilePlan,
    /** The work tree under the index that will hold afterwards, whose attributes apply. */
    private readonly target: WorkTree,
  ) {
    this.#writes = plan.writes;
    this.#vacated = new Set([...plan.vacated].filter((directory) => plan.workTree.isRealDirectory(directory)));
  }

  prepare(): void {
    const { objects } = this.target.repo;
    let budget = PREPARED_BYTES;
    // Where only a sample could be made ready, the budget goes to conversions, and plain files are written in bulk.
    const isVast = this.#writes.filter(({ after }) => after).length * FILE_OVERHEAD > budget;
    for (const { path, after } of this.#writes) {
      if (!after || after.mode === Mode.gitlink) continue;
      if (!objects.has(after.oid)) objects.read(after.oid);
      if (budget <= 0 || (this.#isVerbatim(path, after) && (isVast || this.#isLarge(after)))) continue;
      budget -= this.#prepare(path, after) + FILE_OVERHEAD;
    }
    this.#requireWritableDirectories();
  }

  #requireWritableDirectories(): void {
    const { workTree, renames } = this.plan;
    for (let directory of new Set([...this.#writes.map(({ path }) => path), ...renames.flat()].map(parentOf))) {
      while (!workTree.isRealDirectory(directory)) directory = parentOf(directory);
      if (!disk.isAccessible(workTree.locate(directory), "write")) {
        throw new ReelError("io", `cannot change files in '${directory || "."}': permission denied`, {
          hint: "Nothing was changed. Make the directory writable and try again.",
        });
      }
    }
  }

  async write(monitor?: Monitor): Promise<void> {
    try {
      // Removals come first: they make room where a file and a directory swap places.
      const skipped = await this.#removeAll();
      for (const move of this.plan.renames) this.#attempt(() => this.#move(move));
      for (const move of this.plan.carried) if (this.#isFree(move)) this.#attempt(() => this.#move(move));
      this.#pruneDirectories();
      await this.#createAll(
        this.#writes.filter(({ path, after }) => after && !skipped.has(path)),
        monitor,
      );
    } finally {
      this.#pool?.close();
    }
  }

  async #workers(): Promise<WorkerPool> {
    this.#pool ??= new (await import("../../kernels/workers.js")).WorkerPool("files");
    return this.#pool;
  }

  async #createAll(creations: readonly PlannedWrite[], monitor: Monitor | undefined): Promise<void> {
    let done = 0;
    const count = (): void => {
      if (done++ % 64 === 0) monitor?.onProgress?.({ phase: "Updating files", done, total: creations.length });
    };
    // Where names fold, removing a directory later could let a link take the place of one whose files are still to come.
    const unblocked = creations.filter(
      ({ path, after, seen }) =>
        !seen?.isDirectory() ||
        after?.mode === Mode.gitlink ||
        this.#attempt(() => disk.removeEmptyTree(this.target.locate(path))),
    );
    const unread: NewFile[] = [];
    for (const { path, after: content } of unblocked) {
      const directory = content?.mode === Mode.gitlink ? path : parentOf(path);
      if (!content || !this.#attempt(() => this.#makeDirectory(directory))) continue;
      const isPlain = isRegular(content.mode) && content.permissions === undefined;
      if (isPlain && !this.#prepared.has(path) && this.#isVerbatim(path, content)) {
        unread.push({ path, content });
      } else {
        this.#attempt(() => this.#create({ path, content }), path);
        count();
      }
    }
    if (unread.length === 0) return;
    const { createFiles } = await import("./bulk-creation.js");
    await createFiles(await this.#workers(), this.target.repo.objects, this.target.root, unread, (file, creation) => {
      if (creation === undefined) this.#attempt(() => this.#create(file), file.path);
      else if (creation instanceof ReelError) this.#report(creation, file.path);
      else this.written.set(file.path, { content: file.content, stat: creation });
      count();
    });
  }

  /** Hands over the bytes that `content` has in the work tree, in pieces if they are many. */
  stream(path: RepoPath, content: FileContent, take: (chunk: Buffer) => void): void {
    const prepared = this.#prepared.get(path);
    if (prepared) take(prepared);
    else if (this.#isVerbatim(path, content)) this.target.repo.objects.readChunks(content.oid, take);
    else this.target.converter.streamToWorkTree(path, this.target.repo.objects.readAs(content.oid, "blob"), take);
  }

  /** Returns the bytes kept. What a filter makes large is only tried here, and converted again as it is written. */
  #prepare(path: RepoPath, content: FileContent): number {
    const chunks: Buffer[] = [];
    let size = 0;
    const keep = (chunk: Buffer): void => {
      size += chunk.length;
      if (size <= STREAMING_SIZE) chunks.push(chunk);
    };
    const data = this.target.repo.objects.readAs(content.oid, "blob");
    if (this.#isVerbatim(path, content)) {
      this.#prepared.set(path, data);
      return data.length;
    }
    this.target.converter.streamToWorkTree(path, data, keep);
    if (size > STREAMING_SIZE) return 0;
    this.#prepared.set(path, Buffer.concat(chunks));
    return size;
  }

  #isVerbatim(path: RepoPath, content: FileContent): boolean {
    return content.isRaw || !isRegular(content.mode) || this.target.converter.checksOutVerbatim(path);
  }

  #isLarge(content: FileContent): boolean {
    return (this.target.repo.objects.header(content.oid)?.size ?? 0) > STREAMING_SIZE;
  }

  #attempt(action: () => void, created?: RepoPath): boolean {
    try {
      action();
      return true;
    } catch (error) {
      this.#report(error, created);
      return false;
    }
  }

  #report(error: unknown, created?: RepoPath): void {
    if (!(error instanceof ReelError)) throw error;
    if (error.code !== "local-changes") this.failures.push(error);
    else this.target.repo.environment.warn(this.#describeCollision(created) ?? error.rawMessage);
  }

  #describeCollision(path: RepoPath | undefined): ByteString | undefined {
    const twin = path && this.target.spellings?.files(path).find((other) => other !== path);
    return twin && `'${path}' and '${twin}' collide on this file system, so only one of them is in the work tree`;
  }

  /** Returns the paths whose files had to stay. */
  async #removeAll(): Promise<Set<RepoPath>> {
    const { root } = this.target;
    const files: { path: RepoPath; seen: disk.FileStatus }[] = [];
    for (const { path, before, after, seen } of this.#writes) {
      if (!before || !seen) continue;
      if (before.mode !== Mode.gitlink) files.push({ path, seen });
      else if (after?.mode !== Mode.gitlink) this.#attempt(() => disk.removeEmptyDirectory(this.target.locate(path)));
    }
    if (files.length < MANY_REMOVALS) {
      const kept = files.filter(({ path, seen }) => !this.#attempt(() => removeIfUnchanged(root, path, seen)));
      return new Set(kept.map(({ path }) => path));
    }
    const { removeFiles } = await import("./bulk-removal.js");
    const kept = await removeFiles(await this.#workers(), root, files);
    for (const reason of kept.values()) this.#report(reason);
    return new Set(kept.keys());
  }

  #isFree([from, to]: Move): boolean {
    const stats = (path: RepoPath): Stats | undefined => disk.lstat(this.target.locate(path));
    const isReachable = [from, to].flatMap(ancestorsOf).every((path) => stats(path)?.isDirectory() ?? true);
    return isReachable && stats(from) !== undefined && stats(to) === undefined;
  }

  #move([from, to]: Move): void {
    this.#makeDirectory(parentOf(to));
    disk.rename(this.target.locate(from), this.target.locate(to));
    if (!this.plan.renames.some(([source]) => source === from)) this.#vacated.add(parentOf(from));
  }

  #pruneDirectories(): void {
    const { target } = this;
    const needed = new Set(this.#writes.flatMap(({ path, after }) => (after ? [parentOf(path)] : [])));
    // The directory that the user stands in stays, as it does under Git.
    const isKept = (directory: RepoPath): boolean =>
      directory === "" || directory === target.repo.prefix || needed.has(directory);
    for (let directory of [...this.#vacated].sort().reverse()) {
      while (!isKept(directory) && disk.removeEmptyDirectory(target.locate(directory))) {
        this.#directories.delete(directory);
        directory = parentOf(directory);
      }
    }
  }

  /** Makes a directory one level at a time, so that nothing is ever written through a link. */
  #makeDirectory(path: RepoPath): void {
    if (this.#directories.has(path)) return;
    this.#makeDirectory(parentOf(path));
    const existing = disk.lstat(this.target.locate(path));
    if (!existing) disk.makeDirectory(this.target.locate(path));
    else if (!existing.isDirectory()) throw editedMeanwhile(path);
    this.#directories.add(path);
  }

  #create({ path, content }: NewFile): void {
    if (content.mode === Mode.gitlink) return;
    const stat =
      content.mode === Mode.symlink && this.target.hasSymlinks
        ? this.#createLink(path, content)
        : createFile(
            this.target.root,
            path,
            content.mode,
            (file) => this.stream(path, content, (chunk) => file.write(chunk)),
            content.permissions,
          );
    this.written.set(path, { content, stat });
  }

  #createLink(path: RepoPath, content: FileContent): Buffer {
    const location = this.target.locate(path);
    try {
      disk.symbolicLink(this.target.repo.objects.readAs(content.oid, "blob"), location);
    } catch (error) {
      throw disk.failedWith(error, "EEXIST") ? editedMeanwhile(path) : error;
    }
    const stats = disk.lstatExact(location);
    if (!stats) throw editedMeanwhile(path);
    return encodeStat(stats);
  }
}
