import type { Stats } from "node:fs";
import { ReelError } from "../errors.js";
import * as disk from "../git/disk.js";
import { encodeStat } from "../git/index/entry.js";
import { ancestorsOf, joinPath, parentOf, type RepoPath } from "../git/paths.js";
import { isRegular, Mode } from "../git/trees/tree.js";
import type { Monitor } from "../progress.js";
import type { FileContent, FilePlan, Move, PlannedWrite } from "./file-plan.js";
import { STREAMING_SIZE, type WorkTree } from "./work-tree.js";

/** How much content is made ready before the commit point. Beyond it, only the objects' presence is checked. */
const PREPARED_BYTES = 64 << 20;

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
    for (const { path, after } of this.#writes) {
      if (!after || after.mode === Mode.gitlink) continue;
      const needsConversion = !this.#isVerbatim(path, after);
      if (!objects.has(after.oid)) objects.read(after.oid);
      if (budget <= 0 || (!needsConversion && this.#isLarge(after))) continue;
      const data = this.#render(path, after);
      this.#prepared.set(path, data);
      budget -= data.length + 4096;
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

  write(monitor?: Monitor): void {
    const skipped = new Set<RepoPath>();
    // Removals come first: they make room where a file and a directory swap places.
    for (const write of this.#writes) if (!this.#attempt(() => this.#remove(write))) skipped.add(write.path);
    for (const move of this.plan.renames) this.#attempt(() => this.#move(move));
    for (const move of this.plan.carried) if (this.#isFree(move)) this.#attempt(() => this.#move(move));
    this.#pruneDirectories();
    for (const [done, { path, after, seen }] of this.#writes.entries()) {
      if (after && !skipped.has(path)) this.#attempt(() => this.#create(path, after, seen));
      if (done % 64 === 0) monitor?.onProgress?.({ phase: "Updating files", done, total: this.#writes.length });
    }
  }

  /** Hands over the bytes that `content` has in the work tree, in pieces if they are many. */
  stream(path: RepoPath, content: FileContent, take: (chunk: Buffer) => void): void {
    const prepared = this.#prepared.get(path);
    if (prepared) take(prepared);
    else if (this.#isVerbatim(path, content)) this.target.repo.objects.readChunks(content.oid, take);
    else take(this.#render(path, content));
  }

  #render(path: RepoPath, content: FileContent): Buffer {
    const data = this.target.repo.objects.readAs(content.oid, "blob");
    return this.#isVerbatim(path, content) ? data : this.target.converter.toWorkTree(path, data);
  }

  #isVerbatim(path: RepoPath, content: FileContent): boolean {
    return content.isRaw || !isRegular(content.mode) || this.target.converter.isVerbatim(path);
  }

  #isLarge(content: FileContent): boolean {
    return (this.target.repo.objects.header(content.oid)?.size ?? 0) > STREAMING_SIZE;
  }

  #attempt(action: () => void): boolean {
    try {
      action();
      return true;
    } catch (error) {
      if (!(error instanceof ReelError)) throw error;
      if (error.code === "local-changes") this.target.repo.environment.warn(error.rawMessage);
      else this.failures.push(error);
      return false;
    }
  }

  #remove({ path, before, after, seen }: PlannedWrite): void {
    if (!before || !seen) return;
    const location = this.target.locate(path);
    if (before.mode === Mode.gitlink) {
      if (after?.mode !== Mode.gitlink) disk.removeEmptyDirectory(location);
    } else {
      const now = disk.lstat(location);
      if (now && !isSameFile(now, seen)) throw editedMeanwhile(path);
      disk.removeFile(location);
    }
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

  #removeEmptyTree(path: RepoPath): void {
    for (const entry of disk.listDirectory(this.target.locate(path))) {
      if (entry.isDirectory()) this.#removeEmptyTree(joinPath(path, entry.name));
    }
    disk.removeEmptyDirectory(this.target.locate(path));
  }

  #create(path: RepoPath, content: FileContent, seen: Stats | undefined): void {
    if (content.mode === Mode.gitlink) {
      this.#makeDirectory(path);
      return;
    }
    this.#makeDirectory(parentOf(path));
    if (seen?.isDirectory()) this.#removeEmptyTree(path);
    try {
      this.written.set(path, { content, stat: this.#createFile(path, content) });
    } catch (error) {
      throw disk.failedWith(error, "EEXIST") ? editedMeanwhile(path) : error;
    }
  }

  #createFile(path: RepoPath, content: FileContent): Buffer {
    const location = this.target.locate(path);
    if (content.mode === Mode.symlink && this.target.hasSymlinks) {
      disk.symbolicLink(this.#render(path, content), location);
      const stats = disk.lstatExact(location);
      if (!stats) throw editedMeanwhile(path);
      return encodeStat(stats);
    }
    return disk.OpenFile.forWriting(location, "wx", content.mode === Mode.executable ? 0o777 : 0o666).use((file) => {
      this.stream(path, content, (chunk) => file.write(chunk));
      return encodeStat(file.stat());
    });
  }
}

function isSameFile(a: Stats, b: Stats): boolean {
  return a.mtimeMs === b.mtimeMs && a.size === b.size && a.ino === b.ino;
}

function editedMeanwhile(path: RepoPath): ReelError {
  return new ReelError("local-changes", `'${path}' was changed by another program just now, and is left as it is`);
}
