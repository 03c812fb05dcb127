// Git's `.lock` files, taken so that they can be told from another program's after a crash.
//
// Each lock is a hard link to a numbered file in reel's own directory, and a list there names the locks before they are
// taken. A lock that shares its inode with its numbered file is reel's; any other is left alone.
import { posix } from "node:path";
import { type ByteString, toBuffer } from "../bytes.js";
import { ReelError } from "../errors.js";
import type { DiskPath } from "./disk.js";
import * as disk from "./disk.js";

const WAIT_MS = 1000;
/** Stands in the numbered file where the file system has no hard links. */
const OWNED_MARK = "the lock was created separately\n";

export function pause(milliseconds: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}

/** Only the holder of reel's own lock may use one of these. */
export class LockSet {
  readonly #directory: DiskPath;
  readonly #held = new Map<DiskPath, DiskPath>();
  #count = 0;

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
    const claims = wanted.map((target) => ({ target, number: this.#count++ }));
    disk.makeDirectory(this.#directory);
    const list = claims.map(({ target, number }) => `${number} ${posix.relative(this.commonDir, target)}\0`);
    disk.writeFile(`${this.#directory}/list`, list.join(""), { flags: "a" });
    for (const { target, number } of claims) {
      const proof = `${this.#directory}/${number}`;
      disk.writeFile(proof, "", { flags: "wx" });
      for (const deadline = Date.now() + WAIT_MS; !tryLock(proof, `${target}.lock`); await pause(20)) {
        if (Date.now() > deadline) throw heldByAnother(`${target}.lock`);
      }
      this.#held.set(target, proof);
    }
  }

  /** Durably replaces files, and gives up their locks. */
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

  /** Durably replaces a file but keeps its lock, if there is one. */
  replaceInPlace(target: DiskPath, content: Uint8Array | ByteString): void {
    const draft = `${this.#directory}/${this.#count++}`;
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
    for (const claim of (disk.readBytes(`${this.#directory}/list`) ?? "").split("\0").slice(0, -1)) {
      const space = claim.indexOf(" ");
      const lock = `${posix.resolve(this.commonDir, claim.slice(space + 1))}.lock`;
      if (proves(`${this.#directory}/${claim.slice(0, space)}`, lock)) disk.removeFile(lock);
    }
    for (const { name } of disk.listDirectory(this.#directory)) disk.removeFile(`${this.#directory}/${name}`);
    this.#held.clear();
  }
}

function proves(proof: DiskPath, lock: DiskPath): boolean {
  const locked = disk.lstatExact(lock);
  const own = locked && disk.lstatExact(proof);
  return own !== undefined && (own.ino === locked?.ino || disk.readBytes(proof) === OWNED_MARK);
}

function tryLock(proof: DiskPath, lock: DiskPath): boolean {
  try {
    if (!disk.exists(posix.dirname(lock))) disk.makeDirectory(posix.dirname(lock));
    try {
      disk.hardLink(proof, lock);
    } catch (error) {
      if (!disk.failedWith(error, "EPERM", "ENOTSUP", "EXDEV", "ENOSYS")) throw error;
      disk.writeFile(lock, "", { flags: "wx" });
      disk.writeFile(proof, OWNED_MARK);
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
