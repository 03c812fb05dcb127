// Inflates a zlib stream (RFC 1950 and 1951). It can stop between any two symbols, for more input or more room.
import { copyBytes } from "../bytes";
import { adler32 } from "./checksums";
import {
  BLOCK_END, DISTANCE_BITS, DISTANCE_TABLE, HEADER_BITS, HEADER_TABLE, INVALID, LITERAL, LITERAL_BITS, LITERAL_TABLE,
  LONG_CODE, buildTable, entryFor, firstEntry, secondEntry, valueOf,
} from "./decode-tables";
import {
  DISTANCE_SYMBOLS, END_OF_BLOCK, HEADER_ORDER, HEADER_SYMBOLS, LITERAL_SYMBOLS, MAX_MATCH,
  fixedCodeLength, headerExtraBits,
} from "./format";

const enum Status { Done, NeedsInput, NeedsRoom, Damaged, Continue }
const enum Phase { StreamHeader, BlockHeader, Stored, Coded, Trailer }

/** 512 bytes: these fields, then the code lengths of the current block. All zero at the start of a stream. */
@unmanaged class Stream {
  consumed: u32;
  produced: u32;
  phase: Phase;
  /** Bits of the next input byte that are already used. */
  usedBits: u32;
  checksum: u32;
  isLastBlock: bool;
  storedLeft: u32;
  /** Zero in a block with the fixed codes. */
  literalCount: u32;
  distanceCount: u32;
}

const CODE_LENGTHS: usize = 48;
const HEADER_LENGTHS = memory.data(32, 16);
/** A round of the fast loop writes at most two literals and a match, in pieces that may overshoot. */
const FAST_ROOM: usize = MAX_MATCH + 40;
const FAST_INPUT: usize = 24;

// The ranges of the call in progress. Input is addressed in bits.
let position: u64 = 0;
let inputEnd: u64 = 0;
let history: usize = 0;
let output: usize = 0;
let outputEnd: usize = 0;

/** At least 57 bits. Those past the end of the input are arbitrary, so check the position before trusting them. */
@inline function bitsAt(at: u64): u64 {
  return load<u64>(<usize>(at >> 3)) >> (at & 7);
}

@inline function toByteBoundary(at: u64): u64 {
  return (at + 7) & ~7;
}

function readStreamHeader(stream: Stream): Status {
  if (position + 16 > inputEnd) return Status.NeedsInput;
  const header = bswap(<u32>bitsAt(position)) >> 16;
  if (header % 31 != 0 || (header & 0x8f20) != 0x0800) return Status.Damaged;
  position += 16;
  stream.checksum = 1;
  stream.phase = Phase.BlockHeader;
  return Status.Continue;
}

function readBlockHeader(stream: Stream): Status {
  if (position + 3 > inputEnd) return Status.NeedsInput;
  const header = <u32>bitsAt(position);
  stream.isLastBlock = (header & 1) != 0;
  const kind = (header >> 1) & 3;
  if (kind == 0) return readStoredHeader(stream);
  if (kind == 3) return Status.Damaged;
  const status = kind == 1 ? useFixedCodes(stream) : readCodeLengths(stream);
  if (status != Status.Continue) return status;
  stream.phase = Phase.Coded;
  return buildTables(stream) ? Status.Continue : Status.Damaged;
}

function readStoredHeader(stream: Stream): Status {
  const at = toByteBoundary(position + 3);
  if (at + 32 > inputEnd) return Status.NeedsInput;
  const sizes = <u32>bitsAt(at);
  if ((sizes & 0xffff) != ~sizes >> 16) return Status.Damaged;
  position = at + 32;
  stream.storedLeft = sizes & 0xffff;
  stream.phase = Phase.Stored;
  return Status.Continue;
}

const FIXED_LENGTHS = memory.data(320, 16);
/** Small objects all use the fixed codes, so their tables are worth keeping from one stream to the next. */
let holdsFixedTables = false;

function useFixedCodes(stream: Stream): Status {
  position += 3;
  stream.literalCount = 0;
  return Status.Continue;
}

function buildTables(stream: Stream): bool {
  const isFixed = stream.literalCount == 0;
  if (isFixed && holdsFixedTables) return true;
  holdsFixedTables = isFixed;
  if (isFixed) {
    for (let at: u32 = 0; at < 320; at++) store<u8>(FIXED_LENGTHS + at, at < 288 ? fixedCodeLength(at) : 5);
  }
  const lengths = isFixed ? FIXED_LENGTHS : changetype<usize>(stream) + CODE_LENGTHS;
  const literalCount = isFixed ? 288 : stream.literalCount;
  return buildTable(LITERAL_TABLE, LITERAL_BITS, lengths, literalCount)
    && buildTable(DISTANCE_TABLE, DISTANCE_BITS, lengths + literalCount, isFixed ? 32 : stream.distanceCount);
}

function readCodeLengths(stream: Stream): Status {
  const counts = <u32>bitsAt(position + 3);
  const literalCount: u32 = 257 + (counts & 31);
  const distanceCount: u32 = 1 + ((counts >> 5) & 31);
  const headerCount: u32 = 4 + ((counts >> 10) & 15);
  let at = position + 17 + 3 * headerCount;
  if (at > inputEnd) return Status.NeedsInput;
  if (literalCount > LITERAL_SYMBOLS || distanceCount > DISTANCE_SYMBOLS) return Status.Damaged;
  let given = bitsAt(position + 17);
  for (let index: u32 = 0; index < HEADER_SYMBOLS; index++, given >>= 3) {
    store<u8>(HEADER_LENGTHS + load<u8>(HEADER_ORDER + index), index < headerCount ? <u32>given & 7 : 0);
  }
  if (!buildTable(HEADER_TABLE, HEADER_BITS, HEADER_LENGTHS, HEADER_SYMBOLS)) return Status.Damaged;

  const lengths = changetype<usize>(stream) + CODE_LENGTHS;
  const total = literalCount + distanceCount;
  for (let index: u32 = 0; index < total; ) {
    const bits = bitsAt(at);
    const entry = firstEntry(HEADER_TABLE, HEADER_BITS, bits);
    const symbol = entry >> 16;
    const extraBits = headerExtraBits(symbol);
    at += (entry & 0xff) + extraBits;
    if (at > inputEnd) return Status.NeedsInput;
    if (entry & INVALID) return Status.Damaged;
    if (symbol < 16) {
      store<u8>(lengths + index++, symbol);
      continue;
    }
    const run: u32 = (symbol == 18 ? 11 : 3) + ((<u32>bits >> entry) & ((1 << extraBits) - 1));
    if (index + run > total || (symbol == 16 && index == 0)) return Status.Damaged;
    const repeated = i8x16.splat(symbol == 16 ? load<i8>(lengths + index - 1) : 0);
    for (let done: u32 = 0; done < run; done += 16) v128.store(lengths + index + done, repeated);
    index += run;
  }
  if (load<u8>(lengths + END_OF_BLOCK) == 0) return Status.Damaged;
  position = at;
  stream.literalCount = literalCount;
  stream.distanceCount = distanceCount;
  return Status.Continue;
}

function endBlock(stream: Stream): Status {
  stream.phase = stream.isLastBlock ? Phase.Trailer : Phase.BlockHeader;
  return Status.Continue;
}

function copyStored(stream: Stream): Status {
  const length = min(<usize>stream.storedLeft, min(<usize>((inputEnd - position) >> 3), outputEnd - output));
  copyBytes(output, <usize>(position >> 3), length);
  output += length;
  position += <u64>length << 3;
  stream.storedLeft -= <u32>length;
  if (stream.storedLeft == 0) return endBlock(stream);
  return output == outputEnd ? Status.NeedsRoom : Status.NeedsInput;
}

/** May write up to 32 bytes more than `length`. */
@inline function copyMatchWide(to: usize, distance: usize, length: usize): void {
  let from = to - distance;
  const end = to + length;
  if (distance >= 16) {
    do {
      v128.store(to, v128.load(from));
      v128.store(to, v128.load(from, 16), 16);
      from += 32;
      to += 32;
    } while (to < end);
  } else if (distance == 1) {
    const run = v128.load8_splat(from);
    do {
      v128.store(to, run);
      to += 16;
    } while (to < end);
  } else {
    // Only the first `distance` bytes of each piece are right; the next piece overwrites the others.
    const pattern = v128.load(from);
    do {
      v128.store(to, pattern);
      to += distance;
    } while (to < end);
  }
}

/**
 * Decodes while input and room are plentiful, and stops before anything unusual, which `decodeBlock` then judges.
 * Only the low six bits of `count` matter, so whole entries are subtracted from it. The next entry is looked up
 * before each refill and copy, which takes both off the critical path.
 */
function decodeFast(): void {
  let from = <usize>(position >> 3);
  let to = output;
  if (<usize>(inputEnd >> 3) - from < FAST_INPUT + 8 || outputEnd - to < FAST_ROOM) return;
  const lastFrom = <usize>(inputEnd >> 3) - FAST_INPUT;
  const lastTo = outputEnd - FAST_ROOM;
  let bits = bitsAt(position);
  let count = 56 - (<u32>position & 7);
  from += 7;
  let entry = firstEntry(LITERAL_TABLE, LITERAL_BITS, bits);
  do {
    bits |= load<u64>(from) << count; from += (~count >> 3) & 7; count |= 56;
    if (entry & LITERAL) {
      store<u8>(to++, entry >> 16); bits >>= entry; count -= entry;
      entry = firstEntry(LITERAL_TABLE, LITERAL_BITS, bits);
      if (entry & LITERAL) {
        store<u8>(to++, entry >> 16); bits >>= entry; count -= entry;
        entry = firstEntry(LITERAL_TABLE, LITERAL_BITS, bits);
        if (entry & LITERAL) {
          store<u8>(to++, entry >> 16); bits >>= entry; count -= entry;
          entry = firstEntry(LITERAL_TABLE, LITERAL_BITS, bits);
          continue;
        }
      }
      bits |= load<u64>(from) << count; from += (~count >> 3) & 7; count |= 56;
    }
    if (entry & (LONG_CODE | BLOCK_END | INVALID)) {
      if (entry & LONG_CODE) entry = secondEntry(LITERAL_TABLE, LITERAL_BITS, entry, bits);
      if (entry & (BLOCK_END | INVALID)) break;
      if (entry & LITERAL) continue;
    }
    const length = valueOf(entry, bits);
    bits >>= entry;
    const far = entryFor(DISTANCE_TABLE, DISTANCE_BITS, bits);
    const distance = <usize>valueOf(far, bits);
    if (far & INVALID) break;
    if (distance > to - history) break;
    bits >>= far;
    count -= entry + far;
    entry = firstEntry(LITERAL_TABLE, LITERAL_BITS, bits);
    copyMatchWide(to, distance, length);
    to += length;
  } while (from <= lastFrom && to <= lastTo);
  position = (<u64>from << 3) - (count & 63);
  output = to;
}

function decodeBlock(stream: Stream): Status {
  decodeFast();
  while (true) {
    const bits = bitsAt(position);
    const entry = entryFor(LITERAL_TABLE, LITERAL_BITS, bits);
    let next = position + (entry & 0xff);
    if (next > inputEnd) return Status.NeedsInput;
    if (entry & LITERAL) {
      if (output == outputEnd) return Status.NeedsRoom;
      store<u8>(output++, entry >> 16);
    } else if (entry & (BLOCK_END | INVALID)) {
      position = next;
      return entry & INVALID ? Status.Damaged : endBlock(stream);
    } else {
      const length = <usize>valueOf(entry, bits);
      const far = entryFor(DISTANCE_TABLE, DISTANCE_BITS, bits >> entry);
      const distance = <usize>valueOf(far, bits >> entry);
      next += far & 0xff;
      if (next > inputEnd) return Status.NeedsInput;
      if (far & INVALID || distance > output - history) return Status.Damaged;
      if (length > outputEnd - output) return Status.NeedsRoom;
      if (outputEnd - output >= length + 32) copyMatchWide(output, distance, length);
      else for (let at = output, end = at + length; at < end; at++) store<u8>(at, load<u8>(at - distance));
      output += length;
    }
    position = next;
  }
}

function readTrailer(stream: Stream): Status {
  const at = toByteBoundary(position);
  if (at + 32 > inputEnd) return Status.NeedsInput;
  position = at + 32;
  return bswap(<u32>bitsAt(at)) == stream.checksum ? Status.Done : Status.Damaged;
}

/**
 * Inflates until the stream ends, or the input or the room runs out.
 *
 * Reads:   [input, input + inputLength), which is untrusted, and the `historyLength` bytes of earlier output that
 *          lie just before `out`. A block header is read in one piece: give 1,024 bytes at least, if there are as many.
 * Writes:  only [out, out + room) and the 512 bytes at `state`, which are zero for a new stream. The first two words
 *          of the state tell the bytes that this call consumed and produced.
 * Memory:  the host owns all ranges. Calls for different streams may interleave.
 * Returns: a Status other than Continue.
 */
export function inflate(
  state: usize, input: usize, inputLength: usize, out: usize, room: usize, historyLength: usize,
): Status {
  const stream = changetype<Stream>(state);
  position = (<u64>input << 3) + stream.usedBits;
  inputEnd = <u64>(input + inputLength) << 3;
  history = out - historyLength;
  output = out;
  outputEnd = out + room;
  if (stream.phase == Phase.Coded) buildTables(stream);
  let status = position > inputEnd ? Status.NeedsInput : Status.Continue;
  while (status == Status.Continue && stream.phase != Phase.Trailer) {
    if (stream.phase == Phase.Coded) status = decodeBlock(stream);
    else if (stream.phase == Phase.BlockHeader) status = readBlockHeader(stream);
    else status = stream.phase == Phase.Stored ? copyStored(stream) : readStreamHeader(stream);
  }
  stream.checksum = adler32(stream.checksum, out, output - out);
  if (status == Status.Continue) status = readTrailer(stream);
  stream.consumed = <u32>((position >> 3) - input);
  stream.produced = <u32>(output - out);
  stream.usedBits = <u32>position & 7;
  return status;
}
