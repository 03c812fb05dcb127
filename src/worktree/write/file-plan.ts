// Works out what writing some files would destroy, and stores it first. Every change to the work tree starts here.
import type { Stats } from "node:fs";
import { type ByteString, lowerAscii } from "../../bytes.js";
import { ReelError } from "../../errors.js";
import {
  ancestorsOf,
  baseName,
  isInside,
  joinPath,
  parentOf,
  type RepoPath,
  requireSafePath,
} from "../../git/paths.js";
import { isRegular, isSameKind, isSameVersion, Mode, type Version } from "../../git/trees/tree.js";
import { type FileStatus, listDirectory } from "../../system/disk.js";
import { everythingInside, nameOf } from "../directory.js";
import { areAliases, directoryEntryKey } from "../spelling.js";
import { modeOnDisk, type WorkTree } from "../work-tree.js";

export interface FileContent extends Version {
  /** Set if the blob holds the file's exact bytes, so that line-ending rules and filters must not be applied. */
  readonly isRaw?: boolean;
  /** Set for a saved file that was more private than a new one would be, so that a secret does not come back readable. */
  readonly permissions?: number | undefined;
}

export interface FileWrite {
  readonly path: RepoPath;
  readonly before: FileContent | null;
  readonly after: FileContent | null;
}

export interface PlannedWrite extends FileWrite {
  /** The file as it was when `before` was taken from it. */
  readonly seen: FileStatus | undefined;
}

export type Move = readonly [from: RepoPath, to: RepoPath];

/** Much smaller than Node's own, which counts when one is kept for each of 100,000 files. */
class KeptStatus implements FileStatus {
  readonly mode: number;
  readonly size: number;
  readonly ino: number;
  readonly mtimeMs: number;
  readonly ctimeMs: number;

  constructor(stats: Stats) {
    this.mode = stats.mode;
    this.size = stats.size;
    this.ino = stats.ino;
    this.mtimeMs = stats.mtimeMs;
    this.ctimeMs = stats.ctimeMs;
  }

  isDirectory(): boolean {
    return isSameKind(this.mode, Mode.directory);
  }
}

/** The net effect on the work tree of any number of steps. Nothing is written here. */
export class FilePlan {
  readonly #writes = new Map<RepoPath, PlannedWrite>();
  readonly #examined = new Map<RepoPath, FileStatus | undefined>();
  /** For each file that answers to several spellings, the one under which the plan knows it. */
  readonly #owners = new Map<ByteString, RepoPath>();
  /** Renames that the user asked for. What they replace has been saved. */
  readonly renames: Move[] = [];
  /** Renames of untracked files, made only if the source is there and the target is free. */
  readonly carried: Move[] = [];

  /** Directories that go if they are left empty. */
  readonly vacated = new Set<RepoPath>();

  constructor(readonly workTree: WorkTree) {}

  get writes(): PlannedWrite[] {
    return [...this.#writes.values()].filter(({ path, before, after }) => !this.#isSame(path, before, after));
  }

  /** Whether an earlier step has decided what `path` holds, so that the disk no longer tells. */
  covers(path: RepoPath): boolean {
    return this.#writes.has(path);
  }

  /** Whether there will be something at `path` once the plan is carried out. */
  leaves(path: RepoPath): boolean {
    const write = this.#writes.get(path);
    return write ? write.after !== null : this.examine(path) !== undefined;
  }

  /** What stood at `path` when the plan first looked. The writer leaves alone a file that has changed since. */
  examine(path: RepoPath): FileStatus | undefined {
    let stats = this.#examined.get(path);
    if (!stats && !this.#examined.has(path)) {
      const found = this.workTree.examine(path);
      stats = found && new KeptStatus(found);
      this.#examined.set(path, stats);
    }
    return stats;
  }

  /** Plans for paths to hold the given content, or with null to be removed. Returns what that changes, obstacles included. */
  add(wanted: ReadonlyMap<RepoPath, FileContent | null>): FileWrite[] {
    const changes: FileWrite[] = [];
    const plan = (path: RepoPath, after: FileContent | null, found: FileStatus | undefined): void => {
      const seen = found && this.#claim(path, found) ? found : undefined;
      const earlier = this.#writes.get(path);
      const before = earlier ? earlier.after : this.#capture(path, seen);
      if (!after) this.vacated.add(parentOf(path));
      if (!this.#isSame(path, before, after)) changes.push({ path, before, after });
      // A file that is right already needs no write, but later steps must know that it holds no local edit.
      else if (earlier || !after) return;
      this.#writes.set(path, earlier ? { ...earlier, after } : { path, before, after, seen });
    };
    // In a rename that changes only case, the file belongs to the old name, and the new name is free once that is gone.
    for (const [path, after] of this.workTree.mayFold ? wanted : []) {
      const seen = after ? undefined : this.examine(path);
      if (seen) this.#claim(path, seen);
    }
    const checkedParents = new Set<RepoPath>();
    for (const [path, after] of wanted) {
      requireSafePath(path);
      this.#spareGitDirectory(path);
      const seen = this.examine(path);
      for (const obstacle of after ? this.#obstaclesTo(path, after, seen, checkedParents) : []) {
        if (!wanted.has(obstacle)) plan(obstacle, null, this.workTree.examine(obstacle));
      }
      plan(path, after, seen);
    }
    return changes;
  }

  /** Whether the file that was found at `path` counts as that path's own. The first spelling to ask gets it. */
  #claim(path: RepoPath, found: FileStatus): boolean {
    if (!this.workTree.mayFold || found.isDirectory()) return true;
    const key = directoryEntryKey(path, found);
    if (!this.#owners.has(key)) this.#owners.set(key, path);
    return this.#owners.get(key) === path;
  }

  /** Plans to rename a file or directory. Returns the tracked files that move as writes, and the rest as they are carried. */
  rename(from: RepoPath, to: RepoPath): { changes: FileWrite[]; carried: Move[] } {
    const { workTree } = this;
    const changes: FileWrite[] = [];
    const carried: Move[] = [];
    const visit = (source: RepoPath, target: RepoPath): void => {
      const seen = workTree.examine(source);
      if (seen?.isDirectory() && workTree.tracksInside(source)) {
        for (const name of listDirectory(workTree.locate(source)).map((entry) => nameOf(workTree, entry)))
          visit(joinPath(source, name), joinPath(target, name));
      } else if (seen?.isDirectory() || !workTree.tracks(source)) {
        carried.push([source, target]);
      } else {
        const content = this.#capture(source, seen);
        const replaced = areAliases(workTree, source, target) ? null : this.#capture(target, workTree.examine(target));
        changes.push(
          { path: source, before: content, after: null },
          { path: target, before: replaced, after: content },
        );
      }
    };
    for (const path of [from, to]) this.#spareGitDirectory(path);
    visit(from, to);
    this.renames.push([from, to]);
    return { changes, carried };
  }

  /** A Git directory under another name than `.git` is not covered by the rules for paths. */
  #spareGitDirectory(path: RepoPath): void {
    const { gitDirectory } = this.workTree;
    if (gitDirectory === undefined) return;
    const [changed, spared] = this.workTree.mayFold
      ? [lowerAscii(path), lowerAscii(gitDirectory)]
      : [path, gitDirectory];
    if (changed === spared || isInside(changed, spared) || isInside(spared, changed))
      throw new ReelError("unsafe-path", `changing '${path}' would damage the Git directory '${gitDirectory}'`);
  }

  #isSame(path: RepoPath, a: FileContent | null, b: FileContent | null): boolean {
    if (!a || !b || !isSameVersion(a, b)) return a === b;
    return Boolean(a.isRaw) === Boolean(b.isRaw) || !isRegular(a.mode) || this.workTree.converter.isVerbatim(path);
  }

  /** The files that stand where `path` needs a directory, or inside a directory that stands at `path`. */
  #obstaclesTo(path: RepoPath, content: Version, seen: FileStatus | undefined, checked: Set<RepoPath>): RepoPath[] {
    const { workTree } = this;
    if (seen?.isDirectory()) {
      const inside = content.mode === Mode.gitlink ? [] : everythingInside(workTree, path);
      const nested = inside.find((found) => baseName(found) === ".git");
      if (nested === undefined) return inside;
      throw new ReelError("local-changes", `the repository at '${parentOf(nested)}' is in the way of '${path}'`, {
        hint: "Move it elsewhere first.",
        exitCode: 1,
      });
    }
    const parent = parentOf(path);
    if (seen || checked.has(parent)) return [];
    checked.add(parent);
    const blocked = ancestorsOf(path).find((ancestor) => !workTree.isRealDirectory(ancestor));
    return blocked !== undefined && workTree.examine(blocked) ? [blocked] : [];
  }

  /** What `path` holds, stored unless the object store can already give back these very bytes. */
  #capture(path: RepoPath, seen: FileStatus | undefined): FileContent | null {
    if (!seen) return null;
    const { workTree } = this;
    const { index, repo } = workTree;
    const position = index.find(path);
    const entry = position < 0 ? undefined : { mode: index.modeAt(position), oid: index.oidAt(position) };
    if (seen.isDirectory()) return entry?.mode === Mode.gitlink ? entry : null;

    const mode = modeOnDisk(seen);
    // The change time counts here whatever the settings say: a wrong guess would cost the user their edit.
    const isIndexed =
      entry &&
      isSameKind(entry.mode, mode) &&
      workTree.isUntouched(position, seen, true) &&
      repo.objects.has(entry.oid);
    if (isIndexed && (!isRegular(mode) || workTree.converter.isVerbatim(path)))
      return { mode, oid: entry.oid, isRaw: true };
    const saved = saveFile(workTree, path, seen);
    if (saved) return saved;
    throw new ReelError("local-changes", `'${path}' is in the way, and is not a file that can be saved`, {
      exitCode: 1,
    });
  }
}

/** Adds to `wanted` those of `writes` whose files would otherwise go with a removal under another spelling. */
export function includeRespelled(
  plan: FilePlan,
  wanted: Map<RepoPath, FileContent | null>,
  writes: readonly FileWrite[],
): void {
  if (!plan.workTree.mayFold) return;
  const keysOf = (path: RepoPath): ByteString[] => {
    const seen = plan.examine(path);
    return seen ? [directoryEntryKey(path, seen)] : [];
  };
  const removed = new Set([...wanted].flatMap(([path, after]) => (after ? [] : keysOf(path))));
  for (const { path, after } of writes)
    if (after && keysOf(path).some((key) => removed.has(key))) wanted.set(path, after);
}

/** Stores a file or link byte for byte. */
export function saveFile(
  workTree: WorkTree,
  path: RepoPath,
  { mode }: Pick<FileStatus, "mode">,
  into = workTree.repo.objects,
): FileContent | undefined {
  const saved = workTree.read(path, { store: true, raw: true, into });
  const isPrivate = isRegular(mode) && (0o044 & ~process.umask() & ~mode) !== 0;
  return saved && { mode: saved.mode, oid: saved.oid, isRaw: true, permissions: isPrivate ? mode & 0o777 : undefined };
}

/** Whether the work tree holds `content` at `path`. Reads the file. */
export function holds(workTree: WorkTree, path: RepoPath, content: FileContent | null): boolean {
  const seen = workTree.examine(path);
  if (!seen || seen.isDirectory()) return content === null || (seen !== undefined && content.mode === Mode.gitlink);
  if (!content || workTree.modeOf(seen, content.mode) !== content.mode) return false;
  return workTree.read(path, { raw: content.isRaw })?.oid === content.oid;
}
