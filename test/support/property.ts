// Property tests. A case is the list of numbers behind its random choices, so fast-check can shrink a failure of any of
// them, be it a byte string or a series of commands, by cutting that list and making its choices plainer.
import fc from "fast-check";
import { test } from "vitest";
import { caseCount, choosing, numbersFrom, seeds } from "./random.js";

const SHRINKING_MILLISECONDS = 20_000;

function* plainerThan(choices) {
  for (let size = choices.length; size >= 1; size = size > 8 ? size >> 1 : size - 1) {
    for (let at = 0; at < choices.length; at += size) {
      const [before, block, after] = [choices.slice(0, at), choices.slice(at, at + size), choices.slice(at + size)];
      if (block.some((choice) => choice !== null)) yield before.concat(Array(block.length).fill(null), after);
      yield before.concat(after);
    }
  }
  for (const [at, choice] of choices.entries()) {
    for (const share of [0.5, 0.9]) if (choice > 1e-6) yield choices.with(at, choice * share);
  }
}

/** A case is `{ seed }`, and once it is shrunk has `choices` too. `draws` is how many the seed's own run made. */
class Cases extends fc.Arbitrary {
  generate(generator) {
    return new fc.Value({ seed: generator.nextInt(1, 2 ** 31 - 1) }, undefined);
  }

  canShrinkWithoutContext() {
    return true;
  }

  shrink({ seed, draws, choices = Array.from({ length: draws }, numbersFrom(seed)) }) {
    this.deadline ??= Date.now() + SHRINKING_MILLISECONDS;
    return fc
      .stream(plainerThan(choices))
      .takeWhile(() => Date.now() < this.deadline)
      .map((plainer) => new fc.Value({ seed, draws, choices: plainer }, undefined));
  }
}

/** Where in the tests an error arose. */
const placeOf = (error) => `${error?.stack?.match(/^ +at .*\/test\/(?!support\/property\.ts).*$/m)}`;

/** Runs `check(random, seed)` for each of `seeds(usual)`. It must set up all that it changes, as it is run again to shrink. */
export async function forAll(usual, check) {
  let failure: string | undefined;
  const property = fc.asyncProperty(new Cases(), async (example) => {
    const { seed, choices } = example;
    const fresh = numbersFrom(seed);
    let count = 0;
    const draw = () => {
      count++;
      if (!choices) return fresh();
      // Plain choices may never end a loop that random ones did.
      if (count > 2 * example.draws) throw new Error("too many choices");
      return choices[count - 1] ?? null;
    };
    example.notes = [];
    try {
      await check(
        choosing(draw, (text) => example.notes.push(text)),
        seed,
      );
    } catch (error) {
      example.draws ??= count;
      failure ??= placeOf(error);
      // A plainer case that fails elsewhere, perhaps for being too plain, is not the fault that was found.
      if (placeOf(error) === failure && count <= 2 * example.draws) throw error;
    }
  });
  const examples = seeds(usual).map((seed) => [{ seed }]);
  const { failed, counterexample, numShrinks, errorInstance } = await fc.check(property, {
    examples,
    numRuns: examples.length,
  });
  if (!failed) return;
  const [{ seed, notes }] = counterexample;
  const heading = `Failed with REEL_TEST_SEED=${seed} REEL_TEST_CASES=1, and shrunk ${numShrinks} times.`;
  throw new Error([heading, ...notes].join("\n"), { cause: errorInstance });
}

/** A test whose cases are slow, as each works in a repository of its own. */
export function property(name, usual, check) {
  test(name, () => forAll(usual, check), 60_000 * (1 + caseCount(usual)));
}
