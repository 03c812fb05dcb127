import { type ByteString, toBuffer } from "../../bytes.js";
import { ReelError } from "../../errors.js";
import { Sha1, sha1Hex } from "../../kernels/sha1.js";
import type { ObjectType, Oid } from "./object.js";

/** Fills as much of `target` as it can with the content from `position` on, and returns how many bytes that was. */
export type ChunkReader = (target: Buffer, position: number) => number;

const CHUNK_SIZE = 1 << 20;

/** What precedes an object's content, in its hash and in a loose file. */
export function objectPrefix(type: ObjectType, size: number): ByteString {
  return `${type} ${size}\0`;
}

export function hashObject(type: ObjectType, data: Uint8Array): Oid {
  return sha1Hex(objectPrefix(type, data.length), data);
}

/** The id of a blob that is read once, in order. `onChunk` sees the very bytes that were hashed, until it returns. */
export function hashChunks(
  size: number,
  readChunk: ChunkReader,
  onChunk?: (chunk: Buffer, isLast: boolean) => void,
): Oid {
  const hash = new Sha1().update(toBuffer(objectPrefix("blob", size)));
  const buffer = Buffer.allocUnsafe(Math.min(size, CHUNK_SIZE));
  let position = 0;
  do {
    const chunk = buffer.subarray(0, Math.min(size - position, CHUNK_SIZE));
    readFully(chunk, position, readChunk);
    position += chunk.length;
    hash.update(chunk);
    onChunk?.(chunk, position === size);
  } while (position < size);
  return hash.digest().toString("hex");
}

export function readFully(target: Buffer, position: number, readChunk: ChunkReader): void {
  for (let filled = 0; filled < target.length; ) {
    const count = readChunk(target.subarray(filled), position + filled);
    if (count <= 0) {
      throw new ReelError("io", "a file shrank while it was being read", {
        hint: "Try again once nothing is writing to it.",
      });
    }
    filled += count;
  }
}
