// Follows the changes in a tree of directories through the kernel's notices, and knows when it may have missed one.
//
// Each directory has a watch of its own. That, unlike a library's recursive watch, passes names as bytes and holds no
// notice back, so a change that was made before a question is always in its answer.
import { type FSWatcher, statfsSync, watch } from "node:fs";
import { toBuffer } from "../bytes.js";
import { ReelError, systemCode } from "../errors.js";
import { joinPath, parentOf, type RepoPath } from "../git/paths.js";
import { type DiskPath, listDirectory, lstat, readBytes } from "../system/disk.js";

/** Git looks at everything faster than it takes in a longer list. */
const MAX_CHANGES = 5000;
const SLICE_MS = 10;
/** Linux's numbers for ext4, XFS, Btrfs, tmpfs, overlayfs, ZFS, F2FS and bcachefs, which no other machine can write to. */
const LOCAL_FILE_SYSTEMS = [0xef53, 0x58465342, 0x9123683e, 0x01021994, 0x794c7630, 0x2fc12fc1, 0xf2f52010, 0xca451a4e];

/**
 * All watches share one queue in the kernel. Node drops the notice that it overflowed, but it empties the queue in one
 * turn of the event loop. So if a turn brings anywhere near the queue's size, something may have been lost.
 */
class Queue {
  readonly trees = new Set<TreeWatch>();
  readonly #limit = Number(readBytes("/proc/sys/fs/inotify/max_queued_events") ?? 16384) / 2;
  #count = 0;
  #closed = 0;

  /** Closing a watch queues a notice that Node never delivers. */
  noteClosed(): void {
    this.#closed++;
  }

  noteDelivered(): void {
    if (this.#count++ > 0) return;
    setImmediate(() => {
      const isFull = this.#count + this.#closed >= this.#limit;
      [this.#count, this.#closed] = [0, 0];
      if (isFull) for (const tree of this.trees) tree.restart();
    });
  }
}

let queue: Queue | undefined;

/** Resolves once every notice that the kernel holds now has been taken in: a whole turn of the event loop later. */
export async function noticesTaken(): Promise<void> {
  for (let turn = 0; turn < 3; turn++) await new Promise(setImmediate);
}

export interface TreeRules {
  /** Whether to leave a directory unwatched. It then counts as changed at all times. */
  skips(directory: RepoPath): boolean;
  onChange(path: RepoPath): void;
}

export class TreeWatch {
  /** Why notices cannot be relied on, if so. */
  doubt: string | undefined;
  /** Directories that count as changed at all times. */
  readonly unwatched = new Set<RepoPath>();
  readonly #queue: Queue;
  readonly #watched = new Map<RepoPath, { watcher: FSWatcher; children: Set<RepoPath> }>();
  /** Paths at which a directory may have come or gone. */
  readonly #pending = new Set<RepoPath>();
  /** Each changed path, with the tick of its last change. */
  readonly #changes = new Map<RepoPath, number>();
  readonly #devices = new Set<number>();
  #epoch = "";
  #tick = 0;
  #work: Promise<void> | undefined;

  constructor(
    private readonly root: DiskPath,
    private readonly rules: TreeRules,
  ) {
    queue ??= new Queue();
    this.#queue = queue;
    queue.trees.add(this);
    this.restart();
  }

  get size(): number {
    return this.#watched.size;
  }

  /** Resolves when every known directory is watched. */
  async settled(): Promise<void> {
    while (this.#work) await this.#work;
  }

  /** A token for now, and the paths that changed since an earlier one; undefined if that cannot be told for sure. */
  since(token: string): { token: string; paths: RepoPath[] | undefined } {
    if (this.doubt || this.#pending.size > 0) return { token: "reel:unsure", paths: undefined };
    const [, epoch, tick] = token.split(":");
    const changed = [...this.#changes].flatMap(([path, at]) => (at > Number(tick) ? [path] : []));
    // The form with a slash stands for all that is inside.
    const paths = [...changed, ...[...this.unwatched].flatMap((path) => [path, `${path}/`, `${path}/*`])];
    return { token: `reel:${this.#epoch}:${this.#tick}`, paths: epoch === this.#epoch ? paths : undefined };
  }

  /** Voids all tokens. */
  forget(): void {
    this.#epoch = Math.random().toString(36).slice(2);
    this.#changes.clear();
  }

  restart(): void {
    this.doubt = process.platform === "linux" ? undefined : "this system may hold notices of changes back";
    this.#devices.clear();
    this.forget();
    this.examine("");
    this.rules.onChange("");
  }

  /** Looks again at what stands at `path`, and at whether it is to be watched. */
  examine(path: RepoPath): void {
    this.#pending.add(path);
    this.#work ??= this.#workOff();
  }

  close(): void {
    this.#queue.trees.delete(this);
    this.#pending.clear();
    this.#unwatch("");
  }

  async #workOff(): Promise<void> {
    while (this.#pending.size > 0) {
      await new Promise(setImmediate);
      const deadline = Date.now() + SLICE_MS;
      for (const path of this.#pending) {
        this.#pending.delete(path);
        this.#visit(path);
        if (Date.now() > deadline) break;
      }
    }
    this.#work = undefined;
  }

  #visit(path: RepoPath): void {
    // Inode numbers are used again, so there is no telling whether a directory is still the one that is watched.
    this.#unwatch(path);
    const parent = path === "" ? undefined : this.#watched.get(parentOf(path));
    if (path !== "" && !parent) return;
    const location = path === "" ? this.root : `${this.root}/${path}`;
    try {
      const stats = lstat(location);
      if (!stats?.isDirectory()) return;
      parent?.children.add(path);
      this.#noteDirectory(path);
      if (path !== "" && this.rules.skips(path)) {
        this.unwatched.add(path);
        return;
      }
      if (!this.#devices.has(stats.dev) && !LOCAL_FILE_SYSTEMS.includes(statfsSync(toBuffer(location)).type))
        this.doubt ??= "other machines may write to this file system";
      this.#devices.add(stats.dev);
      // The watch comes before the listing, so that each entry shows in one or the other.
      const watcher = watch(toBuffer(location), { encoding: "latin1" }, (kind, name) => this.#notice(path, kind, name));
      this.#watched.set(path, { watcher: watcher.on("error", () => this.examine(path)), children: new Set() });
      for (const entry of listDirectory(location)) {
        if (entry.isDirectory()) this.#pending.add(joinPath(path, entry.name));
      }
    } catch (error) {
      const code = systemCode(error instanceof ReelError ? error.cause : error);
      if (code === undefined && !(error instanceof ReelError)) throw error;
      if (code === "ENOSPC" || code === "EMFILE") {
        this.doubt = "the system allows too few watches (fs.inotify.max_user_watches)";
        // Editors need watches too.
        this.#pending.clear();
        this.#unwatch("");
      } else if (path === "") this.doubt = "the top directory cannot be watched";
      else this.unwatched.add(path);
    }
  }

  #unwatch(path: RepoPath): void {
    const watched = this.#watched.get(path);
    if (this.unwatched.delete(path) || watched) this.#noteDirectory(path);
    if (path !== "") this.#watched.get(parentOf(path))?.children.delete(path);
    if (!watched) return;
    this.#watched.delete(path);
    watched.watcher.close();
    this.#queue.noteClosed();
    for (const child of watched.children) this.#unwatch(child);
  }

  #notice(directory: RepoPath, kind: string, name: string | null): void {
    this.#queue.noteDelivered();
    const path = name ? joinPath(directory, name) : directory;
    this.#note(path);
    if (kind === "rename") this.examine(path);
    this.rules.onChange(path);
  }

  /** Git's cache of untracked files forgets a directory only when it hears of a name inside it. */
  #noteDirectory(path: RepoPath): void {
    if (path === "") this.forget();
    else for (const form of [`${path}/`, `${path}/*`]) this.#note(form);
  }

  #note(path: RepoPath): void {
    if (this.#changes.size >= MAX_CHANGES) this.forget();
    this.#changes.set(path, ++this.#tick);
  }
}
