import { defineCommand } from "../../spec/command.js";
import { count, type OptionsOf, toggle } from "../../spec/options.js";

const options = {
  all: toggle({ long: "a", short: "a", shortOnly: true, help: "pack everything, not only loose objects" }),
  removeRedundant: toggle({
    long: "d",
    short: "d",
    shortOnly: true,
    help: "remove the packs and loose objects that this replaces",
  }),
  freshDeltas: toggle({ long: "f", short: "f", shortOnly: true, help: "compute every delta anew" }),
  window: count({ value: "n", help: "how many objects each is compared with" }),
  depth: count({ value: "n", help: "the longest chain of deltas" }),
  quiet: { short: "q", help: "print only problems" },
} as const;

export type RepackOptions = OptionsOf<typeof options>;

export const spec = defineCommand({
  summary: "Pack objects, with control over the deltas",
  usage: ["repack [-a] [-d] [-f] [-q] [--window=<n>] [--depth=<n>]"],
  example: "reel repack -adf --window=50",
  options,
});
