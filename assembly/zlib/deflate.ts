// Deflates for speed (RFC 1951): greedy matching against the two latest places with the same hash.
import { commonLength } from "../bytes";
import { assignCodes, chooseCodes, clearWords, setWord, tally, word } from "./encode-codes";
import {
  DISTANCE_SYMBOLS, END_OF_BLOCK, HEADER_ORDER, HEADER_SYMBOLS, LITERAL_SYMBOLS, MAX_CODE_LENGTH, MAX_MATCH,
  distanceExtraBits, fixedCodeLength, headerExtraBits, lengthExtraBits,
} from "./format";

/** No more than a stored block holds, so that data which will not shrink can always fall back to one. */
const BLOCK_SIZE: usize = 0xffff;
const MIN_MATCH: usize = 4;
const MAX_DISTANCE: usize = 32768;
const MAX_HASH_BITS: u32 = 14;

/** For each hash, the low 16 bits of the two latest positions that had it. */
const RECENT = memory.data(4 << MAX_HASH_BITS, 16);
/** A block as 16-bit fields: literals, match length, distance less one, distance slot. The last has no match. */
const SEQUENCES = memory.data(8 * (0x10000 / 4 + 1), 16);
const LITERAL_COUNTS = memory.data(4 * 288, 16);
const DISTANCE_COUNTS = memory.data(4 * 32, 16);
const HEADER_COUNTS = memory.data(4 * 20, 16);
const LITERAL_CODES = memory.data(4 * 288, 16);
const DISTANCE_CODES = memory.data(4 * 32, 16);
const HEADER_CODES = memory.data(4 * 20, 16);
/** The code lengths of a block, run-length coded: each a header symbol, with its extra bits from bit 8 up. */
const HEADER_ITEMS = memory.data(4 * 320, 16);

let output: usize = 0;
let heldBits: u64 = 0;
let heldCount: u32 = 0;

@inline function lengthSlot(length: u32): u32 {
  const extraBits = <u32>29 - clz((length - 3) | 4);
  return length == 258 ? 28 : (extraBits << 2) + ((length - 3) >> extraBits);
}

@inline function distanceSlot(distanceLessOne: u32): u32 {
  const extraBits = <u32>30 - clz(distanceLessOne | 2);
  return (extraBits << 1) + (distanceLessOne >> extraBits);
}

/** Notes the position `at`, and returns the two that had its hash before. */
@inline function remember(input: usize, at: usize, hashShift: u32): u32 {
  const hash = (load<u32>(at) * 0x9e3779b1) >> hashShift;
  const earlier = word(RECENT, hash);
  setWord(RECENT, hash, (earlier << 16) | (<u32>(at - input) & 0xffff));
  return earlier;
}

@inline function isMatch(at: usize, distance: usize): bool {
  return distance - 1 < MAX_DISTANCE && load<u32>(at - distance) == load<u32>(at);
}

/** Fills SEQUENCES and the counts for [start, end), a block of the data that begins at `input`. */
function findMatches(input: usize, start: usize, end: usize, hashShift: u32): void {
  clearWords(LITERAL_COUNTS, LITERAL_SYMBOLS);
  clearWords(DISTANCE_COUNTS, DISTANCE_SYMBOLS);
  let sequence = SEQUENCES;
  let unmatched = start;
  let at = start;
  while (at + MIN_MATCH <= end) {
    const earlier = remember(input, at, hashShift);
    let distance = (at - input - earlier) & 0xffff;
    if (!isMatch(at, distance)) {
      tally(LITERAL_COUNTS, load<u8>(at++));
      continue;
    }
    const limit = min(end - at, MAX_MATCH);
    let length = commonLength(at - distance, at, limit);
    const further = (at - input - (earlier >> 16)) & 0xffff;
    if (further - 1 < MAX_DISTANCE) {
      const other = commonLength(at - further, at, limit);
      distance = select(further, distance, other > length);
      length = max(length, other);
    }
    const slot = distanceSlot(<u32>distance - 1);
    tally(LITERAL_COUNTS, lengthSlot(<u32>length) + 257);
    tally(DISTANCE_COUNTS, slot);
    store<u32>(sequence, <u32>((at - unmatched) | (length << 16)));
    store<u32>(sequence, <u32>(distance - 1) | (slot << 16), 4);
    sequence += 8;
    // Noting every position inside a match gains little over these.
    remember(input, at + 1, hashShift);
    unmatched = at += length;
    remember(input, at - 2, hashShift);
    remember(input, at - 1, hashShift);
  }
  for (; at < end; at++) tally(LITERAL_COUNTS, load<u8>(at));
  tally(LITERAL_COUNTS, END_OF_BLOCK);
  store<u32>(sequence, <u32>(end - unmatched));
}

function put(bits: u32, count: u32): void {
  heldBits |= <u64>bits << heldCount;
  heldCount += count;
  store<u64>(output, heldBits);
  output += heldCount >> 3;
  heldBits >>= heldCount & 56;
  heldCount &= 7;
}

@inline function putCode(code: u32): void {
  put(code >> 8, code & 0xff);
}

@inline function padToByte(): void {
  put(0, -heldCount & 7);
}

/** The work of `put`, on local variables. */
function putSequences(from: usize): void {
  let to = output;
  let bits = heldBits;
  let count = heldCount;
  for (let sequence = SEQUENCES; ; sequence += 8) {
    for (const stop = from + load<u16>(sequence); from < stop; from++) {
      const code = word(LITERAL_CODES, load<u8>(from));
      bits |= <u64>(code >> 8) << count; count += code & 0xff;
      store<u64>(to, bits); to += count >> 3; bits >>= count & 56; count &= 7;
    }
    const length = <u32>load<u16>(sequence, 2);
    if (length == 0) break;
    from += length;
    const slot = lengthSlot(length);
    const code = word(LITERAL_CODES, slot + 257);
    const extra = <u32>select(0, 29 - clz((length - 3) | 4), length == 258);
    bits |= <u64>(code >> 8) << count; count += code & 0xff;
    bits |= <u64>((length - 3) & ((1 << extra) - 1)) << count; count += extra;
    const distance = <u32>load<u16>(sequence, 4);
    const farCode = word(DISTANCE_CODES, load<u16>(sequence, 6));
    const farExtra = <u32>30 - clz(distance | 2);
    bits |= <u64>(farCode >> 8) << count; count += farCode & 0xff;
    bits |= <u64>(distance & ((1 << farExtra) - 1)) << count; count += farExtra;
    store<u64>(to, bits); to += count >> 3; bits >>= count & 56; count &= 7;
  }
  output = to;
  heldBits = bits;
  heldCount = count;
  putCode(word(LITERAL_CODES, END_OF_BLOCK));
}

function putStored(from: usize, length: usize, isLast: bool): void {
  put(<u32>isLast, 3);
  padToByte();
  put(<u32>(length | (~length << 16)), 32);
  memory.copy(output, from, length);
  output += length;
}

function usedCount(codes: usize, count: u32): u32 {
  while (word(codes, count - 1) == 0) count--;
  return count;
}

/** Adds the code lengths in `codes` to the `itemCount` in HEADER_ITEMS, and returns how many there are then. */
function describeCodes(codes: usize, count: u32, itemCount: u32): u32 {
  for (let symbol: u32 = 0, previous: u32 = 0; symbol < count; ) {
    const length = word(codes, symbol) & 0xff;
    const longest: u32 = length == 0 ? 138 : length == previous ? 6 : 1;
    let run: u32 = 1;
    while (run < longest && symbol + run < count && (word(codes, symbol + run) & 0xff) == length) run++;
    let item = length;
    if (run >= 11) item = ((run - 11) << 8) | 18;
    else if (run >= 3) item = ((run - 3) << 8) | (length == 0 ? 17 : 16);
    else run = 1;
    setWord(HEADER_ITEMS, itemCount++, item);
    tally(HEADER_COUNTS, item & 0xff);
    symbol += run;
    previous = length;
  }
  return itemCount;
}

function putCodeLengths(literalCount: u32, distanceCount: u32, itemCount: u32): void {
  let headerCount = HEADER_SYMBOLS;
  while (word(HEADER_CODES, load<u8>(HEADER_ORDER + headerCount - 1)) == 0) headerCount--;
  put((literalCount - 257) | ((distanceCount - 1) << 5) | ((headerCount - 4) << 10), 14);
  for (let index: u32 = 0; index < headerCount; index++) put(word(HEADER_CODES, load<u8>(HEADER_ORDER + index)) & 7, 3);
  for (let index: u32 = 0; index < itemCount; index++) {
    const item = word(HEADER_ITEMS, index);
    putCode(word(HEADER_CODES, item & 0xff));
    put(item >> 8, headerExtraBits(item & 0xff));
  }
}

function useFixedCodes(): void {
  for (let symbol: u32 = 0; symbol < 288; symbol++) setWord(LITERAL_CODES, symbol, fixedCodeLength(symbol));
  for (let symbol: u32 = 0; symbol < 32; symbol++) setWord(DISTANCE_CODES, symbol, 5);
  assignCodes(LITERAL_CODES, 288);
  assignCodes(DISTANCE_CODES, 32);
}

/** Writes the block that `findMatches` has just seen, in whichever of the three forms is shortest. */
function putBlock(start: usize, length: usize, isLast: bool): void {
  let ownCost = chooseCodes(LITERAL_COUNTS, LITERAL_SYMBOLS, MAX_CODE_LENGTH, LITERAL_CODES)
    + chooseCodes(DISTANCE_COUNTS, DISTANCE_SYMBOLS, MAX_CODE_LENGTH, DISTANCE_CODES);
  const literalCount = usedCount(LITERAL_CODES, LITERAL_SYMBOLS);
  const distanceCount = usedCount(DISTANCE_CODES, DISTANCE_SYMBOLS);
  clearWords(HEADER_COUNTS, HEADER_SYMBOLS);
  const itemCount = describeCodes(DISTANCE_CODES, distanceCount, describeCodes(LITERAL_CODES, literalCount, 0));
  ownCost += chooseCodes(HEADER_COUNTS, HEADER_SYMBOLS, 7, HEADER_CODES) + 14 + 3 * HEADER_SYMBOLS;
  for (let symbol: u32 = 16; symbol <= 18; symbol++) ownCost += word(HEADER_COUNTS, symbol) * headerExtraBits(symbol);

  let fixedCost: u32 = 0;
  let extraCost: u32 = 0;
  for (let symbol: u32 = 0; symbol < literalCount; symbol++) {
    fixedCost += word(LITERAL_COUNTS, symbol) * fixedCodeLength(symbol);
    if (symbol > END_OF_BLOCK) extraCost += word(LITERAL_COUNTS, symbol) * lengthExtraBits(symbol - 257);
  }
  for (let symbol: u32 = 0; symbol < distanceCount; symbol++) {
    fixedCost += word(DISTANCE_COUNTS, symbol) * 5;
    extraCost += word(DISTANCE_COUNTS, symbol) * distanceExtraBits(symbol);
  }

  if (min(ownCost, fixedCost) + extraCost > (<u32>length + 4) * 8) {
    putStored(start, length, isLast);
    return;
  }
  put(<u32>isLast | (ownCost < fixedCost ? 4 : 2), 3);
  if (ownCost < fixedCost) putCodeLengths(literalCount, distanceCount, itemCount);
  else useFixedCodes();
  putSequences(start);
}

export function deflateBound(length: usize): usize {
  return length + (length / BLOCK_SIZE + 2) * 6 + 8;
}

/**
 * Compresses a segment of a raw DEFLATE stream. It ends on a byte boundary, and refers to no earlier segment.
 *
 * Reads:   [input, input + length).
 * Writes:  only the `deflateBound(length)` bytes at `out`, which must not overlap the input.
 * Memory:  the host owns both ranges. Nothing is allocated, grown or kept.
 * Returns: the bytes written.
 */
export function deflate(input: usize, length: usize, out: usize, isLast: bool): usize {
  output = out;
  heldBits = 0;
  heldCount = 0;
  // A small input gets a small table, which is quicker to clear.
  const hashBits = min(<u32>32 - clz(<u32>length | 0x80), MAX_HASH_BITS);
  memory.fill(RECENT, 0, 4 << hashBits);
  const end = input + length;
  let start = input;
  do {
    const size = min(end - start, BLOCK_SIZE);
    findMatches(input, start, start + size, 32 - hashBits);
    putBlock(start, size, isLast && start + size == end);
    start += size;
  } while (start < end);
  if (isLast) padToByte();
  else putStored(end, 0, false);
  return output - out;
}
