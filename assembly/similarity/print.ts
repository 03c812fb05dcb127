// A fingerprint is a run of 32-bit words in no order, one for each bucket that holds bytes: the bucket in the low
// 17 bits and the count of bytes above them. A count that does not fit is left as 0, and follows in a word of its own.

export const BUCKETS: u32 = 107927;
export const MAX_SCORE: u64 = 60000;
/** A table has one 32-bit count for each bucket. Every kernel finds it all zero, and leaves it so. */
export const TABLE_SIZE: usize = (<usize>BUCKETS + 1) * 4;

const BUCKET_BITS: u32 = 17;

@inline export function bucketAt(entry: usize): usize {
  return <usize>(load<u32>(entry) & ((1 << BUCKET_BITS) - 1));
}

@inline export function nextEntry(entry: usize): usize {
  if (load<u32>(entry) >> BUCKET_BITS != 0) return entry + 4;
  return entry + 8;
}

@inline export function countAt(entry: usize): u32 {
  const count = load<u32>(entry) >> BUCKET_BITS;
  if (count == 0) return load<u32>(entry, 4);
  return count;
}

/** Returns the address after the new entry. */
@inline export function writeEntry(entry: usize, bucket: u32, count: u32): usize {
  if (count >> (32 - BUCKET_BITS) == 0) {
    store<u32>(entry, bucket | (count << BUCKET_BITS));
    return entry + 4;
  }
  store<u32>(entry, bucket);
  store<u32>(entry, count, 4);
  return entry + 8;
}

export function spread(table: usize, print: usize, end: usize): void {
  for (let entry = print; entry < end; entry = nextEntry(entry)) store<u32>(table + bucketAt(entry) * 4, countAt(entry));
}

export function erase(table: usize, print: usize, end: usize): void {
  for (let entry = print; entry < end; entry = nextEntry(entry)) store<u32>(table + bucketAt(entry) * 4, 0);
}

/** The bytes that a fingerprint shares with the one that is spread in `table`. */
export function overlapWith(table: usize, print: usize, end: usize): u32 {
  let overlap: u32 = 0;
  for (let entry = print; entry < end; entry = nextEntry(entry)) {
    overlap += min(countAt(entry), load<u32>(table + bucketAt(entry) * 4));
  }
  return overlap;
}

/**
 * Compares two fingerprints.
 *
 * Reads:   [a, aEnd) and [b, bEnd), which `finishPrint` made.
 * Writes:  the table at `table`, which it leaves all zero.
 * Returns: the bytes that they share.
 */
export function printOverlap(table: usize, a: usize, aEnd: usize, b: usize, bEnd: usize): u32 {
  spread(table, a, aEnd);
  const overlap = overlapWith(table, b, bEnd);
  erase(table, a, aEnd);
  return overlap;
}
