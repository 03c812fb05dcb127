import { defineCall, defineCommand, MONITOR } from "../../spec/command.js";
import { type Option, text, toggle } from "../../spec/options.js";

const options = {
  prune: {
    ...text({ attached: "date", help: "delete unreachable objects older than this (two weeks by default)" }),
    read: (args) => (args.flag("prune") === false ? "never" : args.value("prune")),
  } satisfies Option<string>,
  aggressive: toggle({ help: "compute every delta anew, from many more candidates" }),
  force: toggle({ help: "run even if another gc seems to be running" }),
  quiet: { short: "q", help: "print only problems" },
  ...MONITOR,
};

export const spec = defineCommand({
  summary: "Pack the objects, and delete old unreachable ones",
  usage: ["gc [--aggressive] [--prune=<date> | --no-prune] [--force] [-q]"],
  example: "reel gc --prune=now",
  options,
});

export const GC = defineCall({
  options,
  // Nothing is recorded, but the settings are checked as for any change.
  words: (_flags) => ["gc"],
  load: async () => (await import("./run.js")).gc,
});
