import { test } from "vitest";
import { seeded } from "../support/random.js";
import { randomCommand, randomEdit, seeds } from "../support/random-commands.js";
import { smallTwins } from "../support/reel.js";

test.each(seeds(6))("random edits and commands leave git and reel in the same state (seed %i)", async (seed) => {
  const random = seeded(seed);
  const twins = smallTwins();
  for (let turn = 0; turn < 40; turn++) {
    while (random.chance(0.5)) twins.both(randomEdit(random));
    await twins.run(random.chance(0.1) ? ["status", "-s"] : randomCommand(random), { code: "any" });
  }
  await twins.verify();
});
