// Chooses Huffman codes from symbol counts. A code is held as (bits as sent << 8) | length.
import { MAX_CODE_LENGTH, nextReversedCode } from "./format";

const SYMBOL_BITS: u32 = 9;
/** The used symbols, each as (count << SYMBOL_BITS) | symbol. */
const LEAVES = memory.data(4 * 288, 16);
/** The nodes of the tree: leaves, rarest first, then inner nodes as they are made. */
const WEIGHTS = memory.data(4 * 2 * 288, 16);
/** A node's parent, and later its depth. */
const LINKS = memory.data(4 * 2 * 288, 16);
const NEXT_CODES = memory.data(4 * 16, 16);
const SORT_GAPS = memory.data<u32>([57, 23, 10, 4, 1]);

@inline export function word(array: usize, index: u32): u32 {
  return load<u32>(array + (index << 2));
}

@inline export function setWord(array: usize, index: u32, value: u32): void {
  store<u32>(array + (index << 2), value);
}

@inline export function tally(counts: usize, symbol: u32): void {
  setWord(counts, symbol, word(counts, symbol) + 1);
}

/** Clears whole groups of four words. */
@inline export function clearWords(array: usize, count: u32): void {
  for (let index: u32 = 0; index < count; index += 4) v128.store(array + (index << 2), i32x4.splat(0));
}

function sortLeaves(count: u32): void {
  for (let pass: u32 = 0; pass < 5; pass++) {
    const gap = word(SORT_GAPS, pass);
    for (let index = gap; index < count; index++) {
      const leaf = word(LEAVES, index);
      let at = index;
      for (; at >= gap && word(LEAVES, at - gap) > leaf; at -= gap) setWord(LEAVES, at, word(LEAVES, at - gap));
      setWord(LEAVES, at, leaf);
    }
  }
}

/** Builds the tree with counts divided by 2^flattening, leaves each depth in LINKS, and returns the greatest. */
function measureDepths(count: u32, flattening: u32): u32 {
  for (let leaf: u32 = 0; leaf < count; leaf++) {
    setWord(WEIGHTS, leaf, max(word(LEAVES, leaf) >> SYMBOL_BITS >> flattening, 1));
  }
  const root = count * 2 - 2;
  for (let node = count, leaf: u32 = 0, inner = count; node <= root; node++) {
    let weight: u32 = 0;
    for (let side = 0; side < 2; side++) {
      const takesLeaf = leaf < count && (inner == node || word(WEIGHTS, leaf) <= word(WEIGHTS, inner));
      const child = takesLeaf ? leaf++ : inner++;
      weight += word(WEIGHTS, child);
      setWord(LINKS, child, node);
    }
    setWord(WEIGHTS, node, weight);
  }
  setWord(LINKS, root, 0);
  for (let node = root; node > 0; node--) setWord(LINKS, node - 1, word(LINKS, word(LINKS, node - 1)) + 1);
  return word(LINKS, 0);
}

/** Fills `codes` with a complete code of at most `maxLength` bits, and returns the bits that the symbols will take. */
export function chooseCodes(counts: usize, symbolCount: u32, maxLength: u32, codes: usize): u32 {
  let used: u32 = 0;
  for (let symbol: u32 = 0; symbol < symbolCount; symbol++) {
    setWord(LEAVES, used, (word(counts, symbol) << SYMBOL_BITS) | symbol);
    used += <u32>(word(counts, symbol) != 0);
  }
  // A complete code needs two symbols.
  for (let symbol: u32 = 0; used < 2; symbol++) if (word(counts, symbol) == 0) setWord(LEAVES, used++, symbol);
  sortLeaves(used);
  for (let flattening: u32 = 0; measureDepths(used, flattening) > maxLength; ) flattening++;
  clearWords(codes, symbolCount);
  let cost: u32 = 0;
  for (let leaf: u32 = 0; leaf < used; leaf++) {
    setWord(codes, word(LEAVES, leaf) & ((1 << SYMBOL_BITS) - 1), word(LINKS, leaf));
    cost += (word(LEAVES, leaf) >> SYMBOL_BITS) * word(LINKS, leaf);
  }
  assignCodes(codes, symbolCount);
  return cost;
}

@inline function reverse16(bits: u32): u32 {
  bits = ((bits & 0x5555) << 1) | ((bits >> 1) & 0x5555);
  bits = ((bits & 0x3333) << 2) | ((bits >> 2) & 0x3333);
  bits = ((bits & 0x0f0f) << 4) | ((bits >> 4) & 0x0f0f);
  return bswap(bits) >> 16;
}

/** Turns a length per symbol into the canonical code. */
export function assignCodes(codes: usize, symbolCount: u32): void {
  clearWords(NEXT_CODES, 16);
  for (let symbol: u32 = 0; symbol < symbolCount; symbol++) {
    if (word(codes, symbol) != 0) tally(NEXT_CODES, word(codes, symbol));
  }
  for (let length: u32 = 1, taken: u32 = 0; length <= MAX_CODE_LENGTH; length++) {
    const count = word(NEXT_CODES, length);
    setWord(NEXT_CODES, length, reverse16(taken));
    taken += count << (16 - length);
  }
  for (let symbol: u32 = 0; symbol < symbolCount; symbol++) {
    const length = word(codes, symbol);
    if (length == 0) continue;
    const code = word(NEXT_CODES, length);
    setWord(codes, symbol, (code << 8) | length);
    setWord(NEXT_CODES, length, nextReversedCode(code, length));
  }
}
