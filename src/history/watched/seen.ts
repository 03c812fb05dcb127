// What was last seen of a watched work tree. It is a cache: without it, the next look only starts afresh.
import type { ByteString } from "../../bytes.js";
import type { Oid } from "../../git/objects/object.js";
import type { RepoPath } from "../../git/paths.js";
import type { GitRepo } from "../../git/repository.js";
import { type DiskPath, makeDirectory, readBytes, rename, writeFile } from "../../system/disk.js";
import type { FileContent } from "../../worktree/write/file-plan.js";
import type { Position } from "../log/records.js";
import type { GitCommand } from "./git-commands.js";

export interface SavedFile extends FileContent {
  readonly size: number;
  /** Set if Git takes it for unchanged, and it is saved only for the bytes that a conversion drops. */
  readonly isUnedited?: true | undefined;
  /** When it was last changed, in milliseconds since 1970. */
  readonly time: number;
  /** Its stat data, unless it was read so soon after a change that a second one could hide behind the same. */
  readonly stamp?: string | undefined;
}

/** The files at one moment. */
export interface Look {
  readonly time: number;
  /** The index's tree, which stands for every file that is not named here. */
  readonly tree: Oid;
  /** The files that differ from it, whose content is among the versions; null for one that is missing. */
  readonly files: ReadonlyMap<RepoPath, SavedFile | null>;
  /** Files and directories that were there but are not saved. A reason is given, unless they are ignored or repositories. */
  readonly leftOut: ReadonlyMap<RepoPath, ByteString>;
  /** Files that a git command is about to create, and that must be seen afterwards even if they are ignored. */
  readonly expected: readonly RepoPath[];
  /** The paths of index entries with a stage or flag. */
  readonly special: readonly RepoPath[];
  /** The watcher's name for this moment, to ask what has changed since. The answer holds only under the same `rules`. */
  readonly token: string;
  readonly rules: string;
}

/** A look from which changes are counted, with the end of the log at that time. */
export interface Base extends Look {
  readonly position: Position;
}

export interface Seen {
  readonly latest: Base;
  /** The git command under way, or the last one if its work has not been recorded yet. */
  readonly command?: GitCommand | undefined;
  /** Looks taken while git is at work advance `latest` but record nothing. This is the last look that was recorded. */
  readonly held?: Base | undefined;
  /** The operation to which more steps may be added, as its command or its deletion of files had not ended. */
  readonly unfinished?: number | undefined;
}

type Worktree = Pick<GitRepo, "commonDir" | "worktreeName">;

export function watchDirectory({ commonDir }: Pick<GitRepo, "commonDir">): DiskPath {
  return `${commonDir}/reel/watch`;
}

export function seenPath(repo: Worktree): DiskPath {
  return `${watchDirectory(repo)}/seen-${repo.worktreeName}`;
}

/** Undefined if there is none, or a power cut has spoilt it. */
export function readSeen(repo: Worktree): Seen | undefined {
  type Stored = Omit<Base, "files" | "leftOut"> & {
    files: [RepoPath, SavedFile | null][];
    leftOut: [RepoPath, ByteString][];
  };
  const load = (base: Stored): Base => ({ ...base, files: new Map(base.files), leftOut: new Map(base.leftOut) });
  const stored = parseIfWhole<Omit<Seen, "latest" | "held"> & { latest: Stored; held?: Stored }>(
    readBytes(seenPath(repo)),
  );
  return stored && { ...stored, latest: load(stored.latest), held: stored.held && load(stored.held) };
}

/** Undefined for JSON that a crash has cut short or spoilt. */
export function parseIfWhole<T>(text = ""): T | undefined {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** Only the holder of reel's lock may call this. */
export function writeSeen(repo: GitRepo, seen: Seen): void {
  const store = (base: Base | undefined): unknown =>
    base && { ...base, files: [...base.files], leftOut: [...base.leftOut] };
  const text = JSON.stringify({ ...seen, latest: store(seen.latest), held: store(seen.held) });
  const draft = `${watchDirectory(repo)}/draft`;
  makeDirectory(watchDirectory(repo));
  writeFile(draft, `${text}\n`);
  rename(draft, seenPath(repo));
}
