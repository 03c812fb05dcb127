import { looksBinary, SNIFFED_BYTES } from "../bytes.js";
import { kernels } from "./load.js";
import type { Pointer } from "./memory.js";
import { STAGE_SIZE, staged } from "./stage.js";

interface FingerprintExports {
  fingerprintWorkSize(): number;
  clearFingerprintWork(work: Pointer): void;
  addToPrint(work: Pointer, data: Pointer, length: number, isText: boolean, byteAfter: number): void;
  finishPrint(work: Pointer): number;
  placeForPrint(work: Pointer, place: number): Pointer;
}

/**
 * What similarity is computed from: how many of a file's bytes fall in each bucket, in the format of
 * assembly/similarity/print.ts. It lies in shared memory, so it passes between threads without a copy.
 */
export type Fingerprint = Uint8Array;

const END_OF_FILE = -1;
const SLAB_SIZE = 1 << 20;

let work: Pointer | undefined;
let slab: SharedArrayBuffer | undefined;
let slabUsed = 0;

/** This thread's work area. It starts with the table of buckets that the similarity kernels borrow. */
export function fingerprintWork(): Pointer {
  if (work === undefined) {
    const { exports, memory } = kernels<FingerprintExports>();
    work = memory.allocate(exports.fingerprintWorkSize());
    exports.clearFingerprintWork(work);
  }
  return work;
}

/** Copies a fingerprint into one of two places in the work area, where it lasts until the next use of that area. */
export function lendPrint(print: Fingerprint, place: 0 | 1): Pointer {
  const { exports, memory } = kernels<FingerprintExports>();
  const pointer = exports.placeForPrint(fingerprintWork(), place) >>> 0;
  memory.bytes.set(print, pointer);
  return pointer;
}

/** `isBinary` overrides the guess from the content. In text, a CR before a LF does not count. */
export function fingerprint(content: Buffer, isBinary?: boolean): Fingerprint {
  add(content, isBinary ?? looksBinary(content), END_OF_FILE);
  return finish();
}

/** The same for content that is already in kernel memory. */
export function fingerprintAt(pointer: Pointer, length: number, isBinary?: boolean): Fingerprint {
  fingerprintWork(); // Before the view is taken, as it may grow the memory.
  const content = kernels().memory.view(pointer, length);
  add(content, isBinary ?? looksBinary(content), END_OF_FILE, pointer);
  return finish();
}

/** The same for content that `read` delivers in chunks, each of which must outlast the next. */
export function fingerprintChunks(read: (onChunk: (chunk: Buffer) => void) => void, isBinary?: boolean): Fingerprint {
  let binary = isBinary;
  let held: Buffer = Buffer.alloc(0);
  try {
    read((chunk) => {
      if (held.length < SNIFFED_BYTES || chunk.length === 0) {
        held = Buffer.concat([held, chunk]);
      } else {
        binary ??= looksBinary(held);
        add(held, binary, chunk.readUInt8(0));
        held = chunk;
      }
    });
  } catch (error) {
    fingerprint(held); // Leaves the work area ready for the next file.
    throw error;
  }
  return fingerprint(held, binary);
}

/** `pointer` is given if `content` is a view of kernel memory. */
function add(content: Buffer, isBinary: boolean, byteAfter: number, pointer?: Pointer): void {
  const { exports } = kernels<FingerprintExports>();
  const area = fingerprintWork();
  for (let start = 0; start < content.length; start += STAGE_SIZE) {
    const end = Math.min(start + STAGE_SIZE, content.length);
    const piece = pointer === undefined ? staged(content, start) : pointer + start;
    exports.addToPrint(area, piece, end - start, !isBinary, content[end] ?? byteAfter);
  }
}

function finish(): Fingerprint {
  const { exports, memory } = kernels<FingerprintExports>();
  const area = fingerprintWork();
  const length = exports.finishPrint(area);
  const print = reserve(length);
  print.set(new Uint8Array(memory.bytes.buffer, exports.placeForPrint(area, 0) >>> 0, length));
  return print;
}

/** V8 copies to and from shared memory byte by byte, unless both sides are aligned to 8. */
export function roomFor(print: Fingerprint): number {
  return (print.length + 7) & ~7;
}

function reserve(length: number): Uint8Array {
  if (length > SLAB_SIZE >> 3) return new Uint8Array(new SharedArrayBuffer(length));
  if (!slab || slabUsed + length > SLAB_SIZE) {
    slab = new SharedArrayBuffer(SLAB_SIZE);
    slabUsed = 0;
  }
  const print = new Uint8Array(slab, slabUsed, length);
  slabUsed += roomFor(print);
  return print;
}
