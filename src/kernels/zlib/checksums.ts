import { kernels } from "../load.js";
import type { Pointer, Span } from "../memory.js";
import { STAGE_SIZE, staged } from "../stage.js";

type Checksum = (checksum: number, data: Pointer, length: number) => number;

function extend(kind: "adler32" | "crc32", checksum: number, data: Uint8Array): number {
  const kernel = kernels<Record<typeof kind, Checksum>>().exports[kind];
  let result = checksum;
  for (let at = 0; at < data.length; at += STAGE_SIZE) {
    result = kernel(result, staged(data, at), Math.min(STAGE_SIZE, data.length - at));
  }
  return result >>> 0;
}

export function adler32(data: Uint8Array, previous = 1): number {
  return extend("adler32", previous, data);
}

export function crc32(data: Uint8Array, previous = 0): number {
  return extend("crc32", previous, data);
}

export function crc32InPlace({ pointer, length }: Span, previous: number): number {
  return kernels<{ crc32: Checksum }>().exports.crc32(previous, pointer, length) >>> 0;
}
