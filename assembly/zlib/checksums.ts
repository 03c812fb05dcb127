const ADLER_MODULUS: u64 = 65521;
/** Few enough bytes that no 32-bit lane overflows. */
const ADLER_RUN: usize = 8192;
const WEIGHTS = memory.data<i16>([
  32, 30, 28, 26, 24, 22, 20, 18, 31, 29, 27, 25, 23, 21, 19, 17, 16, 14, 12, 10, 8, 6, 4, 2, 15, 13, 11, 9, 7, 5, 3, 1,
], 16);

@inline function sumLanes(lanes: v128): u64 {
  return <u64><u32>i32x4.extract_lane(lanes, 0) + <u32>i32x4.extract_lane(lanes, 1)
    + <u32>i32x4.extract_lane(lanes, 2) + <u32>i32x4.extract_lane(lanes, 3);
}

/**
 * Continues an Adler-32 checksum, which starts at 1.
 *
 * Reads: [data, data + length). Writes nothing.
 */
export function adler32(checksum: u32, data: usize, length: usize): u32 {
  let low = <u64>(checksum & 0xffff);
  let high = <u64>(checksum >> 16);
  const end = data + length;
  const lowBytes = i16x8.splat(0xff);
  while (end - data >= 32) {
    const run = min(end - data, ADLER_RUN) & ~31;
    let sums = i32x4.splat(0);
    let earlierSums = sums;
    let weighted = sums;
    for (const stop = data + run; data < stop; data += 32) {
      const even0 = v128.and(v128.load(data), lowBytes);
      const odd0 = i16x8.shr_u(v128.load(data), 8);
      const even1 = v128.and(v128.load(data, 16), lowBytes);
      const odd1 = i16x8.shr_u(v128.load(data, 16), 8);
      earlierSums = i32x4.add(earlierSums, sums);
      sums = i32x4.add(sums, i32x4.extadd_pairwise_i16x8_s(i16x8.add(i16x8.add(even0, odd0), i16x8.add(even1, odd1))));
      const first = i32x4.add(weigh(even0, 0), weigh(odd0, 16));
      weighted = i32x4.add(weighted, i32x4.add(first, i32x4.add(weigh(even1, 32), weigh(odd1, 48))));
    }
    high = (high + low * <u64>run + 32 * sumLanes(earlierSums) + sumLanes(weighted)) % ADLER_MODULUS;
    low = (low + sumLanes(sums)) % ADLER_MODULUS;
  }
  for (; data < end; data++) {
    low += load<u8>(data);
    high += low;
  }
  return <u32>(((high % ADLER_MODULUS) << 16) | low % ADLER_MODULUS);
}

@inline function weigh(bytes: v128, weights: usize): v128 {
  return i32x4.dot_i16x8_s(bytes, v128.load(WEIGHTS + weights));
}

/** Table `n` holds the effect of a byte that is followed by `n` more. Filled at first use. */
const CRC_TABLES = memory.data(8 * 1024, 16);

@inline function crcOf(table: usize, byte: u32): u32 {
  return load<u32>(CRC_TABLES + table * 1024 + ((byte & 0xff) << 2));
}

function fillCrcTables(): void {
  for (let byte: u32 = 0; byte < 256; byte++) {
    let crc = byte;
    for (let table: usize = 0; table < 8; table++) {
      for (let bit = 0; bit < 8; bit++) crc = (crc >> 1) ^ (crc & 1 ? 0xedb88320 : 0);
      store<u32>(CRC_TABLES + table * 1024 + (byte << 2), crc);
    }
  }
}

/**
 * Continues a CRC-32, which starts at 0.
 *
 * Reads: [data, data + length). Writes nothing of the host's.
 */
export function crc32(checksum: u32, data: usize, length: usize): u32 {
  if (crcOf(0, 1) == 0) fillCrcTables();
  let crc = ~checksum;
  const end = data + length;
  for (; end - data >= 8; data += 8) {
    const low = load<u32>(data) ^ crc;
    const high = load<u32>(data, 4);
    crc = crcOf(3, high) ^ crcOf(2, high >> 8) ^ crcOf(1, high >> 16) ^ crcOf(0, high >> 24)
      ^ (crcOf(7, low) ^ crcOf(6, low >> 8)) ^ (crcOf(5, low >> 16) ^ crcOf(4, low >> 24));
  }
  for (; data < end; data++) crc = (crc >> 8) ^ crcOf(0, crc ^ load<u8>(data));
  return ~crc;
}
