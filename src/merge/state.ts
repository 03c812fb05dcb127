// What the phases of one three-way merge share.
import type { ByteString } from "../bytes.js";
import type { RepoPath } from "../git/paths.js";
import type { Version } from "../git/trees/tree.js";
import type { MergeMessage } from "./result.js";
import type { MergeLabels, MergeObjects, MergeSettings } from "./settings.js";

export const BASE = 0;
export const OURS = 1;
export const THEIRS = 2;
export type Side = typeof OURS | typeof THEIRS;
export const SIDES: readonly Side[] = [OURS, THEIRS];

/** One value for each of the three trees, indexed by `BASE`, `OURS` and `THEIRS`. */
export type Triple<Value> = [base: Value, ours: Value, theirs: Value];

export function otherSide(side: Side): Side {
  return side === OURS ? THEIRS : OURS;
}

/** A path that one of the three trees has. It can be a file in some and a directory in others. */
export interface PathEntry {
  /** Anything but a directory counts as a file. Following a rename moves versions from one entry to another. */
  files: Triple<Version | undefined>;
  directories: Triple<Version | undefined>;
  /** Where each of `files` is in its own tree. */
  origins: Triple<RepoPath>;
  /** If two trees had the same file here before renames were followed, the side whose version therefore stands. */
  winner: Side | undefined;
  /** Set when the path is in conflict for where it is, whatever becomes of its content. */
  hasPathConflict: boolean;
  /**
   * The outcome, once it is known to be clean; null for no file. A directory here stands for all that is below it,
   * which then has no entries.
   */
  settled: Version | null | undefined;
}

export function pathEntry(path: RepoPath, settled?: Version | null): PathEntry {
  return {
    files: [undefined, undefined, undefined],
    directories: [undefined, undefined, undefined],
    origins: [path, path, path],
    winner: undefined,
    hasPathConflict: false,
    settled,
  };
}

export class MergeState {
  /** Every path met so far. The parent of each is here too, the root excepted. */
  readonly entries = new Map<RepoPath, PathEntry>();
  readonly messages: MergeMessage[] = [];

  constructor(
    readonly objects: MergeObjects,
    readonly settings: MergeSettings,
    readonly labels: MergeLabels,
    /** 0 for the merge that was asked for, and one more for each level of merging its bases. */
    readonly depth: number,
  ) {}

  entryAt(path: RepoPath): PathEntry {
    const entry = this.entries.get(path);
    if (!entry) throw new Error(`the merge has not met ${path}`);
    return entry;
  }

  labelOf(side: Side): ByteString {
    return side === OURS ? this.labels.ours : this.labels.theirs;
  }

  /** A `kind` that starts with CONFLICT makes the merge unclean, whether or not a path is left with stages. */
  say(kind: string, paths: readonly RepoPath[], text: ByteString): void {
    this.messages.push({ kind, paths, text });
  }
}
