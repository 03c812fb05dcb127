// Finds the four sources that Git would keep for a destination, without scoring every source.
//
// The index gives each source of a fitting size an upper bound on its overlap, and only a source whose bound could win
// a slot is scored. Which of several equal sources Git keeps depends on every source that passed through the slots, so
// on meeting a tie the search starts again and takes all sources in Git's order, still skipping those that cannot win.
import { File, fileAt, fillLists, firstWithSize, LISTS_SIZE, listAt, measureLists, SATURATED } from "./postings";
import { BUCKETS, bucketAt, countAt, erase, MAX_SCORE, nextEntry, overlapWith, spread } from "./print";

const SLOTS: usize = 4;
const EMPTY: i32 = -1;
/** The share, in 16ths, of the overlap needed that may be taken for granted so as not to walk the longest lists. */
const GRANTED_SHARE: u64 = 14;
const TOUCHED_AT_ONCE: usize = 128;
const COST_CLASSES: u32 = 64;
const CLASS_WEIGHTS = memory.data(COST_CLASSES * 4, 16);

@unmanaged class Search {
  /** `File`s in order of size. */
  sources: usize;
  /** The rank of each source, in path order. */
  ranks: usize;
  count: u32;
  threshold: u32;
  table: usize;
  /** The ranks whose sizes can reach the threshold with the current destination. */
  low: u32;
  high: u32;
  /** What to add to a source's sum to bound its overlap. */
  granted: u32;
  termsEnd: usize;
  /** How many pairs were scored for the current destination. */
  scored: u32;
}

/** One bucket of the destination. */
@unmanaged class Term {
  bucket: u32;
  /** The most that it can add to any overlap. */
  weight: u32;
  /** The logarithm of the postings to walk for each byte of weight; 0 for a list that must be walked. */
  cost: u32;
}

/** A slot's merit is its score × 2, plus 1 if the base names are equal. */
@unmanaged class Slot {
  merit: i32;
  rank: u32;
}

// A search area is a `Search`, the lists, the terms, and one sum for each source.
const LISTS: usize = 64;
const TERMS: usize = LISTS + LISTS_SIZE;
const SUMS: usize = TERMS + <usize>BUCKETS * offsetof<Term>();

export function searchAreaSize(sourceCount: u32): usize {
  return SUMS + <usize>sourceCount * 4;
}

/**
 * Starts a search among fewer than 2^24 sources. Call `indexSources` next.
 *
 * Reads:   the `File`s at `sources`, their fingerprints, and `ranks`. All must stay in place until the search ends.
 * Writes:  `searchAreaSize(count)` bytes at `area`.
 * Returns: how many bytes the postings need.
 */
export function beginSearch(area: usize, sources: usize, ranks: usize, count: u32, threshold: u32, table: usize): f64 {
  const search = changetype<Search>(area);
  search.sources = sources;
  search.ranks = ranks;
  search.count = count;
  search.threshold = threshold;
  search.table = table;
  return measureLists(area + LISTS, sources, count) * 4;
}

/** Writes the postings, which must stay in place until the search ends. */
export function indexSources(area: usize, postings: usize): void {
  const search = changetype<Search>(area);
  fillLists(area + LISTS, search.sources, search.count, postings, area + TERMS);
}

/** Lists the destination's terms, and sums their weight by cost. Returns the whole weight. */
function weighTerms(area: usize, destination: File): u32 {
  const search = changetype<Search>(area);
  const short = search.count >> 1;
  memory.fill(CLASS_WEIGHTS, 0, COST_CLASSES * 4);
  let total: u32 = 0;
  let next = area + TERMS;
  for (let entry = destination.print, end = destination.printEnd; entry < end; entry = nextEntry(entry)) {
    const list = listAt(area + LISTS, bucketAt(entry));
    const weight = min(countAt(entry), list.most);
    // A list of exceptions is what tells near-identical sources apart.
    const cost = list.usual != 0 && list.length <= short ? 0 : costClass(list.length, weight);
    const term = changetype<Term>(next);
    term.bucket = <u32>bucketAt(entry);
    term.weight = weight;
    term.cost = cost;
    store<u32>(CLASS_WEIGHTS + cost * 4, load<u32>(CLASS_WEIGHTS + cost * 4) + weight);
    total += weight;
    next += <usize>(weight != 0) * offsetof<Term>();
  }
  search.termsEnd = next;
  return total;
}

/** From 1 up, in steps of half a power of two, read off the bits of a float. Reaching a list costs about 16 postings. */
@inline function costClass(length: u32, weight: u32): u32 {
  const halfPowers = (reinterpret<i32>(<f32>(<i32>length + 16) / <f32>(<i32>((weight >> 1) + 1))) >> 22) - 2 * 127;
  return <u32>min(max(halfPowers + 24, 1), <i32>COST_CLASSES - 1);
}

/** The lowest cost from which on all terms together weigh no more than `budget`. */
function cheapestGranted(budget: u32): u32 {
  let cost = COST_CLASSES;
  for (; cost > 1; cost--) {
    const weight = load<u32>(CLASS_WEIGHTS + (cost - 1) * 4);
    if (weight > budget) break;
    budget -= weight;
  }
  return cost;
}

/** Moves the terms that cost less than `grantFrom` to the front, and drops the others. Returns the weight of those. */
function grantTerms(area: usize, grantFrom: u32): u32 {
  const search = changetype<Search>(area);
  let granted: u32 = 0;
  let kept = area + TERMS;
  for (let next = kept, end = search.termsEnd; next < end; next += offsetof<Term>()) {
    const isKept = changetype<Term>(next).cost < grantFrom;
    granted += select(0, changetype<Term>(next).weight, isKept);
    store<u64>(kept, load<u64>(next));
    kept += <usize>isKept * offsetof<Term>();
  }
  search.termsEnd = kept;
  return granted;
}

/** WASM cannot prefetch. With no branch between them, these loads miss the cache together instead of one by one. */
function touchLists(area: usize, next: usize, end: usize): void {
  let sum: u32 = 0;
  for (; next < end; next += offsetof<Term>()) {
    const cursor = listAt(area + LISTS, <usize>changetype<Term>(next).bucket).cursor;
    sum += load<u32>(cursor) + load<u32>(cursor, 60);
  }
  store<u32>(CLASS_WEIGHTS, sum); // Anywhere harmless, so that the loads are not optimised away.
}

/** Bounds the overlap of each source in range, walking the lists of the terms that cost less than `grantFrom`. */
function sumOverlaps(area: usize, grantFrom: u32): void {
  const search = changetype<Search>(area);
  const from = search.low << 8;
  const to = search.high << 8;
  memory.fill(area + SUMS + <usize>search.low * 4, 0, <usize>(search.high - search.low) * 4);
  let granted = grantTerms(area, grantFrom);
  for (let next = area + TERMS, touched = next, end = search.termsEnd; next < end; next += offsetof<Term>()) {
    if (next == touched) {
      touched = min(next + TOUCHED_AT_ONCE * offsetof<Term>(), end);
      touchLists(area, next, touched);
    }
    const term = changetype<Term>(next);
    const weight = term.weight;
    const list = listAt(area + LISTS, <usize>term.bucket);
    const usual = min(weight, list.usual);
    granted += usual;
    let at = list.cursor;
    while (load<u32>(at) < from) at += 4;
    list.cursor = at;
    for (let posting = load<u32>(at); posting < to; at += 4, posting = load<u32>(at)) {
      const count = posting & SATURATED;
      const sum = area + <usize>(posting >> 8) * 4;
      store<u32>(sum, load<u32>(sum, SUMS) + select(weight, min(weight, count), count == SATURATED) - usual, SUMS);
    }
  }
  search.granted = granted;
}

/** The merit of a source if it is at least `least`; otherwise any lower number. */
@inline function meritOf(area: usize, destination: File, rank: u32, least: i32): i32 {
  const search = changetype<Search>(area);
  const source = fileAt(search.sources, rank);
  const sameName = <i32>(source.name == destination.name);
  if (rank < search.low || rank >= search.high) return sameName;
  const larger = <u64>max(source.size, destination.size);
  const bound: u32 = load<u32>(area + <usize>rank * 4, SUMS) + search.granted; // A sum may be below zero, and wraps.
  if (<u64>bound * MAX_SCORE < <u64>((least - sameName + 1) >> 1) * larger) return EMPTY;
  search.scored++;
  return <i32>((<u64>overlapWith(search.table, source.print, source.printEnd) * MAX_SCORE) / larger) * 2 + sameName;
}

@inline function slotAt(slots: usize, index: usize): Slot {
  return changetype<Slot>(slots + index * offsetof<Slot>());
}

function emptySlots(slots: usize): void {
  for (let index: usize = 0; index < SLOTS; index++) slotAt(slots, index).merit = EMPTY;
}

/** The first of the slots with the lowest merit. */
function worstSlot(slots: usize): Slot {
  let worst = slotAt(slots, 0);
  for (let index: usize = 1; index < SLOTS; index++) {
    if (slotAt(slots, index).merit < worst.merit) worst = slotAt(slots, index);
  }
  return worst;
}

/** Puts a source in the worst slot, and returns the merit of what is then the worst. */
function replaceWorst(slots: usize, merit: i32, rank: u32): i32 {
  const worst = worstSlot(slots);
  worst.merit = merit;
  worst.rank = rank;
  return worstSlot(slots).merit;
}

/** Fills the slots with the best sources that reach the threshold. Gives up, returning false, at a tie. */
function takeBest(area: usize, destination: File, needed: u32, slots: usize): bool {
  const search = changetype<Search>(area);
  let least = <i32>search.threshold * 2;
  const granted = search.granted;
  for (let rank = search.low, high = search.high; rank < high; rank++) {
    if (load<u32>(area + <usize>rank * 4, SUMS) + granted < needed) continue;
    const merit = meritOf(area, destination, rank, least);
    if (merit < least) continue;
    for (let index: usize = 0; index < SLOTS; index++) if (slotAt(slots, index).merit == merit) return false;
    least = max(least, replaceWorst(slots, merit, rank));
  }
  return true;
}

function takeInPathOrder(area: usize, destination: File, slots: usize): void {
  const search = changetype<Search>(area);
  let worst = EMPTY;
  for (let at = search.ranks, end = at + <usize>search.count * 4; at < end; at += 4) {
    const merit = meritOf(area, destination, load<u32>(at), worst + 1);
    if (merit > worst) worst = replaceWorst(slots, merit, load<u32>(at));
  }
}

/**
 * Finds the best sources for one destination. Destinations must not be empty, and must come in order of size.
 *
 * Reads:   the `File` at `file` and its fingerprint.
 * Writes:  four `Slot`s at `slots`, with equal merits in Git's order; the search area; the table, which it leaves zero.
 * Returns: how many sources it scored.
 */
export function searchSources(area: usize, file: usize, slots: usize): u32 {
  const search = changetype<Search>(area);
  const destination = changetype<File>(file);
  const size = <u64>destination.size;
  const needed = (size * search.threshold + MAX_SCORE - 1) / MAX_SCORE;
  search.low = firstWithSize(search.sources, search.count, needed);
  search.high = firstWithSize(search.sources, search.count, (size * MAX_SCORE) / search.threshold + 1);
  search.scored = 0;
  emptySlots(slots);
  if (search.low == search.high || <u64>weighTerms(area, destination) < needed) return 0;

  spread(search.table, destination.print, destination.printEnd);
  sumOverlaps(area, cheapestGranted(<u32>((needed * GRANTED_SHARE) >> 4)));
  if (!takeBest(area, destination, <u32>needed, slots)) {
    emptySlots(slots);
    weighTerms(area, destination);
    sumOverlaps(area, COST_CLASSES);
    takeInPathOrder(area, destination, slots);
  }
  erase(search.table, destination.print, destination.printEnd);
  return search.scored;
}
