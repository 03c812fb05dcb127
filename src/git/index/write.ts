import { sha1 } from "../../kernels/sha1.js";
import type { GitRepo } from "../repository.js";
import { EXTENDED_BIT, Field, fixedSize, STAT_SIZE } from "./entry.js";
import type { Index } from "./index.js";
import { HEADER_SIZE } from "./read.js";
import { serializeTreeCache } from "./tree-cache.js";

/** New stat data for the entries at some positions; undefined voids it. */
export type StatEdits = ReadonlyMap<number, Buffer | undefined>;

/** The bytes of an index file. An index keeps its version; a new one gets the version that the settings ask for. */
export function serializeIndex(index: Index, { config, environment }: GitRepo, stats: StatEdits = new Map()): Buffer {
  const preferred =
    index.origin?.version ??
    (Number(environment.variables.GIT_INDEX_VERSION) ||
      (config.getInteger("index.version") ?? (config.getBoolean("feature.manyFiles") ? 4 : 2)));
  const version = preferred === 4 ? 4 : hasExtendedFlags(index) ? 3 : 2;

  const header = Buffer.alloc(HEADER_SIZE);
  header.write("DIRC", "latin1");
  header.writeUInt32BE(version, 4);
  header.writeUInt32BE(index.size, 8);
  const trees = serializeTreeCache(index.trees);
  const treesHeader = Buffer.from("TREE\0\0\0\0", "latin1");
  treesHeader.writeUInt32BE(trees.length, 4);

  const entries = version === 4 ? compressPaths(index, stats) : index.data;
  const file = Buffer.concat([header, entries, treesHeader, trees, Buffer.alloc(20)]);
  // Made in the file's own bytes, as another copy of a large index costs more than all the edits.
  if (version !== 4) for (const [position, stat] of stats) setStat(file, HEADER_SIZE + index.offsetAt(position), stat);
  if (!config.getBoolean("index.skipHash")) file.set(sha1(file.subarray(0, -20)), file.length - 20);
  return file;
}

function hasExtendedFlags(index: Index): boolean {
  for (let position = 0; position < index.size; position++) if (index.bitsAt(position) & EXTENDED_BIT) return true;
  return false;
}

/** The mode lies among the stat data, but belongs to the entry. */
function setStat(target: Buffer, start: number, stat: Buffer | undefined): void {
  const mode = target.readUInt32BE(start + Field.mode);
  if (stat) target.set(stat, start);
  else target.fill(0, start, start + STAT_SIZE);
  target.writeUInt32BE(mode, start + Field.mode);
}

function compressPaths(index: Index, stats: StatEdits): Buffer {
  const output = Buffer.allocUnsafe(index.data.length + 5 * index.size);
  let end = 0;
  let previous = "";
  for (let position = 0; position < index.size; position++) {
    const path = index.pathAt(position);
    let shared = 0;
    while (shared < previous.length && previous.charCodeAt(shared) === path.charCodeAt(shared)) shared++;
    const start = index.offsetAt(position);
    const length = index.data.copy(output, end, start, start + fixedSize(index.bitsAt(position)));
    if (stats.has(position)) setStat(output, end, stats.get(position));
    end += length;
    end += output.write(`${varint(previous.length - shared)}${path.slice(shared)}\0`, end, "latin1");
    previous = path;
  }
  return output.subarray(0, end);
}

function varint(value: number): string {
  let bytes = String.fromCharCode(value & 0x7f);
  for (let rest = value >>> 7; rest > 0; rest >>>= 7) bytes = String.fromCharCode(0x80 | (--rest & 0x7f)) + bytes;
  return bytes;
}
