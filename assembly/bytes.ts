/** Copies `length` bytes between ranges that do not overlap. `memory.copy` leaves WASM, so short runs avoid it. */
@inline export function copyBytes(to: usize, from: usize, length: usize): void {
  if (length > 256) {
    memory.copy(to, from, length);
  } else if (length >= 16) {
    const last = length - 16;
    for (let at: usize = 0; at < last; at += 16) v128.store(to + at, v128.load(from + at));
    v128.store(to + last, v128.load(from + last));
  } else {
    for (let at: usize = 0; at < length; at++) store<u8>(to + at, load<u8>(from + at));
  }
}

/** How many bytes at `a` and `b` are equal, up to `limit`. Reads up to 16 bytes past that. */
@inline export function commonLength(a: usize, b: usize, limit: usize): usize {
  let length: usize = 0;
  while (length < limit) {
    const different = i8x16.bitmask(i8x16.eq(v128.load(a + length), v128.load(b + length))) ^ 0xffff;
    if (different != 0) {
      length += <usize>ctz(different);
      break;
    }
    length += 16;
  }
  return min(length, limit);
}
