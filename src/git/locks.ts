// Git's `.lock` files, taken so that they can be told from another program's after a crash.
//
// Each lock is a hard link to a numbered file in reel's own directory. A lock that shares its inode with one of those is
// reel's; any other is left alone. The proof lies in names alone, so it holds when a power cut empties the files.
import { posix } from "node:path";
import { type ByteString, toBuffer } from "../bytes.js";
import { ReelError } from "../errors.js";
import type { DiskPath } from "../system/disk.js";
import * as disk from "../system/disk.js";

const WAIT_MS = 1000;
const NO_HARD_LINKS = ["EPERM", "ENOTSUP", "EXDEV", "ENOSYS", "EMLINK", "EINVAL", "EACCES"];
/** Where the file system has no hard links, the numbered file holds this, and then the path of its lock. */
const OWNED_MARK = "the lock was created separately: ";

export function pause(milliseconds: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}

/** Only the holder of reel's own lock may use one of these. */
export class LockSet {
  readonly #directory: DiskPath;
  readonly #held = new Map<DiskPath, DiskPath>();
  /** The numbered files that this set made. Any other was left by a reel that died. */
  readonly #made = new Set<DiskPath>();

  constructor(private readonly commonDir: DiskPath) {
    this.#directory = `${commonDir}/reel/locks`;
  }

  /** Whether a reel is in the middle of a change, or died there. */
  get isInUse(): boolean {
    return disk.exists(this.#directory);
  }

  /** Takes the locks for `targets`, waiting briefly for any that another program holds. */
  async acquire(targets: readonly DiskPath[]): Promise<void> {
    const wanted = [...new Set(targets)].filter((target) => !this.#held.has(target));
    disk.makeDirectory(this.#directory);
    for (const target of wanted) {
      const proof = this.#nextFile();
      disk.writeFile(proof, "", { flags: "wx" });
      for (const deadline = Date.now() + WAIT_MS; !tryLock(proof, `${target}.lock`); await pause(20)) {
        if (Date.now() > deadline) throw heldByAnother(`${target}.lock`);
      }
      this.#held.set(target, proof);
    }
  }

  #nextFile(): DiskPath {
    const path = `${this.#directory}/${this.#made.size}`;
    this.#made.add(path);
    return path;
  }

  /** Replaces files whole, and gives up their locks. The new names are durable once their directories are synced. */
  async replace(contents: ReadonlyMap<DiskPath, Uint8Array | ByteString>): Promise<void> {
    await this.acquire([...contents.keys()]);
    for (const [target, content] of contents) {
      // Not truncating spares the file system a flush of its own; the lock file is empty.
      disk.OpenFile.forWriting(`${target}.lock`, "r+").use((file) => {
        file.write(typeof content === "string" ? toBuffer(content) : content);
      });
      // A configuration file may be private, or shared with a group.
      const mode = disk.stat(target)?.mode;
      if (mode !== undefined && mode !== disk.stat(`${target}.lock`)?.mode) disk.setPermissions(`${target}.lock`, mode);
    }
    await disk.syncAll([...contents.keys()].map((target) => `${target}.lock`));
    for (const target of contents.keys()) {
      this.#disown(target);
      disk.rename(`${target}.lock`, target);
      this.#held.delete(target);
    }
  }

  /** Replaces a file with what `edit` makes of its text, under its lock. */
  async edit(target: DiskPath, edit: (text: ByteString) => ByteString): Promise<void> {
    await this.acquire([target]);
    await this.replace(new Map([[target, edit(disk.readBytes(target) ?? "")]]));
  }

  /** Like `replace` for one file, but keeps its lock, if there is one. */
  replaceInPlace(target: DiskPath, content: Uint8Array | ByteString): void {
    const draft = this.#nextFile();
    disk.makeDirectory(this.#directory);
    disk.writeFile(draft, content, { sync: true });
    disk.makeDirectory(posix.dirname(target));
    disk.rename(draft, target);
  }

  release(target: DiskPath): void {
    if (!this.#held.has(target)) return;
    this.#disown(target);
    disk.removeFile(`${target}.lock`);
    this.#held.delete(target);
  }

  /** A mark, unlike a link, would go on claiming whichever lock next takes the name. */
  #disown(target: DiskPath): void {
    const proof = this.#held.get(target);
    if (proof && disk.lstat(proof)?.nlink === 1) disk.removeFile(proof);
  }

  releaseAll(): void {
    for (const target of [...this.#held.keys()]) this.release(target);
  }

  /** Removes every lock that this or an earlier reel left, then the evidence, and the sign that a change is under way. */
  clear(): void {
    if (!this.isInUse) return;
    this.removeLocks();
    disk.removeEmptyDirectory(this.#directory);
  }

  /** Like `clear`, but `isInUse` stays as it is: for while a step is still unfinished. */
  removeLocks(): void {
    if (!this.isInUse) return;
    this.releaseAll();
    const proofs = disk.listDirectory(this.#directory).map(({ name }) => `${this.#directory}/${name}`);
    const unknown = proofs.filter((proof) => !this.#made.has(proof));
    if (unknown.length > 0) this.#removeLocksProvedBy(unknown);
    for (const proof of proofs) disk.removeFile(proof);
  }

  #removeLocksProvedBy(proofs: readonly DiskPath[]): void {
    const inodes = new Set(proofs.map((proof) => disk.lstatExact(proof)?.ino));
    const marks = new Set(proofs.map((proof) => disk.lstat(proof)?.nlink === 1 && disk.readBytes(proof)));
    const isSkipped = (path: DiskPath): boolean =>
      !/^(?:refs|worktrees)(?:\/|$)/.test(posix.relative(this.commonDir, path));
    for (const lock of disk.filesBelow(this.commonDir, isSkipped).filter((path) => path.endsWith(".lock"))) {
      const inode = disk.lstatExact(lock)?.ino;
      if ((inode !== undefined && inodes.has(inode)) || marks.has(OWNED_MARK + lock)) disk.removeFile(lock);
    }
  }

  /** Makes a change in the Git directory durable while locks are held, and so first the proof that they are reel's. */
  syncWhileLocked(): void {
    disk.syncInOrder([this.#directory, this.commonDir]);
  }
}

function tryLock(proof: DiskPath, lock: DiskPath): boolean {
  try {
    if (!disk.exists(posix.dirname(lock))) disk.makeDirectory(posix.dirname(lock));
    try {
      disk.hardLink(proof, lock);
    } catch (error) {
      if (!disk.failedWith(error, ...NO_HARD_LINKS)) throw error;
      disk.writeFile(lock, "", { flags: "wx" });
      disk.writeFile(proof, OWNED_MARK + lock);
    }
    return true;
  } catch (error) {
    // Git removes empty ref directories, perhaps the one just made.
    if (disk.failedWith(error, "EEXIST", "ENOENT")) return false;
    throw error;
  }
}

function heldByAnother(lock: DiskPath): ReelError {
  return new ReelError("locked", `Unable to create '${lock}': File exists.`, {
    hint: "Another program seems to be working in this repository. Let it finish, or if it has crashed, remove that file.",
  });
}
