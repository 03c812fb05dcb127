import type { BigIntStats } from "node:fs";
import { unsupported } from "../../errors.js";
import { sha1 } from "../../kernels/sha1.js";
import { type DiskPath, lstatExact, OpenFile } from "../../system/disk.js";
import type { ObjectReader } from "../objects/object.js";
import { Field, fixedSize, NAME_LENGTH_MASK, paddedSize } from "./entry.js";
import { Index, type IndexOrigin } from "./index.js";
import { damagedIndex as damaged, expandSparseIndex, joinSplitIndex } from "./shared.js";
import { parseTreeCache, TreeCache } from "./tree-cache.js";

export const HEADER_SIZE = 12;
const CHECKSUM_SIZE = 20;
const SMALLEST_ENTRY = 64;
/** Version 4 stores paths as differences, so a small file could otherwise ask for any amount of memory. */
const MAX_EXPANDED_SIZE = 500 << 20;

/** Where the entries are that a split or sparse index leaves out. */
interface Surroundings {
  readonly gitDir: DiskPath;
  readonly objects: ObjectReader;
}

function identityOf({ ino, size, mtimeNs }: BigIntStats): string {
  return `${ino} ${size} ${mtimeNs}`;
}

/** Whether the file at `path` is still the one that `index` was read from. */
export function isCurrent(index: Index, path: DiskPath): boolean {
  const stats = lstatExact(path);
  return (stats && identityOf(stats)) === index.origin?.identity;
}

/** Lets an index take the place of a file that is too damaged to read. */
export function originOfUnreadable(path: DiskPath): IndexOrigin | undefined {
  const stats = lstatExact(path);
  return stats && { version: 2, writtenAtMs: 0, identity: identityOf(stats) };
}

/** Reads an index; a missing file is an empty one. Like Git, readers skip the checksum unless they ask for it. */
export function readIndexFile(path: DiskPath, { gitDir, objects }: Surroundings, { verify = false } = {}): Index {
  const parsed = parseFile(path, verify);
  if (!parsed) return Index.empty();
  const { link, isSparse } = parsed;
  let { index } = parsed;
  if (link?.subarray(0, CHECKSUM_SIZE).some((byte) => byte !== 0)) {
    const name = `sharedindex.${link.toString("hex", 0, CHECKSUM_SIZE)}`;
    const shared = parseFile(`${gitDir}/${name}`, verify);
    if (!shared) throw damaged(`${name}, which holds most of it, is missing`);
    index = joinSplitIndex(index, shared.index, link.subarray(CHECKSUM_SIZE));
  }
  return isSparse ? expandSparseIndex(index, objects) : index;
}

interface Extensions {
  trees: TreeCache;
  link: Buffer | undefined;
  isSparse: boolean;
}

function parseFile(path: DiskPath, verify: boolean): ReturnType<typeof parseIndex> | undefined {
  return OpenFile.forReading(path)?.use((file) => {
    const stats = file.stat();
    const data = Buffer.allocUnsafe(Number(stats.size));
    const content = data.subarray(0, file.read(data, 0));
    if (verify) verifyChecksum(content);
    return parseIndex(content, { writtenAtMs: Number(stats.mtimeNs) / 1e6, identity: identityOf(stats) });
  });
}

function verifyChecksum(file: Buffer): void {
  const checksum = file.subarray(-CHECKSUM_SIZE);
  // With index.skipHash, Git writes zeros.
  if (checksum.some((byte) => byte !== 0) && !sha1(file.subarray(0, -CHECKSUM_SIZE)).equals(checksum)) {
    throw damaged("its checksum does not match");
  }
}

function parseIndex(file: Buffer, origin: Omit<IndexOrigin, "version">): Extensions & { index: Index } {
  if (file.length < HEADER_SIZE + CHECKSUM_SIZE) throw damaged("the file is too short");
  if (file.toString("latin1", 0, 4) !== "DIRC") throw damaged("it lacks the signature");
  const version = file.readUInt32BE(4);
  if (version < 2 || version > 4) throw unsupported(`index version ${version}`);
  const body = file.subarray(HEADER_SIZE, -CHECKSUM_SIZE);
  const count = file.readUInt32BE(8);
  if (count * SMALLEST_ENTRY > body.length) throw damaged("it claims more entries than it holds");

  const { data, offsets, consumed } = version === 4 ? expandEntries(body, count) : locateEntries(body, count);
  const extensions = readExtensions(body.subarray(consumed));
  return { ...extensions, index: new Index(data, offsets, extensions.trees, { ...origin, version }) };
}

interface Entries {
  readonly data: Buffer;
  readonly offsets: Uint32Array;
  readonly consumed: number;
}

function locateEntries(body: Buffer, count: number): Entries {
  const view = new DataView(body.buffer, body.byteOffset, body.length);
  const offsets = new Uint32Array(count + 1);
  let at = 0;
  for (let position = 0; position < count; position++) {
    if (at + SMALLEST_ENTRY > body.length) throw damaged("an entry is cut short");
    const bits = view.getUint16(at + Field.flags);
    const start = at + fixedSize(bits);
    const stated = bits & NAME_LENGTH_MASK;
    const end = stated < NAME_LENGTH_MASK ? start + stated : body.indexOf(0, start + stated);
    if (body[end] !== 0) throw damaged("an entry's path is not terminated");
    at += paddedSize(fixedSize(bits), end - start);
    offsets[position + 1] = at;
  }
  if (at > body.length) throw damaged("an entry is cut short");
  return { data: body.subarray(0, at), offsets, consumed: at };
}

/** Rewrites version 4's prefix-compressed entries in the padded layout of version 3. */
function expandEntries(body: Buffer, count: number): Entries {
  const offsets = new Uint32Array(count + 1);
  let data = Buffer.alloc(2 * body.length);
  let [at, end, lastPathStart, lastPathLength] = [0, 0, 0, 0];
  for (let position = 0; position < count; position++) {
    if (at + SMALLEST_ENTRY > body.length) throw damaged("an entry is cut short");
    const bits = body.readUInt16BE(at + Field.flags);
    const fixed = fixedSize(bits);
    let suffixStart = at + fixed;
    let dropped = -1;
    for (let byte = 0x80; byte & 0x80 && dropped <= lastPathLength; ) {
      byte = body[suffixStart++] ?? 0;
      dropped = (dropped + 1) * 128 + (byte & 0x7f);
    }
    const suffixEnd = body.indexOf(0, suffixStart);
    const kept = lastPathLength - dropped;
    const pathLength = kept + suffixEnd - suffixStart;
    if (kept < 0 || suffixEnd < 0 || Math.min(pathLength, NAME_LENGTH_MASK) !== (bits & NAME_LENGTH_MASK)) {
      throw damaged("an entry's path is malformed");
    }
    const size = paddedSize(fixed, pathLength);
    if (end + size > MAX_EXPANDED_SIZE) throw damaged("its paths are impossibly long");
    if (end + size > data.length) data = Buffer.concat([data], 2 * (end + size));
    body.copy(data, end, at, at + fixed);
    data.copyWithin(end + fixed, lastPathStart, lastPathStart + kept);
    body.copy(data, end + fixed + kept, suffixStart, suffixEnd);
    [lastPathStart, lastPathLength] = [end + fixed, pathLength];
    at = suffixEnd + 1;
    end += size;
    offsets[position + 1] = end;
  }
  return { data: data.subarray(0, end), offsets, consumed: at };
}

/** Extensions named in upper case are caches: all but TREE are dropped. One in lower case must be understood. */
function readExtensions(area: Buffer): Extensions {
  const found: Extensions = { trees: new TreeCache(), link: undefined, isSparse: false };
  for (let at = 0; at < area.length; ) {
    const end = at + 8 > area.length ? Infinity : at + 8 + area.readUInt32BE(at + 4);
    if (end > area.length) throw damaged("an extension is cut short");
    const name = area.toString("latin1", at, at + 4);
    if (name === "TREE") found.trees = parseTreeCache(area.subarray(at + 8, end));
    else if (name === "link") found.link = area.subarray(at + 8, end);
    else if (name === "sdir") found.isSparse = true;
    else if (!/^[A-Z]/.test(name)) throw unsupported(`the index extension '${name}'`);
    at = end;
  }
  return found;
}
