const FIRST_SEED = Number(process.env.REEL_TEST_SEED ?? 1);

/** The usual number of cases, or as many as REEL_TEST_CASES asks for. */
export const caseCount = (usual) => Number(process.env.REEL_TEST_CASES ?? usual);

/** A seed for each case, from REEL_TEST_SEED on. */
export const seeds = (usual) => Array.from({ length: caseCount(usual) }, (_, index) => FIRST_SEED + index);

/** A test's own seed, moved along by REEL_TEST_SEED. */
export const varied = (seed) => seed + FIRST_SEED - 1;

/** Choices made from numbers in [0, 1). Null makes the plainest one: the first item, the least number, or "no". */
export function choosing(draw, note = (_text) => {}) {
  const next = () => draw() ?? 0;
  const below = (limit) => Math.floor(next() * limit);
  return {
    next,
    below,
    chance: (probability) => (draw() ?? 1) < probability,
    pick: (items) => items[below(items.length)],
    bytes: (length) => Buffer.from(Uint8Array.from({ length }, () => below(256))),
    /** Says what was chosen, for the report of a failure. */
    note,
  };
}

/** A small seeded generator (mulberry32), so that a failing case can be run again. */
export function numbersFrom(seed) {
  let state = seed >>> 0;
  return () => {
    state = (state + 0x6d2b79f5) >>> 0;
    let mixed = Math.imul(state ^ (state >>> 15), state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  };
}

export const seeded = (seed) => choosing(numbersFrom(seed));
