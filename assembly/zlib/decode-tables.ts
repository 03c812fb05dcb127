// Tables that decode a Huffman symbol, with its extra bits, in one look-up; two for the rare long codes.
//
// An entry holds, from its low end: the bits to consume (8), the length of the code alone (4), flags (4), a value (16).
import {
  DISTANCE_SYMBOLS, END_OF_BLOCK, LITERAL_SYMBOLS, MAX_CODE_LENGTH,
  distanceBase, distanceExtraBits, lengthBase, lengthExtraBits, nextReversedCode,
} from "./format";

export const LITERAL: u32 = 0x8000;
/** The value is where the table for the rest of the code starts. */
export const LONG_CODE: u32 = 0x4000;
export const BLOCK_END: u32 = 0x2000;
export const INVALID: u32 = 0x1000;

export const LITERAL_BITS: u32 = 11;
export const DISTANCE_BITS: u32 = 8;
export const HEADER_BITS: u32 = 7;

// A complete code has two symbols or more in each second table, which bounds their number.
export const LITERAL_TABLE = memory.data(4 * (2048 + 144 * 16), 16);
export const DISTANCE_TABLE = memory.data(4 * (256 + 16 * 128), 16);
export const HEADER_TABLE = memory.data(4 * 128, 16);

/** For each code length, the symbols that have it, in order. */
const SYMBOLS = memory.data(16 * 2 * 288, 16);
const COUNTS = memory.data(16 * 4, 16);

@inline export function firstEntry(table: usize, tableBits: u32, bits: u64): u32 {
  return load<u32>(table + ((<u32>bits & ((1 << tableBits) - 1)) << 2));
}

@inline export function secondEntry(table: usize, tableBits: u32, first: u32, bits: u64): u32 {
  return load<u32>(table + (((first >> 16) + ((<u32>bits & 0x7fff) >> tableBits)) << 2));
}

@inline export function entryFor(table: usize, tableBits: u32, bits: u64): u32 {
  const first = firstEntry(table, tableBits, bits);
  return first & LONG_CODE ? secondEntry(table, tableBits, first, bits) : first;
}

/** The length or distance that starts `bits`. Its entry has no flags, and shifts use only their low bits. */
@inline export function valueOf(entry: u32, bits: u64): u32 {
  return (entry >> 16) + ((<u32>bits & ((1 << entry) - 1)) >> (entry >> 8));
}

@inline function meaningOf(table: usize, symbol: u32): u32 {
  if (table == DISTANCE_TABLE) {
    return symbol < DISTANCE_SYMBOLS ? (distanceBase(symbol) << 16) | distanceExtraBits(symbol) : INVALID;
  }
  if (symbol < END_OF_BLOCK) return (symbol << 16) | LITERAL;
  if (symbol == END_OF_BLOCK) return BLOCK_END;
  return symbol < LITERAL_SYMBOLS ? (lengthBase(symbol - 257) << 16) | lengthExtraBits(symbol - 257) : INVALID;
}

@inline function countOf(length: u32): u32 {
  return load<u32>(COUNTS + (length << 2));
}

@inline function symbolAt(length: u32, index: u32): usize {
  return SYMBOLS + ((length * 288 + index) << 1);
}

/** Sorts the symbols by code length, and returns whether zlib would accept the code. */
function groupByLength(lengths: usize, symbolCount: u32): bool {
  for (let at: usize = 0; at < 64; at += 16) v128.store(COUNTS + at, i32x4.splat(0));
  for (let group: u32 = 0; group < symbolCount; group += 16) {
    let used = i8x16.bitmask(i8x16.ne(v128.load(lengths + group), i8x16.splat(0)));
    if (symbolCount - group < 16) used &= (1 << (symbolCount - group)) - 1;
    for (; used != 0; used &= used - 1) {
      const symbol = group + ctz(used);
      const length = <u32>load<u8>(lengths + symbol);
      const count = countOf(length);
      store<u16>(symbolAt(length, count), symbol);
      store<u32>(COUNTS + (length << 2), count + 1);
    }
  }
  let space: u32 = 0;
  for (let length: u32 = 1; length <= MAX_CODE_LENGTH; length++) space = (space << 1) + countOf(length);
  // The only incomplete codes allowed are none at all, and one symbol of one bit.
  return space == 1 << MAX_CODE_LENGTH || space == 0 || (space == 1 << (MAX_CODE_LENGTH - 1) && countOf(1) == 1);
}

@inline function repeatEntries(table: usize, size: usize): void {
  if (size == 8) store<u64>(table, load<u64>(table), 8);
  else for (let at: usize = 0; at < size; at += 16) v128.store(table + size + at, v128.load(table + at));
}

/** Fills one of the three tables from a code length per symbol. Returns false if they make no valid code. */
export function buildTable(table: usize, tableBits: u32, lengths: usize, symbolCount: u32): bool {
  if (!groupByLength(lengths, symbolCount)) return false;
  store<u32>(table, INVALID | 1);
  store<u32>(table, INVALID | 1, 4);
  let code: u32 = 0;
  // The table doubles with each length, so that every short code is written just once.
  for (let length: u32 = 1; length <= tableBits; length++) {
    for (let index: u32 = 0, count = countOf(length); index < count; index++) {
      store<u32>(table + (code << 2), meaningOf(table, load<u16>(symbolAt(length, index))) + length * 0x101);
      code = nextReversedCode(code, length);
    }
    if (length < tableBits) repeatEntries(table, 4 << length);
  }
  const secondSize: u32 = 1 << (MAX_CODE_LENGTH - tableBits);
  let second = (<u32>1 << tableBits) - secondSize;
  let lastPrefix: u32 = u32.MAX_VALUE;
  for (let length = tableBits + 1; length <= MAX_CODE_LENGTH; length++) {
    for (let index: u32 = 0, count = countOf(length); index < count; index++) {
      const prefix = code & ((1 << tableBits) - 1);
      if (prefix != lastPrefix) {
        lastPrefix = prefix;
        second += secondSize;
        store<u32>(table + (prefix << 2), (second << 16) | LONG_CODE);
      }
      const entry = meaningOf(table, load<u16>(symbolAt(length, index))) + length * 0x101;
      for (let at = code >> tableBits; at < secondSize; at += 1 << (length - tableBits)) {
        store<u32>(table + ((second + at) << 2), entry);
      }
      code = nextReversedCode(code, length);
    }
  }
  return true;
}
