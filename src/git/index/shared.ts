// Split and sparse indexes leave entries out, and say where they are. Reading puts them in; Git shortens the file again.
import { ReelError } from "../../errors.js";
import type { ObjectReader } from "../objects/object.js";
import type { RepoPath } from "../paths.js";
import { treeFiles } from "../trees/changes.js";
import { Mode } from "../trees/tree.js";
import { EntryFlag, type IndexEntry, indexEntry } from "./entry.js";
import { Index } from "./index.js";
import { TreeCache } from "./tree-cache.js";

export function damagedIndex(problem: string): ReelError {
  return new ReelError("corrupt-index", `the index is damaged: ${problem}`, {
    hint: "Run 'reel rebuild' to restore it from the log.",
  });
}

/** Reads one of Git's EWAH bitmaps: words that each give a run of equal bits and a count of literal words after it. */
function readBitmap(data: Buffer, start: number, limit: number): { positions: number[]; end: number } {
  const end = start + 8 > data.length ? Infinity : start + 12 + 8 * data.readUInt32BE(start + 4);
  if (end > data.length) throw damagedIndex("a bitmap is cut short");
  const positions: number[] = [];
  const set = (position: number): void => {
    if (position >= limit) throw damagedIndex("a bitmap names an entry that the shared index lacks");
    positions.push(position);
  };
  for (let [at, bit, literals] = [start + 8, 0, 0]; at < end - 4; at += 8) {
    const word = data.readBigUInt64BE(at);
    const length = literals > 0 ? 64 : 64 * Number((word >> 1n) & 0xffffffffn);
    if (literals > 0) for (let n = 0; n < 64; n++) (word >> BigInt(n)) & 1n && set(bit + n);
    else if (word & 1n) for (let n = 0; n < length; n++) set(bit + n);
    literals = literals > 0 ? literals - 1 : Number(word >> 33n);
    bit += length;
  }
  return { positions, end };
}

/** `own` holds replacements for entries of `shared`, without their paths, and then new entries. */
export function joinSplitIndex(own: Index, shared: Index, bitmaps: Buffer): Index {
  const deleted = bitmaps.length === 0 ? { positions: [], end: 0 } : readBitmap(bitmaps, 0, shared.size);
  const replaced = bitmaps.length === 0 ? [] : readBitmap(bitmaps, deleted.end, shared.size).positions;
  if (replaced.length > own.size) throw damagedIndex("it replaces more entries than it holds");

  const edits = new Map<RepoPath, IndexEntry[]>();
  const put = (path: RepoPath, stage: number, entry: IndexEntry | undefined): void => {
    const others = (edits.get(path) ?? shared.stagesOf(path)).filter((other) => other.stage !== stage);
    edits.set(
      path,
      [...others, ...(entry ? [{ ...entry, path }] : [])].sort((a, b) => a.stage - b.stage),
    );
  };
  for (const [n, position] of replaced.entries())
    put(shared.pathAt(position), shared.stageAt(position), own.entryAt(n));
  for (const position of deleted.positions) put(shared.pathAt(position), shared.stageAt(position), undefined);
  for (let n = replaced.length; n < own.size; n++) put(own.pathAt(n), own.stageAt(n), own.entryAt(n));
  const { data, offsets } = shared.edit(edits);
  return new Index(data, offsets, own.trees, own.origin);
}

/** A sparse index has one entry, named with a final slash, for each directory that is not checked out. */
export function expandSparseIndex(index: Index, objects: ObjectReader): Index {
  const edits = new Map<RepoPath, IndexEntry[]>();
  for (let position = 0; position < index.size; position++) {
    if (index.modeAt(position) !== Mode.directory) continue;
    const directory = index.pathAt(position);
    edits.set(directory, []);
    for (const [name, version] of treeFiles(objects, index.oidAt(position))) {
      edits.set(directory + name, [{ ...indexEntry(directory + name, version), flags: EntryFlag.skipWorktree }]);
    }
  }
  const { data, offsets } = index.edit(edits);
  return new Index(data, offsets, new TreeCache(), index.origin);
}
