import { createRequire } from "node:module";
import { adler32 } from "./checksums.js";

/** zlib's level for speed, which Git too uses for new objects. */
export const FAST_COMPRESSION = 1;

const STREAM_HEADER = Uint8Array.of(0x78, 0x01);
const SEGMENT_SIZE = 1 << 20;

let zlib: typeof import("node:zlib") | undefined;

function deflateSegment(data: Uint8Array, level: number, isLast: boolean): Buffer {
  zlib ??= createRequire(import.meta.url)("node:zlib") as typeof import("node:zlib");
  const { Z_FINISH, Z_SYNC_FLUSH } = zlib.constants;
  return zlib.deflateRawSync(data, { level, finishFlush: isLast ? Z_FINISH : Z_SYNC_FLUSH });
}

/** Makes one zlib stream from data that comes in pieces. `level` is zlib's, from -1 to 9. */
export class Deflater {
  private checksum = 1;

  /** What `emit` is given lasts until it returns. */
  constructor(
    private readonly level: number,
    private readonly emit: (compressed: Uint8Array) => void,
  ) {
    emit(STREAM_HEADER);
  }

  add(data: Uint8Array, isLast: boolean): void {
    let at = 0;
    do {
      const segment = data.length <= SEGMENT_SIZE ? data : data.subarray(at, at + SEGMENT_SIZE);
      at += SEGMENT_SIZE;
      this.checksum = adler32(segment, this.checksum);
      this.emit(deflateSegment(segment, this.level, isLast && at >= data.length));
    } while (at < data.length);
    if (!isLast) return;
    const trailer = Buffer.allocUnsafe(4);
    trailer.writeUInt32BE(this.checksum);
    this.emit(trailer);
  }
}
