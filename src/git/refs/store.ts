import { type ByteString, compareBytes, fromBuffer, trim } from "../../bytes.js";
import { type ErrorDetails, ReelError } from "../../errors.js";
import {
  type DiskPath,
  isDirectory,
  listDirectory,
  lstat,
  lstatExact,
  readBytes,
  readFile,
  readLink,
} from "../../system/disk.js";
import type { Oid } from "../objects/object.js";
import { isPerWorktree, isValidRefName } from "./names.js";
import { parsePackedRefs } from "./packed.js";
import { parseReflog, type ReflogEntry } from "./reflog.js";

/** An object id, or `ref: refs/heads/x` for a symbolic ref. */
export type RefValue = ByteString;

const SYMBOLIC = "ref: ";
const MAX_SYMBOLIC_DEPTH = 5;
const BROKEN = Symbol("broken");

export function symbolicTarget(value: RefValue | null | undefined): ByteString | undefined {
  return value?.startsWith(SYMBOLIC) ? value.slice(SYMBOLIC.length) : undefined;
}

function parseLoose(content: ByteString): RefValue | typeof BROKEN {
  if (content.startsWith("ref:")) {
    const target = trim(content.slice(4));
    return isValidRefName(target) ? SYMBOLIC + target : BROKEN;
  }
  // FETCH_HEAD and MERGE_HEAD go on after their first id.
  return /^[0-9a-f]{40}(?:$|[ \t\r\n])/i.test(content) ? content.slice(0, 40).toLowerCase() : BROKEN;
}

/**
 * Reads refs and reflogs as they are on disk at that moment.
 *
 * `git pack-refs` writes the packed file and then removes the loose ones, so loose refs are always read first.
 */
/** One ref is broken, as opposed to the file of packed refs. */
export class BrokenRef extends ReelError {
  constructor(name: ByteString, problem: ByteString, details?: ErrorDetails) {
    super("corrupt-ref", `ref ${name} is broken: ${problem}`, details);
  }
}

export class RefStore {
  private packedCache: { readonly stamp: string; readonly refs: ReadonlyMap<ByteString, Oid> } | undefined;

  constructor(
    private readonly gitDir: DiskPath,
    private readonly commonDir: DiskPath,
  ) {}

  pathOf(name: ByteString): DiskPath {
    return this.locate(name, "");
  }

  reflogPathOf(name: ByteString): DiskPath {
    return this.locate(name, "logs/");
  }

  /** What the ref itself holds. Throws "corrupt-ref" if its file makes no sense. */
  read(name: ByteString): RefValue | undefined {
    if (!isValidRefName(name)) return undefined;
    const loose = this.readLoose(name);
    if (loose === BROKEN) {
      throw new BrokenRef(name, `'${this.pathOf(name)}' holds no object id or ref`, {
        hint: "Run 'reel rebuild' to restore it from the log.",
      });
    }
    return loose ?? (name.startsWith("refs/") ? this.packed().get(name) : undefined);
  }

  /** Follows symbolic refs to the last name, which has no id if it does not exist yet. */
  follow(name: ByteString): { name: ByteString; oid: Oid | undefined } {
    let current = name;
    for (let depth = 0; depth < MAX_SYMBOLIC_DEPTH; depth++) {
      const value = this.read(current);
      const target = symbolicTarget(value);
      if (target === undefined) return { name: current, oid: value };
      current = target;
    }
    throw new BrokenRef(name, `its symbolic refs form a loop or nest too deeply`);
  }

  resolve(name: ByteString): Oid | undefined {
    return this.follow(name).oid;
  }

  /** The full name of the branch that HEAD is on, even if it has no commit yet; undefined when detached. */
  currentBranch(): ByteString | undefined {
    const head = this.readLoose("HEAD");
    const target = head === BROKEN ? undefined : symbolicTarget(head);
    if (target === undefined) return undefined;
    const value = this.readLoose(target);
    return value !== BROKEN && symbolicTarget(value) !== undefined ? this.follow(target).name : target;
  }

  /** The refs whose names start with `prefix`, in name order. */
  list(prefix: ByteString = "refs/", onBroken?: (name: ByteString) => void): Map<ByteString, RefValue> {
    const found = new Map<ByteString, RefValue | typeof BROKEN>();
    for (const name of this.looseNames(prefix)) {
      const value = this.readLoose(name);
      if (value !== undefined) found.set(name, value);
    }
    for (const [name, oid] of this.packed()) if (name.startsWith(prefix) && !found.has(name)) found.set(name, oid);
    const refs = new Map<ByteString, RefValue>();
    for (const [name, value] of [...found].sort((a, b) => compareBytes(a[0], b[0]))) {
      if (value === BROKEN || !isValidRefName(name)) onBroken?.(name);
      else refs.set(name, value);
    }
    return refs;
  }

  isPacked(name: ByteString): boolean {
    return this.packed().has(name);
  }

  /** Oldest first; empty if the ref has no reflog. */
  readReflog(name: ByteString): ReflogEntry[] {
    return isValidRefName(name) ? parseReflog(readBytes(this.reflogPathOf(name)) ?? "") : [];
  }

  private locate(name: ByteString, area: string): DiskPath {
    const [, other, rest] = /^(?:main-worktree\/|(worktrees\/[^/]+\/))(.+)$/s.exec(name) ?? [];
    if (rest !== undefined) return `${this.commonDir}/${isPerWorktree(rest) ? (other ?? "") : ""}${area}${rest}`;
    return `${isPerWorktree(name) ? this.gitDir : this.commonDir}/${area}${name}`;
  }

  private readLoose(name: ByteString): RefValue | typeof BROKEN | undefined {
    const path = this.pathOf(name);
    const stats = lstat(path);
    if (!stats || stats.isDirectory()) return undefined;
    if (stats.isSymbolicLink()) {
      const target = fromBuffer(readLink(path));
      if (target.startsWith("refs/")) return parseLoose(SYMBOLIC + target);
    }
    const content = readFile(path);
    return content && parseLoose(content.toString("latin1"));
  }

  private looseNames(prefix: ByteString): Set<ByteString> {
    const names = new Set<ByteString>();
    for (const root of new Set([this.commonDir, this.gitDir])) {
      const pending = [prefix.slice(0, prefix.lastIndexOf("/") + 1) || "refs/"];
      for (let directory = pending.pop(); directory !== undefined; directory = pending.pop()) {
        for (const entry of listDirectory(`${root}/${directory}`)) {
          const name = directory + entry.name;
          if (!name.startsWith(prefix) || entry.name.startsWith(".") || name.endsWith(".lock")) continue;
          if (entry.isDirectory() || (entry.isSymbolicLink() && isDirectory(`${root}/${name}`)))
            pending.push(`${name}/`);
          else names.add(name);
        }
      }
    }
    return names;
  }

  /** Reads `text` in place of the `packed-refs` file, for as long as that stays as it is. For a dry run. */
  assumePacked(text: ByteString): void {
    this.packed(text);
  }

  private packed(assumed?: ByteString): ReadonlyMap<ByteString, Oid> {
    const path = `${this.commonDir}/packed-refs`;
    const stats = lstatExact(path);
    const stamp = stats ? `${stats.ino} ${stats.size} ${stats.mtimeNs} ${stats.ctimeNs}` : "";
    // A link's own times say nothing of the file behind it.
    if (this.packedCache?.stamp !== stamp || stats?.isSymbolicLink()) {
      this.packedCache = {
        stamp,
        refs: parsePackedRefs(assumed ?? (stats && readFile(path))?.toString("latin1") ?? "", path),
      };
    }
    return this.packedCache.refs;
  }
}
