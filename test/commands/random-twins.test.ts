import { property } from "../support/property.js";
import { randomCommand, randomEdit } from "../support/random-commands.js";
import { smallTwins } from "../support/reel.js";

property("random edits and commands leave git and reel in the same state", 6, async (random) => {
  const twins = smallTwins();
  for (let turn = 0; turn < 40; turn++) {
    while (random.chance(0.5)) twins.both(randomEdit(random));
    await twins.run(random.chance(0.1) ? ["status", "-s"] : randomCommand(random), { code: "any" });
  }
  await twins.verify();
});
