// The index of the sources: for each bucket, which sources have bytes in it. Sources are ranked by size.
import { BUCKETS, bucketAt, countAt, nextEntry } from "./print";

/** A file, as the host describes it. One that is not to be scored has size 0 and an empty fingerprint. */
@unmanaged export class File {
  size: u32;
  print: usize;
  printEnd: usize;
  /** Equal for files with the same base name. */
  name: u32;
}

/** A posting is a source's rank << 8 | its count in the bucket. This count means "or more". */
export const SATURATED: u32 = 255;
const END_OF_LIST: u32 = 0xffffffff;

/** The postings of one bucket, in order of rank. */
@unmanaged export class List {
  /** The first posting that the search has not yet left behind. */
  cursor: usize;
  length: u32;
  /** The highest count of any source. */
  most: u32;
  /**
   * The count of each source that has no posting. It is 0 unless most sources have bytes here; then only the exceptions
   * are listed, which keeps the lists short when thousands of files are nearly the same.
   */
  usual: u32;
}

export const LISTS_SIZE: usize = <usize>BUCKETS * offsetof<List>();

@inline export function fileAt(files: usize, index: u32): File {
  return changetype<File>(files + <usize>index * offsetof<File>());
}

@inline export function listAt(lists: usize, bucket: usize): List {
  return changetype<List>(lists + bucket * offsetof<List>());
}

/** The rank of the first source with at least `size` bytes. */
export function firstWithSize(sources: usize, count: u32, size: u64): u32 {
  let low: u32 = 0;
  for (let high = count; low < high; ) {
    const middle = (low + high) >> 1;
    if (<u64>fileAt(sources, middle).size < size) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Sizes the lists, and returns the number of postings to make room for. */
export function measureLists(lists: usize, sources: usize, count: u32): f64 {
  memory.fill(lists, 0, LISTS_SIZE);
  const first = firstWithSize(sources, count, 1);
  for (let rank = first; rank < count; rank++) {
    const source = fileAt(sources, rank);
    for (let entry = source.print, end = source.printEnd; entry < end; entry = nextEntry(entry)) {
      const list = listAt(lists, bucketAt(entry));
      const bytes = countAt(entry);
      list.length++;
      list.most = max(list.most, bytes);
      list.usual = min(list.usual - 1, bytes - 1) + 1; // The lowest count so far; the first 0 wraps round.
    }
  }
  let total: u64 = 0;
  for (let bucket: usize = 0; bucket < <usize>BUCKETS; bucket++) {
    const list = listAt(lists, bucket);
    if (list.length > (count - first) >> 1) list.length = count - first;
    else list.usual = 0;
    total += list.length + 1;
  }
  return <f64>total;
}

@inline function prepend(list: List, rank: u32, bytes: u32): void {
  list.cursor -= 4;
  store<u32>(list.cursor, (rank << 8) | min(bytes, SATURATED));
}

/** While a list with a usual count is filled, its `length` is the lowest rank accounted for. */
@inline function prependAbsent(list: List, downTo: u32): void {
  for (let rank = list.length; rank > downTo; rank--) prepend(list, rank - 1, 0);
}

/** Fills the lists, back to front, in the room at `postings`. `ends` is scratch space of one word for each bucket. */
export function fillLists(lists: usize, sources: usize, count: u32, postings: usize, ends: usize): void {
  for (let bucket: usize = 0; bucket < <usize>BUCKETS; bucket++) {
    const list = listAt(lists, bucket);
    list.cursor = postings + <usize>list.length * 4;
    list.length = count;
    store<u32>(list.cursor, END_OF_LIST);
    store<usize>(ends + bucket * 4, list.cursor);
    postings = list.cursor + 4;
  }
  const first = firstWithSize(sources, count, 1);
  for (let rank = count; rank-- > first; ) {
    const source = fileAt(sources, rank);
    for (let entry = source.print, end = source.printEnd; entry < end; entry = nextEntry(entry)) {
      const list = listAt(lists, bucketAt(entry));
      const bytes = countAt(entry);
      if (list.usual != 0) {
        prependAbsent(list, rank + 1);
        list.length = rank;
      }
      if (bytes != list.usual) prepend(list, rank, bytes);
    }
  }
  for (let bucket: usize = 0; bucket < <usize>BUCKETS; bucket++) {
    const list = listAt(lists, bucket);
    if (list.usual != 0) prependAbsent(list, first);
    list.length = <u32>((load<usize>(ends + bucket * 4) - list.cursor) >> 2);
  }
}
