// One index entry, and its layout in versions 2 and 3 of the file.
import type { BigIntStats } from "node:fs";
import type { RepoPath } from "../paths.js";
import type { Version } from "../trees/tree.js";

export const EntryFlag = { assumeUnchanged: 1, skipWorktree: 2, intentToAdd: 4 } as const;

export interface IndexEntry extends Version {
  readonly path: RepoPath;
  /** 0, or in a conflict 1 (base), 2 (ours) or 3 (theirs). */
  readonly stage: number;
  readonly flags: number;
  /** The file's stat data when it last held this content. Without it, the file is read at the next comparison. */
  readonly stat?: Buffer | undefined;
}

/** Byte offsets inside an entry. */
export const Field = {
  ctime: 0,
  mtime: 8,
  device: 16,
  inode: 20,
  mode: 24,
  user: 28,
  group: 32,
  size: 36,
  oid: 40,
  flags: 60,
  extendedFlags: 62,
} as const;

export const STAT_SIZE = 40;
export const ASSUME_VALID_BIT = 0x8000;
export const EXTENDED_BIT = 0x4000;
export const SKIP_WORKTREE_BIT = 0x4000;
export const INTENT_TO_ADD_BIT = 0x2000;
export const NAME_LENGTH_MASK = 0xfff;

export function indexEntry(path: RepoPath, { mode, oid }: Version, stat?: Buffer): IndexEntry {
  return { path, mode, oid, stage: 0, flags: 0, stat };
}

export function fixedSize(flagBits: number): number {
  return flagBits & EXTENDED_BIT ? 64 : 62;
}

/** An entry ends with one to eight NULs, at a multiple of eight bytes. */
export function paddedSize(fixed: number, pathLength: number): number {
  return (fixed + pathLength + 8) & ~7;
}

function extendedBits({ flags }: IndexEntry): number {
  return (
    (flags & EntryFlag.skipWorktree ? SKIP_WORKTREE_BIT : 0) | (flags & EntryFlag.intentToAdd ? INTENT_TO_ADD_BIT : 0)
  );
}

export function encodedSize(entry: IndexEntry): number {
  return paddedSize(extendedBits(entry) ? 64 : 62, entry.path.length);
}

/** Writes `entry` at `at` in `target`, which is zeroed there. */
export function encodeEntry(entry: IndexEntry, target: Buffer, at: number): void {
  const extended = extendedBits(entry);
  const bits =
    (entry.flags & EntryFlag.assumeUnchanged ? ASSUME_VALID_BIT : 0) |
    (extended ? EXTENDED_BIT : 0) |
    (entry.stage << 12) |
    Math.min(entry.path.length, NAME_LENGTH_MASK);
  if (entry.stat) target.set(entry.stat, at);
  target.writeUInt32BE(entry.mode, at + Field.mode);
  target.write(entry.oid, at + Field.oid, "hex");
  target.writeUInt16BE(bits, at + Field.flags);
  if (extended) target.writeUInt16BE(extended, at + Field.extendedFlags);
  target.write(entry.path, at + fixedSize(bits), "latin1");
}

const SECOND = 1_000_000_000n;

export function encodeStat(stats: BigIntStats): Buffer {
  const { ctimeNs, mtimeNs, dev, ino, uid, gid, size } = stats;
  const fields = [ctimeNs / SECOND, ctimeNs % SECOND, mtimeNs / SECOND, mtimeNs % SECOND, dev, ino, 0n, uid, gid, size];
  const stat = Buffer.allocUnsafe(STAT_SIZE);
  for (const [place, value] of fields.entries()) stat.writeUInt32BE(Number(BigInt.asUintN(32, value)), 4 * place);
  return stat;
}
