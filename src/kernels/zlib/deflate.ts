import { createRequire } from "node:module";
import { kernels } from "../load.js";
import type { Pointer } from "../memory.js";
import { adler32 } from "./checksums.js";

interface DeflateExports {
  deflateBound(length: number): number;
  deflate(input: Pointer, length: number, out: Pointer, isLast: boolean): number;
}

/** zlib's level for speed, which Git too uses for new objects. The kernel serves it; node:zlib serves the others. */
export const FAST_COMPRESSION = 1;

const STREAM_HEADER = Uint8Array.of(0x78, 0x01);
const SEGMENT_SIZE = 1 << 20;

function deflateFast(data: Uint8Array, isLast: boolean): Buffer {
  const { exports, memory } = kernels<DeflateExports>();
  return memory.scoped((arena) => {
    const out = arena.allocate(exports.deflateBound(data.length));
    return memory.copyOut(out, exports.deflate(arena.copyIn(data), data.length, out, isLast));
  });
}

let zlib: typeof import("node:zlib") | undefined;

function deflateAtLevel(data: Uint8Array, level: number, isLast: boolean): Buffer {
  zlib ??= createRequire(import.meta.url)("node:zlib") as typeof import("node:zlib");
  const { Z_FINISH, Z_SYNC_FLUSH } = zlib.constants;
  return zlib.deflateRawSync(data, { level, finishFlush: isLast ? Z_FINISH : Z_SYNC_FLUSH });
}

/** Makes one zlib stream from data that comes in pieces. `level` is zlib's, from -1 to 9. */
export class Deflater {
  private checksum = 1;

  constructor(
    private readonly level: number,
    private readonly emit: (compressed: Uint8Array) => void,
  ) {
    emit(STREAM_HEADER);
  }

  /** `data` must not be a view of kernel memory. */
  add(data: Uint8Array, isLast: boolean): void {
    let at = 0;
    do {
      const segment = data.length <= SEGMENT_SIZE ? data : data.subarray(at, at + SEGMENT_SIZE);
      at += SEGMENT_SIZE;
      const ends = isLast && at >= data.length;
      this.checksum = adler32(segment, this.checksum);
      this.emit(
        this.level === FAST_COMPRESSION ? deflateFast(segment, ends) : deflateAtLevel(segment, this.level, ends),
      );
    } while (at < data.length);
    if (!isLast) return;
    const trailer = Buffer.allocUnsafe(4);
    trailer.writeUInt32BE(this.checksum);
    this.emit(trailer);
  }
}

export function deflate(data: Uint8Array, level: number): Buffer {
  const pieces: Uint8Array[] = [];
  new Deflater(level, (piece) => pieces.push(piece)).add(data, true);
  return Buffer.concat(pieces);
}
