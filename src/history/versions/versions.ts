// The versions of files that watching keeps: a journal, and a store of their content that Git knows nothing of.
// Neither is part of the log, so neither is exported or published.
import { type ByteString, splitLines } from "../../bytes.js";
import { ReelError } from "../../errors.js";
import { parseDuration } from "../../git/dates/duration.js";
import type { ChunkReader } from "../../git/objects/hash.js";
import { corruptObject, type Oid } from "../../git/objects/object.js";
import { LARGE_OBJECT } from "../../git/objects/storage/stored.js";
import { createTemporary } from "../../git/objects/storage/temporary.js";
import { ObjectStore } from "../../git/objects/store.js";
import type { RepoPath } from "../../git/paths.js";
import type { GitRepo } from "../../git/repository.js";
import {
  appendLines,
  type DiskPath,
  makeDirectory,
  readBytes,
  removeFile,
  rename,
  setPermissions,
  syncAll,
  writeFile,
} from "../../system/disk.js";
import type { FileContent } from "../../worktree/write/file-plan.js";
import { parseIfWhole, watchDirectory } from "../watched/seen.js";

/** What a path held from some time on. */
export interface FileVersion {
  /** Milliseconds since 1970. */
  readonly time: number;
  readonly worktree: ByteString;
  readonly path: RepoPath;
  /**
   * The file, byte for byte. "missing" is a tracked file that was deleted. After "unchanged", the index speaks for
   * the path: the file matches it, or is untracked and gone, or is no longer followed. "dropped" stands
   * for one or more versions that were thinned out or purged.
   */
  readonly content: FileContent | "missing" | "unchanged" | "dropped";
}

export interface Span extends FileVersion {
  /** The time of the path's next entry, or Infinity. */
  readonly end: number;
}

/** The entries path by path. A file's own time can lie before the last entry's, so times are made to rise. */
export function spansOf(entries: readonly FileVersion[]): Span[] {
  const byPath = new Map<ByteString, (FileVersion & { end: number })[]>();
  for (const entry of entries) {
    const key = `${entry.worktree}/${entry.path}`;
    const spans = byPath.get(key) ?? [];
    const last = spans.at(-1);
    const time = last ? Math.max(entry.time, last.time + 1) : entry.time;
    if (last) last.end = time;
    spans.push({ ...entry, time, end: Infinity });
    byPath.set(key, spans);
  }
  return [...byPath.values()].flat();
}

/** What was copied into Git's object store, because an operation destroyed it. */
export interface Destroyed {
  readonly time: number;
  readonly operation: number;
  readonly bytes: number;
}

export function maxSpace({ config }: GitRepo): number {
  const bytes = config.getInteger("reel.maxSpace") ?? 1 << 30;
  if (bytes > 0) return bytes;
  throw new ReelError("bad-config", `reel.maxSpace must be above zero, but is ${bytes}`, {
    hint: "Try '500m' or '2g'.",
  });
}

/** In milliseconds. */
export function keepFor({ config }: GitRepo): number {
  const text = config.get("reel.keepFor") ?? "30d";
  const length = text === "forever" ? Infinity : parseDuration(text);
  if (length !== undefined) return length;
  throw new ReelError("bad-config", `reel.keepFor is not a length of time: '${text}'`, {
    hint: "Try '30d', '12h', '2 weeks' or 'forever'.",
  });
}

export async function withVersions<T>(repo: GitRepo, action: (versions: Versions) => Promise<T>): Promise<T> {
  const versions = new Versions(repo);
  try {
    return await action(versions);
  } finally {
    versions.close();
  }
}

function asLines(entries: readonly unknown[]): ByteString {
  return entries.map((entry) => `${JSON.stringify(entry)}\n`).join("");
}

/** Whoever opens it closes it. Only the holder of reel's lock may add to it. */
export class Versions {
  readonly directory: DiskPath;
  readonly objects: ObjectStore;

  constructor(readonly repo: GitRepo) {
    this.directory = `${watchDirectory(repo)}/versions`;
    this.objects = new ObjectStore(`${this.directory}/objects`);
  }

  /** Files may be private, so what holds their content is. */
  create(): void {
    makeDirectory(this.directory);
    setPermissions(this.directory, 0o700);
    if (this.start === undefined) writeFile(`${this.directory}/start`, `${Date.now()}\n`);
  }

  /** The time from which the journal covers every file. */
  get start(): number | undefined {
    return Number(readBytes(`${this.directory}/start`)) || undefined;
  }

  async replace(journal: readonly FileVersion[], start: number): Promise<void> {
    await this.#replace("start", [start]);
    await this.#replace("journal", journal);
  }

  /** In the order in which they were seen. */
  list(): FileVersion[] {
    return this.#read("journal");
  }

  /** Makes their content durable, then the entries. */
  async add(versions: readonly FileVersion[]): Promise<void> {
    await this.objects.flush();
    if (versions.length === 0) return;
    this.#append("journal", versions);
    await syncAll([`${this.directory}/journal`, this.directory]);
  }

  destroyed(): Destroyed[] {
    return this.#read("destroyed");
  }

  noteDestroyed(entry: Destroyed): void {
    this.#append("destroyed", [entry]);
  }

  /** Stops counting what was released. An entry of no bytes stays, to say how far that went. */
  async forgetDestroyed(upTo: number): Promise<void> {
    const entries = this.destroyed();
    if (!entries.some(({ operation }) => operation <= upTo)) return;
    const rest = entries.filter(({ operation }) => operation > upTo);
    await this.#replace("destroyed", [{ time: Date.now(), operation: upTo, bytes: 0 }, ...rest]);
  }

  /** Lets `use` read a version's content at its own pace. A large one goes through a file, not through memory. */
  withContent<T>(oid: Oid, use: (size: number, read: ChunkReader) => T): T {
    const size = this.objects.header(oid)?.size ?? 0;
    if (size <= LARGE_OBJECT) {
      const data = this.objects.readAs(oid, "blob");
      return use(data.length, (target, position) => data.copy(target, 0, position));
    }
    return createTemporary(this.objects.directory, "obj").use((file) => {
      removeFile(file.path);
      this.objects.readChunks(oid, (chunk) => file.write(chunk));
      return use(size, (target, position) => file.read(target, position));
    });
  }

  /** Puts a version's content into Git's object store, so that an event can name it. Returns the bytes that this adds. */
  copyToRepository(oid: Oid): number {
    const { objects } = this.repo;
    const isNew = !objects.has(oid);
    if (!isNew && !this.objects.has(oid)) return 0;
    return this.withContent(oid, (size, read) => {
      if (objects.writeChunks(size, read) !== oid) throw corruptObject(oid, "its content does not match its id");
      return isNew ? size : 0;
    });
  }

  close(): void {
    this.objects.close();
  }

  #append(name: string, entries: readonly unknown[]): void {
    appendLines(`${this.directory}/${name}`, asLines(entries));
  }

  async #replace(name: string, entries: readonly unknown[]): Promise<void> {
    const draft = `${this.directory}/draft`;
    writeFile(draft, asLines(entries), { sync: true });
    rename(draft, `${this.directory}/${name}`);
    await syncAll([this.directory]);
  }

  /** A line that a crash cut short or spoilt is passed over. */
  #read<Entry>(name: string): Entry[] {
    return splitLines(readBytes(`${this.directory}/${name}`) ?? "").flatMap((line) => parseIfWhole<Entry>(line) ?? []);
  }
}
