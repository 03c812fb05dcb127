import { compareBytes } from "../../bytes.js";
import type { FileStatus } from "../../system/disk.js";
import type { Oid } from "../objects/object.js";
import { type RepoPath, requireSafePath } from "../paths.js";
import {
  ASSUME_VALID_BIT,
  EntryFlag,
  EXTENDED_BIT,
  encodedSize,
  encodeEntry,
  Field,
  fixedSize,
  INTENT_TO_ADD_BIT,
  type IndexEntry,
  NAME_LENGTH_MASK,
  SKIP_WORKTREE_BIT,
  STAT_SIZE,
} from "./entry.js";
import { TreeCache } from "./tree-cache.js";

/** For each path, the entries that replace all its stages; none removes it. */
export type IndexEdits = ReadonlyMap<RepoPath, readonly IndexEntry[]>;

/** What is known about the file that an index, or the one it was edited from, was read from. */
export interface IndexOrigin {
  readonly version: number;
  /** Entries that are not older than this cannot be trusted by their stat data. */
  readonly writtenAtMs: number;
  /** Changes whenever the file is replaced. */
  readonly identity: string;
}

/** Node gives times as doubles, which resolve a quarter of a microsecond. */
const TIME_TOLERANCE_MS = 0.001;
/** How many entries a search steps over before it bisects. */
const NEARBY = 4;
/** Up to this many paths are decoded one by one. Beyond it, decoding the whole buffer once costs less. */
const FEW_PATHS = 5000;

/** The staging area, as one immutable buffer of entries in the file's own layout. Entries are addressed by position. */
export class Index {
  readonly size: number;
  readonly #view: DataView;
  #text: string | undefined;
  #pathsAsked = 0;
  /** Where the last search of the whole index ended. */
  #lastSought = 0;

  constructor(
    readonly data: Buffer,
    /** Where each entry starts in `data`, and then where the last one ends. */
    readonly offsets: Uint32Array,
    readonly trees: TreeCache,
    readonly origin: IndexOrigin | undefined,
  ) {
    this.size = offsets.length - 1;
    this.#view = new DataView(data.buffer, data.byteOffset, data.length);
  }

  static empty(origin?: IndexOrigin): Index {
    return new Index(Buffer.alloc(0), new Uint32Array(1), new TreeCache(), origin);
  }

  offsetAt(position: number): number {
    return this.offsets[position] as number;
  }

  bitsAt(position: number): number {
    return this.#view.getUint16(this.offsetAt(position) + Field.flags);
  }

  #word(position: number, field: number): number {
    return this.#view.getUint32(this.offsetAt(position) + field);
  }

  pathAt(position: number): RepoPath {
    const bits = this.bitsAt(position);
    const start = this.offsetAt(position) + fixedSize(bits);
    const length = bits & NAME_LENGTH_MASK;
    if (length < NAME_LENGTH_MASK && this.#pathsAsked++ < FEW_PATHS)
      return this.data.toString("latin1", start, start + length);
    this.#text ??= this.data.toString("latin1");
    return this.#text.slice(start, length < NAME_LENGTH_MASK ? start + length : this.#text.indexOf("\0", start));
  }

  modeAt(position: number): number {
    return this.#word(position, Field.mode);
  }

  oidAt(position: number): Oid {
    const start = this.offsetAt(position) + Field.oid;
    return this.data.toString("hex", start, start + 20);
  }

  stageAt(position: number): number {
    return (this.bitsAt(position) >> 12) & 3;
  }

  flagsAt(position: number): number {
    const bits = this.bitsAt(position);
    const extended = bits & EXTENDED_BIT ? this.#view.getUint16(this.offsetAt(position) + Field.extendedFlags) : 0;
    return (
      (bits & ASSUME_VALID_BIT ? EntryFlag.assumeUnchanged : 0) |
      (extended & SKIP_WORKTREE_BIT ? EntryFlag.skipWorktree : 0) |
      (extended & INTENT_TO_ADD_BIT ? EntryFlag.intentToAdd : 0)
    );
  }

  /** The file's size modulo 2^32. Zero, for content that is not empty, means that the stat data is void. */
  fileSizeAt(position: number): number {
    return this.#word(position, Field.size);
  }

  timeAt(position: number, field: typeof Field.ctime | typeof Field.mtime): number {
    return this.#word(position, field) * 1000 + this.#word(position, field + 4) / 1e6;
  }

  /** Whether a file's stat data proves that it has not changed since the entry was made. */
  vouchesFor(position: number, stats: FileStatus, trustChangeTime: boolean): boolean {
    const modified = this.timeAt(position, Field.mtime);
    return (
      Math.abs(modified - stats.mtimeMs) < TIME_TOLERANCE_MS &&
      // An edit in the clock tick of the index write could leave all the stat data as it was.
      modified + TIME_TOLERANCE_MS < (this.origin?.writtenAtMs ?? 0) &&
      this.fileSizeAt(position) === stats.size % 2 ** 32 &&
      this.#word(position, Field.inode) === stats.ino % 2 ** 32 &&
      (!trustChangeTime || Math.abs(this.timeAt(position, Field.ctime) - stats.ctimeMs) < TIME_TOLERANCE_MS)
    );
  }

  entryAt(position: number): IndexEntry {
    const start = this.offsetAt(position);
    return {
      path: this.pathAt(position),
      mode: this.modeAt(position),
      oid: this.oidAt(position),
      stage: this.stageAt(position),
      flags: this.flagsAt(position),
      stat: this.data.subarray(start, start + STAT_SIZE),
    };
  }

  /** The first position, from `low` on, whose path does not sort before `path`. */
  seek(path: RepoPath, low = 0, high = this.size): number {
    let [first, last] = [low, high];
    while (first < last) {
      const middle = (first + last) >>> 1;
      if (this.pathAt(middle) < path) first = middle + 1;
      else last = middle;
    }
    return first;
  }

  /** Like `seek`. Paths are mostly asked for in order, so the answer is usually at or just after the last one. */
  #seekNearby(path: RepoPath): number {
    const start = this.#lastSought;
    let position = start;
    while (position < this.size && position - start < NEARBY && this.pathAt(position) < path) position++;
    if (position - start === NEARBY) position = this.seek(path, position);
    else if (position === start && start > 0 && this.pathAt(start - 1) >= path) position = this.seek(path, 0, start);
    this.#lastSought = position;
    return position;
  }

  /** The position of the first entry for `path`, at any stage, or -1. */
  find(path: RepoPath): number {
    const position = this.#seekNearby(path);
    return position < this.size && this.pathAt(position) === path ? position : -1;
  }

  get(path: RepoPath, stage = 0): IndexEntry | undefined {
    return this.stagesOf(path).find((entry) => entry.stage === stage);
  }

  stagesOf(path: RepoPath): IndexEntry[] {
    const entries: IndexEntry[] = [];
    for (let at = this.#seekNearby(path); at < this.size && this.pathAt(at) === path; at++)
      entries.push(this.entryAt(at));
    return entries;
  }

  /** The positions, from `start` up to `end`, of the entries below `directory`. */
  rangeInside(directory: RepoPath): { start: number; end: number } {
    if (directory === "") return { start: 0, end: this.size };
    const prefix = `${directory}/`;
    const start = this.#seekNearby(prefix);
    if (start === this.size || !this.pathAt(start).startsWith(prefix)) return { start, end: start };
    // "0" is the byte after "/".
    return { start, end: this.seek(`${directory}0`, start) };
  }

  hasInside(directory: RepoPath): boolean {
    const { start, end } = this.rangeInside(directory);
    return start < end;
  }

  /** The entries that a tree cannot express: those with a stage or a flag. */
  specialEntries(): IndexEntry[] {
    const entries: IndexEntry[] = [];
    for (let at = 0; at < this.size; at++) if (this.bitsAt(at) > NAME_LENGTH_MASK) entries.push(this.entryAt(at));
    return entries;
  }

  unmergedPaths(): RepoPath[] {
    return [...new Set(this.specialEntries().flatMap((entry) => (entry.stage > 0 ? [entry.path] : [])))];
  }

  /** A copy with `edits` made. The runs of entries between them are copied without being decoded. */
  edit(edits: IndexEdits): Index {
    if (edits.size === 0) return this;
    const sorted = [...edits].sort(([a], [b]) => compareBytes(a, b));
    const added = sorted.flatMap(([, entries]) => entries);
    const data = Buffer.alloc(added.reduce((size, entry) => size + encodedSize(entry), this.offsetAt(this.size)));
    const offsets = new Uint32Array(this.size + added.length + 1);
    const changedPaths: RepoPath[] = [];
    let [read, count, end] = [0, 0, 0];

    const copyUpTo = (stop: number): void => {
      if (stop === read) return;
      const shift = end - this.offsetAt(read);
      end += this.data.copy(data, end, this.offsetAt(read), this.offsetAt(stop));
      for (; read < stop; read++) offsets[count++] = this.offsetAt(read) + shift;
    };
    for (const [path, entries] of sorted) {
      if (read < this.size && this.pathAt(read) < path) copyUpTo(this.seek(path, read));
      const first = read;
      while (read < this.size && this.pathAt(read) === path) read++;
      if (read - first !== entries.length || entries.some((entry, n) => !this.#holds(first + n, entry))) {
        changedPaths.push(path);
      }
      if (read === first && entries.length > 0) requireSafePath(path);
      for (const entry of entries) {
        offsets[count++] = end;
        encodeEntry(entry, data, end);
        end += encodedSize(entry);
      }
    }
    copyUpTo(this.size);
    offsets[count] = end;
    const trees = this.trees.without(changedPaths);
    return new Index(data.subarray(0, end), offsets.subarray(0, count + 1), trees, this.origin);
  }

  #holds(position: number, { mode, oid, stage, flags }: IndexEntry): boolean {
    return (
      this.modeAt(position) === mode &&
      this.stageAt(position) === stage &&
      this.flagsAt(position) === flags &&
      this.oidAt(position) === oid
    );
  }
}
