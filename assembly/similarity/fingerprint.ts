// Git's fingerprint of a file: chunks that end at a line feed or at 64 bytes, each hashed into a bucket.
//
// The hash of one chunk is serial, so four chunks are hashed at once in SIMD lanes. Zeros before a chunk leave its hash
// unchanged; each is therefore padded in front to a multiple of 16 bytes, and queued with those of the same length.
import { BUCKETS, TABLE_SIZE, writeEntry } from "./print";

const MAX_PIECE: usize = 1 << 16;
const MAX_CHUNK: usize = 64;
const LF: u8 = 10;
const CR: u8 = 13;

// The work area. It starts with a table, so that the other kernels can borrow that.
const CARRIED: usize = TABLE_SIZE;
const USED_COUNT: usize = CARRIED + 4;
const QUEUE_ENDS: usize = CARRIED + 16;
/** The unfinished chunk of the last piece, then this piece; with room for wide loads on both sides. */
const WINDOW: usize = QUEUE_ENDS + 16 + MAX_CHUNK;
/** Four queues of chunks, each chunk as its end in the window << 8 | its length. */
const QUEUES: usize = WINDOW + MAX_PIECE + 3 * MAX_CHUNK;
const QUEUE_SIZE: usize = (MAX_PIECE + MAX_CHUNK) * 4;
const HASHES: usize = QUEUES + 4 * QUEUE_SIZE;
const USED_BUCKETS: usize = HASHES + QUEUE_SIZE;
const PRINT: usize = USED_BUCKETS + TABLE_SIZE;
const MAX_PRINT: usize = 2 * TABLE_SIZE;

/** The 16 bytes from offset n keep the last n bytes of a vector. */
const KEEP_LAST = memory.data<i64>([0, 0, -1, -1]);

export function fingerprintWorkSize(): usize {
  return PRINT + 2 * MAX_PRINT;
}

/** Prepares a new work area of `fingerprintWorkSize()` bytes. */
export function clearFingerprintWork(work: usize): void {
  memory.fill(work, 0, WINDOW);
}

/** Copies text without each CR that comes before a LF, and returns the end of the copy. */
function copyText(to: usize, from: usize, end: usize, byteAfter: u32): usize {
  const returns = i8x16.splat(CR);
  while (from < end) {
    const bytes = v128.load(from);
    v128.store(to, bytes);
    const found = i8x16.bitmask(i8x16.eq(bytes, returns));
    if (found == 0 && from + 16 <= end) {
      from += 16;
      to += 16;
      continue;
    }
    const plain = min(<usize>ctz(found), end - from);
    from += plain;
    to += plain;
    if (from == end) break;
    from++;
    if ((from < end ? <u32>load<u8>(from) : byteAfter) != LF) to++;
  }
  return to;
}

@inline function lineFeeds(at: usize, feeds: v128): u64 {
  return <u64>(<u32>i8x16.bitmask(i8x16.eq(v128.load(at), feeds)));
}

@inline function enqueue(work: usize, end: usize, length: usize): void {
  const queueEnd = work + QUEUE_ENDS + ((length - 1) >> 4) * 4;
  const slot = load<usize>(queueEnd);
  store<u32>(slot, <u32>(((end - work - WINDOW) << 8) | length));
  store<usize>(queueEnd, slot + 4);
}

/** Queues the whole chunks in the window, and returns the start of what is left. */
function cutChunks(work: usize, end: usize): usize {
  const feeds = i8x16.splat(LF);
  let start = work + WINDOW;
  while (true) {
    const near = lineFeeds(start, feeds) | (lineFeeds(start + 16, feeds) << 16);
    const far = (lineFeeds(start + 32, feeds) << 32) | (lineFeeds(start + 48, feeds) << 48) | ((<u64>1) << 63);
    const length = <usize>ctz(near | far) + 1;
    if (start + length > end) return start;
    start += length;
    enqueue(work, start, length);
  }
}

@inline function paddingMask(chunk: u32): v128 {
  return v128.load(KEEP_LAST + <usize>((chunk - 1) & 15), 1);
}

/** Hashes chunks that were padded to `padded` bytes, four at a time, from [queue, end) into `hashes`. */
function hashChunks(window: usize, queue: usize, end: usize, padded: usize, hashes: usize): void {
  const lowByte = i32x4.splat(0xff);
  for (; queue < end; queue += 16, hashes += 16) {
    const startA = window - padded + <usize>(load<u32>(queue) >> 8);
    const startB = window - padded + <usize>(load<u32>(queue, 4) >> 8);
    const startC = window - padded + <usize>(load<u32>(queue, 8) >> 8);
    const startD = window - padded + <usize>(load<u32>(queue, 12) >> 8);
    let a = v128.and(v128.load(startA), paddingMask(load<u32>(queue)));
    let b = v128.and(v128.load(startB), paddingMask(load<u32>(queue, 4)));
    let c = v128.and(v128.load(startC), paddingMask(load<u32>(queue, 8)));
    let d = v128.and(v128.load(startD), paddingMask(load<u32>(queue, 12)));
    let low = i32x4.splat(0);
    let high = low;
    for (let at: usize = 16; ; at += 16) {
      // Transposed, so that each of the four vectors has one word of every chunk.
      const frontAB = i32x4.shuffle(a, b, 0, 4, 1, 5);
      const frontCD = i32x4.shuffle(c, d, 0, 4, 1, 5);
      const backAB = i32x4.shuffle(a, b, 2, 6, 3, 7);
      const backCD = i32x4.shuffle(c, d, 2, 6, 3, 7);
      a = i64x2.shuffle(frontAB, frontCD, 0, 2);
      b = i64x2.shuffle(frontAB, frontCD, 1, 3);
      c = i64x2.shuffle(backAB, backCD, 0, 2);
      d = i64x2.shuffle(backAB, backCD, 1, 3);
      for (let word = 0; word < 4; word++) {
        const low1 = i32x4.add(rotated(low, high), v128.and(a, lowByte));
        const high1 = rotated(high, low);
        const low2 = i32x4.add(rotated(low1, high1), v128.and(i32x4.shr_u(a, 8), lowByte));
        const high2 = rotated(high1, low1);
        const low3 = i32x4.add(rotated(low2, high2), v128.and(i32x4.shr_u(a, 16), lowByte));
        const high3 = rotated(high2, low2);
        low = i32x4.add(rotated(low3, high3), i32x4.shr_u(a, 24));
        high = rotated(high3, low3);
        a = b;
        b = c;
        c = d;
      }
      if (at == padded) break;
      a = v128.load(startA + at);
      b = v128.load(startB + at);
      c = v128.load(startC + at);
      d = v128.load(startD + at);
    }
    v128.store(hashes, i32x4.add(low, i32x4.mul(high, i32x4.splat(97))));
  }
}

/** One half of 64-bit words, after they are rotated left by 7. */
@inline function rotated(half: v128, other: v128): v128 {
  return v128.or(i32x4.shl(half, 7), i32x4.shr_u(other, 25));
}

function countChunks(work: usize, queue: usize, end: usize): void {
  let used = load<usize>(work + USED_COUNT);
  for (let hash = work + HASHES; queue < end; queue += 4, hash += 4) {
    const bucket = load<u32>(hash) % BUCKETS;
    const count = load<u32>(work + <usize>bucket * 4);
    store<u32>(work + <usize>bucket * 4, count + <u32>load<u8>(queue));
    store<u32>(work + used * 4, bucket, USED_BUCKETS);
    used += <usize>(count == 0);
  }
  store<usize>(work + USED_COUNT, used);
}

/**
 * Adds the next piece of a file to the fingerprint under way.
 *
 * Reads:  [data, data + length), at most 64 KiB. `byteAfter` starts the next piece, or is negative after the last.
 * Writes: only the work area, which holds the state until `finishPrint`.
 */
export function addToPrint(work: usize, data: usize, length: usize, isText: bool, byteAfter: i32): void {
  const window = work + WINDOW;
  let end = window + load<usize>(work + CARRIED);
  if (isText) {
    end = copyText(end, data, data + length, <u32>byteAfter);
  } else {
    memory.copy(end, data, length);
    end += length;
  }
  for (let n: usize = 0; n < 4; n++) store<usize>(work + QUEUE_ENDS + n * 4, work + QUEUES + n * QUEUE_SIZE);
  let rest = cutChunks(work, end);
  if (byteAfter < 0 && rest < end) {
    enqueue(work, end, end - rest);
    rest = end;
  }
  for (let n: usize = 0; n < 4; n++) {
    const queue = work + QUEUES + n * QUEUE_SIZE;
    const queueEnd = load<usize>(work + QUEUE_ENDS + n * 4);
    v128.store(queueEnd, i32x4.splat(0)); // Spare lanes hash the bytes before the window, and are not counted.
    hashChunks(window, queue, queueEnd, (n + 1) * 16, work + HASHES);
    countChunks(work, queue, queueEnd);
  }
  if (rest < end) memory.copy(window, rest, end - rest);
  store<usize>(work + CARRIED, end - rest);
}

/** There are two places, each with room for any fingerprint. `finishPrint` leaves its result in the first. */
export function placeForPrint(work: usize, place: usize): usize {
  return work + PRINT + place * MAX_PRINT;
}

/** Writes out the fingerprint under way, readies the work area for the next file, and returns the length in bytes. */
export function finishPrint(work: usize): usize {
  const usedEnd = work + USED_BUCKETS + load<usize>(work + USED_COUNT) * 4;
  let entry = work + PRINT;
  for (let used = work + USED_BUCKETS; used < usedEnd; used += 4) {
    const bucket = load<u32>(used);
    entry = writeEntry(entry, bucket, load<u32>(work + <usize>bucket * 4));
    store<u32>(work + <usize>bucket * 4, 0);
  }
  store<usize>(work + USED_COUNT, 0);
  return entry - work - PRINT;
}
