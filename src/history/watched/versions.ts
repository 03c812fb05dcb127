// The versions of files that watching keeps: a journal, and a store of their content that Git knows nothing of.
// Neither is part of the log, so neither is exported or published.
import { type ByteString, splitLines } from "../../bytes.js";
import { appendLines, type DiskPath, makeDirectory, readBytes, setPermissions, syncAll } from "../../git/disk.js";
import type { Oid } from "../../git/objects/object.js";
import { ObjectStore } from "../../git/objects/store.js";
import type { RepoPath } from "../../git/paths.js";
import type { Repository } from "../../git/repository.js";
import type { FileContent } from "../../worktree/file-plan.js";
import { watchDirectory } from "./seen.js";

/** What a path held from some time on. */
export interface FileVersion {
  /** Milliseconds since 1970. */
  readonly time: number;
  readonly worktree: ByteString;
  readonly path: RepoPath;
  /**
   * The file, byte for byte. "missing" is a tracked file that was deleted. After "unchanged", the index speaks for
   * the path: the file matches it, or is untracked and gone, or is no longer followed.
   */
  readonly content: FileContent | "missing" | "unchanged";
}

/** What was copied into Git's object store, because an operation destroyed it. */
export interface Destroyed {
  readonly time: number;
  readonly operation: number;
  readonly bytes: number;
}

export function maxSpace({ config }: Repository): number {
  return config.getInteger("reel.maxSpace") ?? 1 << 30;
}

/** Whoever opens it closes it. Only the holder of reel's lock may add to it. */
export class Versions {
  readonly directory: DiskPath;
  readonly objects: ObjectStore;

  constructor(private readonly repo: Repository) {
    this.directory = `${watchDirectory(repo)}/versions`;
    this.objects = new ObjectStore(`${this.directory}/objects`);
  }

  /** Files may be private, so what holds their content is. */
  create(): void {
    makeDirectory(this.directory);
    setPermissions(this.directory, 0o700);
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

  /** Puts a version's content into Git's object store, so that an event can name it. Returns the bytes that this adds. */
  copyToRepository(oid: Oid): number {
    const { objects } = this.repo;
    const isNew = !objects.has(oid);
    if (!isNew && !this.objects.has(oid)) return 0;
    const data = this.objects.readAs(oid, "blob");
    objects.write("blob", data);
    return isNew ? data.length : 0;
  }

  close(): void {
    this.objects.close();
  }

  #append(name: string, entries: readonly unknown[]): void {
    appendLines(`${this.directory}/${name}`, entries.map((entry) => `${JSON.stringify(entry)}\n`).join(""));
  }

  /** A line that a crash cut short or spoilt is passed over. */
  #read<Entry>(name: string): Entry[] {
    return splitLines(readBytes(`${this.directory}/${name}`) ?? "").flatMap((line) => {
      try {
        return [JSON.parse(line)];
      } catch (error) {
        if (error instanceof SyntaxError) return [];
        throw error;
      }
    });
  }
}
