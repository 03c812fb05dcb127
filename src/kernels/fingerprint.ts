import { kernels } from "./load.js";
import type { Pointer } from "./memory.js";
import { STAGE_SIZE, staged } from "./stage.js";

interface FingerprintExports {
  fingerprintWorkSize(): number;
  clearFingerprintWork(work: Pointer): void;
  addToPrint(work: Pointer, data: Pointer, length: number, isText: boolean, byteAfter: number): void;
  finishPrint(work: Pointer): number;
  finishedPrint(work: Pointer): Pointer;
}

/**
 * What similarity is computed from: how many of a file's bytes fall in each bucket, in the format of
 * assembly/similarity/print.ts. It lies in shared memory, so it passes between threads without a copy.
 */
export type Fingerprint = Uint8Array;

/** Git takes a file for binary if it finds a NUL this near the start. */
const SNIFFED_BYTES = 8000;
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

/** `isBinary` overrides the guess from the content. In text, a CR before a LF does not count. */
export function fingerprint(content: Uint8Array, isBinary?: boolean): Fingerprint {
  fingerprintWork();
  return fingerprintPieces(content, isBinary, (start) => staged(content, start));
}

/** The same for content that is already in kernel memory. */
export function fingerprintAt(pointer: Pointer, length: number, isBinary?: boolean): Fingerprint {
  fingerprintWork(); // Before the view is taken, as it may grow the memory.
  return fingerprintPieces(kernels().memory.view(pointer, length), isBinary, (start) => pointer + start);
}

function fingerprintPieces(
  content: Uint8Array,
  isBinary: boolean | undefined,
  pieceAt: (start: number) => Pointer,
): Fingerprint {
  const { exports, memory } = kernels<FingerprintExports>();
  const area = fingerprintWork();
  const head = Buffer.from(content.buffer, content.byteOffset, Math.min(content.length, SNIFFED_BYTES));
  const isText = !(isBinary ?? head.includes(0));
  for (let start = 0; start < content.length; start += STAGE_SIZE) {
    const end = Math.min(start + STAGE_SIZE, content.length);
    exports.addToPrint(area, pieceAt(start), end - start, isText, content[end] ?? -1);
  }
  const length = exports.finishPrint(area);
  const print = reserve(length);
  print.set(new Uint8Array(memory.bytes.buffer, exports.finishedPrint(area) >>> 0, length));
  return print;
}

function reserve(length: number): Uint8Array {
  if (length > SLAB_SIZE >> 3) return new Uint8Array(new SharedArrayBuffer(length));
  if (!slab || slabUsed + length > SLAB_SIZE) {
    slab = new SharedArrayBuffer(SLAB_SIZE);
    slabUsed = 0;
  }
  slabUsed += length;
  return new Uint8Array(slab, slabUsed - length, length);
}
