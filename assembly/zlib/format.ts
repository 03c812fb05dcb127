// The constants of DEFLATE (RFC 1951) that both directions need.

export const MAX_CODE_LENGTH: u32 = 15;
export const MAX_MATCH: usize = 258;
export const END_OF_BLOCK: u32 = 256;
export const LITERAL_SYMBOLS: u32 = 286;
export const DISTANCE_SYMBOLS: u32 = 30;
export const HEADER_SYMBOLS: u32 = 19;

/** The order in which a block's header gives the lengths of its own code. */
export const HEADER_ORDER = memory.data<u8>([16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15]);

@inline export function headerExtraBits(symbol: u32): u32 {
  return symbol < 16 ? 0 : symbol == 18 ? 7 : symbol - 14;
}

/** `slot` is a length symbol less 257. */
@inline export function lengthExtraBits(slot: u32): u32 {
  return slot < 8 || slot == 28 ? 0 : (slot >> 2) - 1;
}

@inline export function lengthBase(slot: u32): u32 {
  return slot == 28 ? 258 : slot < 8 ? slot + 3 : ((4 + (slot & 3)) << lengthExtraBits(slot)) + 3;
}

@inline export function distanceExtraBits(slot: u32): u32 {
  return slot < 4 ? 0 : (slot >> 1) - 1;
}

@inline export function distanceBase(slot: u32): u32 {
  return slot < 4 ? slot + 1 : ((2 + (slot & 1)) << distanceExtraBits(slot)) + 1;
}

/** The code of a literal or length symbol in a block with fixed codes has this many bits. */
@inline export function fixedCodeLength(symbol: u32): u32 {
  return symbol < 144 ? 8 : symbol < 256 ? 9 : symbol < 280 ? 7 : 8;
}

/** Adds one to a code of `length` bits that is held as it is sent, highest bit first. */
@inline export function nextReversedCode(code: u32, length: u32): u32 {
  const highestZero = (<u32>1 << 31) >> clz(code ^ ((1 << length) - 1));
  return (code & (highestZero - 1)) | highestZero;
}
