import { ReelError } from "../../../errors.js";
import { checkFitsInMemory } from "../../../kernels/damage.js";
import { kernels } from "../../../kernels/load.js";
import type { Span } from "../../../kernels/memory.js";
import { type InflateSource, inflateChunks, wrongSize } from "../../../kernels/zlib/inflate.js";
import type { GitObject, ObjectType } from "../object.js";

export interface ObjectHeader {
  readonly type: ObjectType;
  readonly size: number;
}

/** One copy of an object: loose, packed or pending. Reading a damaged one throws DamagedData. */
export interface StoredObject {
  header(): ObjectHeader;
  read(): GitObject;
  /** Each chunk lasts until `onChunk` returns. */
  stream(onChunk: (chunk: Span) => void): void;
}

/** Kernel memory never shrinks, so larger objects pass through it in chunks. */
export const LARGE_OBJECT = 8 << 20;

/** Commits, trees and tags are held whole. A tree is also held in hex, and a string ends just short of 512 MiB. */
const MAX_STRUCTURE_SIZE = 250 << 20;

export function checkStructureSize(type: ObjectType, size: number): void {
  if (type === "blob" || size <= MAX_STRUCTURE_SIZE) return;
  throw new ReelError("limit-exceeded", `a ${type} of ${size} bytes is over the limit of 250 MiB`);
}

export function heldObject(object: GitObject): StoredObject {
  const { type, data } = object;
  return {
    header: () => ({ type, size: data.length }),
    read: () => object,
    stream: (onChunk) =>
      kernels().memory.scoped((arena) => onChunk({ pointer: arena.copyIn(data), length: data.length })),
  };
}

/** Streams the `size` bytes that follow the first `skipped` of a zlib stream, and returns where the stream ends. */
export function streamContent(
  source: InflateSource,
  { position, skipped, size }: { position: number; skipped: number; size: number },
  onChunk: (chunk: Span) => void,
): number {
  let seen = -skipped;
  const end = inflateChunks(source, position, ({ pointer, length }) => {
    const start = Math.max(-seen, 0);
    seen += length;
    if (seen > size) throw wrongSize();
    if (length > start) onChunk({ pointer: pointer + start, length: length - start });
  });
  if (seen !== size) throw wrongSize();
  return end;
}

/** Joins the chunks of a stream that is known to give exactly `size` bytes or throw. */
export function gather(size: number, stream: StoredObject["stream"]): Buffer {
  checkFitsInMemory(size);
  const data = Buffer.allocUnsafe(size);
  let filled = 0;
  stream(({ pointer, length }) => {
    data.set(kernels().memory.view(pointer, length), filled);
    filled += length;
  });
  return data;
}
