// SHA-1 (FIPS 180-4). The message schedule is computed four words at a time, ahead of the rounds that use it.
import { copyBytes } from "./bytes";

// A state is 96 bytes: five hash words, the count of bytes seen, and the block that is not yet full.
const LENGTH: usize = 24;
const PARTIAL: usize = 32;

const SCHEDULE = memory.data(320, 16);
const BIG_ENDIAN = memory.data<u8>([3, 2, 1, 0, 7, 6, 5, 4, 11, 10, 9, 8, 15, 14, 13, 12], 16);
const CONSTANTS = memory.data<u32>([0x5a827999, 0x6ed9eba1, 0x8f1bbcdc, 0xca62c1d6]);

@inline function rotateLanes(words: v128, count: i32): v128 {
  return v128.or(i32x4.shl(words, count), i32x4.shr_u(words, 32 - count));
}

@inline function loadWords(at: usize): v128 {
  return i8x16.swizzle(v128.load(at), v128.load(BIG_ENDIAN));
}

/** Words 16 to 31. The last lane depends on the first, so it is computed without it and then corrected. */
@inline function earlyWords(back16: v128, back12: v128, back8: v128, back4: v128): v128 {
  const zero = i32x4.splat(0);
  const back14 = i32x4.shuffle(back16, back12, 2, 3, 4, 5);
  const back3 = i32x4.shuffle(back4, zero, 1, 2, 3, 4);
  const mixed = v128.xor(v128.xor(back16, back14), v128.xor(back8, back3));
  return v128.xor(rotateLanes(mixed, 1), rotateLanes(i32x4.shuffle(zero, mixed, 1, 2, 3, 4), 2));
}

/** From word 32 on, the recurrence applied twice reaches six words back at the nearest, so lanes are independent. */
@inline function lateWords(back32: v128, back28: v128, back16: v128, back8: v128, back4: v128): v128 {
  const back6 = i32x4.shuffle(back8, back4, 2, 3, 4, 5);
  return rotateLanes(v128.xor(v128.xor(back32, back28), v128.xor(back16, back6)), 2);
}

@inline function schedule(t: usize, words: v128, constant: v128): v128 {
  v128.store(SCHEDULE + t * 4, i32x4.add(words, constant));
  return words;
}

@inline function choose(b: u32, c: u32, d: u32): u32 {
  return d ^ (b & (c ^ d));
}

@inline function parity(b: u32, c: u32, d: u32): u32 {
  return b ^ (c ^ d);
}

@inline function majority(b: u32, c: u32, d: u32): u32 {
  return (c & d) + (b & (c ^ d));
}

@inline function round(t: usize, a: u32, mixed: u32, e: u32): u32 {
  return e + load<u32>(SCHEDULE + t * 4) + mixed + rotl(a, 5);
}

/** Written out in full, so that the five words change names between rounds and never move. */
function compress(state: usize, start: usize, end: usize): void {
  const k0 = v128.load32_splat(CONSTANTS, 0);
  const k1 = v128.load32_splat(CONSTANTS, 4);
  const k2 = v128.load32_splat(CONSTANTS, 8);
  const k3 = v128.load32_splat(CONSTANTS, 12);
  for (let block = start; block < end; block += 64) {
    let a = load<u32>(state, 0);
    let b = load<u32>(state, 4);
    let c = load<u32>(state, 8);
    let d = load<u32>(state, 12);
    let e = load<u32>(state, 16);
    const w0 = schedule(0, loadWords(block), k0);
    const w1 = schedule(4, loadWords(block + 16), k0);
    const w2 = schedule(8, loadWords(block + 32), k0);
    const w3 = schedule(12, loadWords(block + 48), k0);
    const w4 = schedule(16, earlyWords(w0, w1, w2, w3), k0);
    e = round(0, a, choose(b, c, d), e); b = rotl(b, 30);
    d = round(1, e, choose(a, b, c), d); a = rotl(a, 30);
    c = round(2, d, choose(e, a, b), c); e = rotl(e, 30);
    b = round(3, c, choose(d, e, a), b); d = rotl(d, 30);
    const w5 = schedule(20, earlyWords(w1, w2, w3, w4), k1);
    a = round(4, b, choose(c, d, e), a); c = rotl(c, 30);
    e = round(5, a, choose(b, c, d), e); b = rotl(b, 30);
    d = round(6, e, choose(a, b, c), d); a = rotl(a, 30);
    c = round(7, d, choose(e, a, b), c); e = rotl(e, 30);
    const w6 = schedule(24, earlyWords(w2, w3, w4, w5), k1);
    b = round(8, c, choose(d, e, a), b); d = rotl(d, 30);
    a = round(9, b, choose(c, d, e), a); c = rotl(c, 30);
    e = round(10, a, choose(b, c, d), e); b = rotl(b, 30);
    d = round(11, e, choose(a, b, c), d); a = rotl(a, 30);
    const w7 = schedule(28, earlyWords(w3, w4, w5, w6), k1);
    c = round(12, d, choose(e, a, b), c); e = rotl(e, 30);
    b = round(13, c, choose(d, e, a), b); d = rotl(d, 30);
    a = round(14, b, choose(c, d, e), a); c = rotl(c, 30);
    e = round(15, a, choose(b, c, d), e); b = rotl(b, 30);
    const w8 = schedule(32, lateWords(w0, w1, w4, w6, w7), k1);
    d = round(16, e, choose(a, b, c), d); a = rotl(a, 30);
    c = round(17, d, choose(e, a, b), c); e = rotl(e, 30);
    b = round(18, c, choose(d, e, a), b); d = rotl(d, 30);
    a = round(19, b, choose(c, d, e), a); c = rotl(c, 30);
    const w9 = schedule(36, lateWords(w1, w2, w5, w7, w8), k1);
    e = round(20, a, parity(b, c, d), e); b = rotl(b, 30);
    d = round(21, e, parity(a, b, c), d); a = rotl(a, 30);
    c = round(22, d, parity(e, a, b), c); e = rotl(e, 30);
    b = round(23, c, parity(d, e, a), b); d = rotl(d, 30);
    const w10 = schedule(40, lateWords(w2, w3, w6, w8, w9), k2);
    a = round(24, b, parity(c, d, e), a); c = rotl(c, 30);
    e = round(25, a, parity(b, c, d), e); b = rotl(b, 30);
    d = round(26, e, parity(a, b, c), d); a = rotl(a, 30);
    c = round(27, d, parity(e, a, b), c); e = rotl(e, 30);
    const w11 = schedule(44, lateWords(w3, w4, w7, w9, w10), k2);
    b = round(28, c, parity(d, e, a), b); d = rotl(d, 30);
    a = round(29, b, parity(c, d, e), a); c = rotl(c, 30);
    e = round(30, a, parity(b, c, d), e); b = rotl(b, 30);
    d = round(31, e, parity(a, b, c), d); a = rotl(a, 30);
    const w12 = schedule(48, lateWords(w4, w5, w8, w10, w11), k2);
    c = round(32, d, parity(e, a, b), c); e = rotl(e, 30);
    b = round(33, c, parity(d, e, a), b); d = rotl(d, 30);
    a = round(34, b, parity(c, d, e), a); c = rotl(c, 30);
    e = round(35, a, parity(b, c, d), e); b = rotl(b, 30);
    const w13 = schedule(52, lateWords(w5, w6, w9, w11, w12), k2);
    d = round(36, e, parity(a, b, c), d); a = rotl(a, 30);
    c = round(37, d, parity(e, a, b), c); e = rotl(e, 30);
    b = round(38, c, parity(d, e, a), b); d = rotl(d, 30);
    a = round(39, b, parity(c, d, e), a); c = rotl(c, 30);
    const w14 = schedule(56, lateWords(w6, w7, w10, w12, w13), k2);
    e = round(40, a, majority(b, c, d), e); b = rotl(b, 30);
    d = round(41, e, majority(a, b, c), d); a = rotl(a, 30);
    c = round(42, d, majority(e, a, b), c); e = rotl(e, 30);
    b = round(43, c, majority(d, e, a), b); d = rotl(d, 30);
    const w15 = schedule(60, lateWords(w7, w8, w11, w13, w14), k3);
    a = round(44, b, majority(c, d, e), a); c = rotl(c, 30);
    e = round(45, a, majority(b, c, d), e); b = rotl(b, 30);
    d = round(46, e, majority(a, b, c), d); a = rotl(a, 30);
    c = round(47, d, majority(e, a, b), c); e = rotl(e, 30);
    const w16 = schedule(64, lateWords(w8, w9, w12, w14, w15), k3);
    b = round(48, c, majority(d, e, a), b); d = rotl(d, 30);
    a = round(49, b, majority(c, d, e), a); c = rotl(c, 30);
    e = round(50, a, majority(b, c, d), e); b = rotl(b, 30);
    d = round(51, e, majority(a, b, c), d); a = rotl(a, 30);
    const w17 = schedule(68, lateWords(w9, w10, w13, w15, w16), k3);
    c = round(52, d, majority(e, a, b), c); e = rotl(e, 30);
    b = round(53, c, majority(d, e, a), b); d = rotl(d, 30);
    a = round(54, b, majority(c, d, e), a); c = rotl(c, 30);
    e = round(55, a, majority(b, c, d), e); b = rotl(b, 30);
    const w18 = schedule(72, lateWords(w10, w11, w14, w16, w17), k3);
    d = round(56, e, majority(a, b, c), d); a = rotl(a, 30);
    c = round(57, d, majority(e, a, b), c); e = rotl(e, 30);
    b = round(58, c, majority(d, e, a), b); d = rotl(d, 30);
    a = round(59, b, majority(c, d, e), a); c = rotl(c, 30);
    schedule(76, lateWords(w11, w12, w15, w17, w18), k3);
    e = round(60, a, parity(b, c, d), e); b = rotl(b, 30);
    d = round(61, e, parity(a, b, c), d); a = rotl(a, 30);
    c = round(62, d, parity(e, a, b), c); e = rotl(e, 30);
    b = round(63, c, parity(d, e, a), b); d = rotl(d, 30);
    a = round(64, b, parity(c, d, e), a); c = rotl(c, 30);
    e = round(65, a, parity(b, c, d), e); b = rotl(b, 30);
    d = round(66, e, parity(a, b, c), d); a = rotl(a, 30);
    c = round(67, d, parity(e, a, b), c); e = rotl(e, 30);
    b = round(68, c, parity(d, e, a), b); d = rotl(d, 30);
    a = round(69, b, parity(c, d, e), a); c = rotl(c, 30);
    e = round(70, a, parity(b, c, d), e); b = rotl(b, 30);
    d = round(71, e, parity(a, b, c), d); a = rotl(a, 30);
    c = round(72, d, parity(e, a, b), c); e = rotl(e, 30);
    b = round(73, c, parity(d, e, a), b); d = rotl(d, 30);
    a = round(74, b, parity(c, d, e), a); c = rotl(c, 30);
    e = round(75, a, parity(b, c, d), e); b = rotl(b, 30);
    d = round(76, e, parity(a, b, c), d); a = rotl(a, 30);
    c = round(77, d, parity(e, a, b), c); e = rotl(e, 30);
    b = round(78, c, parity(d, e, a), b); d = rotl(d, 30);
    a = round(79, b, parity(c, d, e), a); c = rotl(c, 30);
    store<u32>(state, load<u32>(state, 0) + a, 0);
    store<u32>(state, load<u32>(state, 4) + b, 4);
    store<u32>(state, load<u32>(state, 8) + c, 8);
    store<u32>(state, load<u32>(state, 12) + d, 12);
    store<u32>(state, load<u32>(state, 16) + e, 16);
  }
}

/**
 * Starts a hash.
 *
 * Writes: the 96 bytes at `state`. They are the whole state: it may be moved, and any number may be in use at once.
 */
export function sha1Begin(state: usize): void {
  v128.store(state, i32x4(0x67452301, 0xefcdab89, 0x98badcfe, 0x10325476));
  store<u32>(state, 0xc3d2e1f0, 16);
  store<u64>(state, 0, LENGTH);
}

/**
 * Adds bytes to a hash.
 *
 * Reads:  [data, data + length), at any alignment.
 * Writes: only the state.
 */
export function sha1Update(state: usize, data: usize, length: usize): void {
  const seen = load<u64>(state, LENGTH);
  store<u64>(state, seen + <u64>length, LENGTH);
  const held = <usize>seen & 63;
  if (held > 0) {
    const taken = min(length, 64 - held);
    copyBytes(state + PARTIAL + held, data, taken);
    if (held + taken < 64) return;
    compress(state, state + PARTIAL, state + PARTIAL + 64);
    data += taken;
    length -= taken;
  }
  const rest = length & 63;
  compress(state, data, data + length - rest);
  copyBytes(state + PARTIAL, data + length - rest, rest);
}

const PADDING = memory.data(72, 16);

/**
 * Ends a hash.
 *
 * Writes: only the state, whose first 20 bytes become the digest.
 */
export function sha1Finish(state: usize): void {
  const seen = load<u64>(state, LENGTH);
  const zeros = <usize>((55 - seen) & 63);
  store<u8>(PADDING, 0x80);
  store<u64>(PADDING + 1 + zeros, bswap(seen << 3));
  sha1Update(state, PADDING, zeros + 9);
  store<u64>(PADDING + 1 + zeros, 0);
  toDigest(state);
}

/**
 * Hashes a whole message at once. It is padded where it lies, which spares a short one most of its copying.
 *
 * Reads:  [data, data + length), at any alignment.
 * Writes: the 80 bytes after that, and the state, whose first 20 bytes become the digest.
 */
export function sha1Whole(state: usize, data: usize, length: usize): void {
  const end = data + ((length + 72) & ~63);
  for (let at = data + length; at < end; at += 16) v128.store(at, i32x4.splat(0));
  store<u8>(data + length, 0x80);
  store<u64>(end - 8, bswap(<u64>length << 3));
  sha1Begin(state);
  compress(state, data, end);
  toDigest(state);
}

@inline function toDigest(state: usize): void {
  v128.store(state, loadWords(state));
  store<u32>(state, bswap(load<u32>(state, 16)), 16);
}
