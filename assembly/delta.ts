// Git's pack delta: the sizes of base and result, then instructions that copy from the base or insert new bytes.
import { commonLength, copyBytes } from "./bytes";

const enum DeltaFault { Malformed = -1, WrongBase = -2, WrongSize = -3, TooLarge = -4 }

const MAX_INSERT: usize = 127;
/** The longest copy that every version of Git reads. */
const MAX_COPY: usize = 0x10000;

/** Where `readSize` stopped. */
let cursor: usize = 0;

/** Returns -1 if the number is cut short or absurd. */
function readSize(end: usize): i64 {
  let size: i64 = 0;
  for (let shift: i64 = 0; cursor < end && shift < 56; shift += 7) {
    const byte = <i64>load<u8>(cursor++);
    size |= (byte & 0x7f) << shift;
    if (byte < 0x80) return size;
  }
  return -1;
}

/**
 * The size that a delta declares for its result, or a negative DeltaFault.
 *
 * Reads: [delta, delta + deltaLength); its first 20 bytes are enough. Writes nothing.
 */
export function deltaResultSize(delta: usize, deltaLength: usize): f64 {
  cursor = delta;
  const end = delta + deltaLength;
  return readSize(end) < 0 ? -1 : <f64>readSize(end);
}

/**
 * Rebuilds an object from its base and a delta. With `out` zero it only checks that this would succeed.
 *
 * Reads:   [base, base + baseLength) and [delta, delta + deltaLength). The delta is untrusted.
 * Writes:  only [out, out + outLength), which must overlap neither input. Any alignment will do.
 * Memory:  the host owns all three ranges. Nothing is allocated, grown or kept.
 * Returns: 0 if the result has exactly `outLength` bytes, or a negative DeltaFault, after which `out` is unspecified.
 */
export function applyDelta(
  base: usize, baseLength: usize, delta: usize, deltaLength: usize, out: usize, outLength: usize,
): i32 {
  const end = delta + deltaLength;
  cursor = delta;
  if (readSize(end) != <i64>baseLength) return DeltaFault.WrongBase;
  if (readSize(end) != <i64>outLength) return DeltaFault.WrongSize;
  let written: usize = 0;
  for (let at = cursor; at < end; ) {
    const instruction = <u32>load<u8>(at++);
    let from = at;
    let length = <usize>instruction;
    if (instruction & 0x80) {
      if (<usize>popcnt(instruction & 0x7f) > end - at) return DeltaFault.Malformed;
      let fields: u64 = 0;
      for (let present = instruction & 0x7f; present != 0; present &= present - 1) {
        fields |= <u64>load<u8>(at++) << (ctz(present) << 3);
      }
      const offset = <usize>fields;
      length = fields >> 32 ? <usize>(fields >> 32) : MAX_COPY;
      if (offset > baseLength || length > baseLength - offset) return DeltaFault.Malformed;
      from = base + offset;
    } else {
      if (length == 0 || length > end - at) return DeltaFault.Malformed;
      at += length;
    }
    if (length > outLength - written) return DeltaFault.WrongSize;
    if (out != 0) copyBytes(out + written, from, length);
    written += length;
  }
  return written == outLength ? 0 : DeltaFault.WrongSize;
}

// The index of a base is a hash table of its 16-byte blocks: a head per bucket, a filter, then a link per block.
// Heads and links hold a block's number plus one, so that zero ends a chain. The filter has a bit for each of 32 parts
// of a bucket: most candidates are unrelated to the target, and it dismisses a position without a mispredicted branch.
const BLOCK: usize = 16;
const MAX_CANDIDATES = 64;
const LONG_ENOUGH: usize = 4096;

/** One to two buckets a block. */
@inline function bucketBits(baseLength: usize): u32 {
  return 32 - clz(<u32>(baseLength / BLOCK) | 1);
}

/** A block's bucket, followed by five bits that choose its part. */
@inline function hashOf(at: usize, bits: u32): u32 {
  const mixed = load<u64>(at) * 0x9e3779b97f4a7c15 + load<u64>(at, 8) * 0xc2b2ae3d27d4eb4f;
  return <u32>(mixed >> (59 - bits));
}

@inline function bucketOf(hash: u32): usize {
  return <usize>(hash >> 5) << 2;
}

export function deltaIndexSize(baseLength: usize): usize {
  return (<usize>8 << bucketBits(baseLength)) + (baseLength / BLOCK + 1) * 4;
}

/**
 * Prepares a base for any number of calls to `encodeDelta`.
 *
 * Reads:  [base, base + baseLength), with baseLength < 2^31.
 * Writes: the `deltaIndexSize(baseLength)` bytes at `index`.
 */
export function indexDeltaBase(base: usize, baseLength: usize, index: usize): void {
  const bits = bucketBits(baseLength);
  const filter = index + (<usize>4 << bits);
  const links = filter + (<usize>4 << bits);
  memory.fill(index, 0, links - index);
  // Backwards, so that chains start at the earliest block, which has the most after it to match.
  for (let block = baseLength / BLOCK; block > 0; block--) {
    const at = base + (block - 1) * BLOCK;
    if (block > 1 && i8x16.all_true(i8x16.eq(v128.load(at), v128.load(at - BLOCK)))) continue;
    const hash = hashOf(at, bits);
    const head = index + bucketOf(hash);
    const parts = filter + bucketOf(hash);
    store<u32>(parts, load<u32>(parts) | (<u32>1 << hash));
    store<u32>(links + (block << 2), load<u32>(head));
    store<u32>(head, <u32>block);
  }
}

function writeSize(to: usize, size: usize): usize {
  for (; size >= 0x80; size >>= 7) store<u8>(to++, size | 0x80);
  store<u8>(to, size);
  return to + 1;
}

function writeInserts(to: usize, from: usize, end: usize): usize {
  while (from < end) {
    const length = min(end - from, MAX_INSERT);
    store<u8>(to, length);
    copyBytes(to + 1, from, length);
    to += 1 + length;
    from += length;
  }
  return to;
}

function writeCopy(to: usize, offset: usize, length: usize): usize {
  let instruction = 0x80;
  let next = to + 1;
  for (let fields = <u64>offset | (<u64>(length & 0xffff) << 32), flag = 1; fields != 0; fields >>= 8, flag <<= 1) {
    if ((fields & 0xff) == 0) continue;
    store<u8>(next++, fields);
    instruction |= flag;
  }
  store<u8>(to, instruction);
  return next;
}

@inline function insertCost(length: usize): usize {
  return length + (length + MAX_INSERT - 1) / MAX_INSERT;
}

/**
 * Writes a delta that turns a base into a target, giving up as soon as it cannot fit.
 *
 * Reads:   the base, its index from `indexDeltaBase`, and [target, target + targetLength).
 * Writes:  only [out, out + limit + 16).
 * Memory:  the host owns all ranges. Nothing is allocated, grown or kept.
 * Returns: the delta's length, at most `limit` (< 2^31), or DeltaFault.TooLarge.
 */
export function encodeDelta(
  base: usize, baseLength: usize, index: usize, target: usize, targetLength: usize, out: usize, limit: usize,
): i32 {
  const bits = bucketBits(baseLength);
  const filter = index + (<usize>4 << bits);
  const links = filter + (<usize>4 << bits);
  const end = target + targetLength;
  let to = writeSize(writeSize(out, baseLength), targetLength);
  let unmatched = target;
  for (let at = target; end - at >= BLOCK; ) {
    // A later match may yet claim the last block's worth of the bytes that are passed over.
    if (to - out + (at - unmatched) > limit + BLOCK) return DeltaFault.TooLarge;
    const last = at + min(end - at - BLOCK, limit + BLOCK - (to - out) - (at - unmatched));
    let hash = hashOf(at, bits);
    while (((load<u32>(filter + bucketOf(hash)) >> hash) & 1) == 0 && at < last) hash = hashOf(++at, bits);
    let source: usize = 0;
    let before: usize = 0;
    let length: usize = 0;
    let block = <usize>load<u32>(index + bucketOf(hash));
    for (let tries = 0; block != 0 && tries < MAX_CANDIDATES && length < LONG_ENOUGH; tries++) {
      const offset = (block - 1) * BLOCK;
      block = load<u32>(links + (block << 2));
      const ahead = commonLength(base + offset, at, min(baseLength - offset, end - at));
      if (ahead < BLOCK) continue;
      const reach = min(offset, at - unmatched);
      let behind: usize = 0;
      while (behind < reach && load<u8>(base + offset - behind - 1) == load<u8>(at - behind - 1)) behind++;
      if (ahead + behind <= length) continue;
      source = offset - behind;
      before = behind;
      length = ahead + behind;
    }
    if (length == 0) {
      at++;
      continue;
    }
    at -= before;
    if (to - out + insertCost(at - unmatched) > limit) return DeltaFault.TooLarge;
    to = writeInserts(to, unmatched, at);
    for (let done: usize = 0; done < length; done += MAX_COPY) {
      if (to - out > limit) return DeltaFault.TooLarge;
      to = writeCopy(to, source + done, min(length - done, MAX_COPY));
    }
    unmatched = at += length;
  }
  if (to - out + insertCost(end - unmatched) > limit) return DeltaFault.TooLarge;
  return <i32>(writeInserts(to, unmatched, end) - out);
}
