import { defineCall, defineCommand } from "../../spec/command.js";
import { custom } from "../../spec/options.js";
import { FETCHING, remoteAnd } from "../../spec/shared/fetching.js";
import { MERGING } from "../../spec/shared/merging.js";
import { oneOf, optional, word } from "../../validate.js";

const rebase = custom<boolean | "merges">(
  {
    rebase: {
      short: "r",
      attached: "true|false|merges|interactive",
      help: "rebase onto what is fetched; --no-rebase merges it",
    },
  },
  {
    // print.ts reads the flag, as only a terminal can be interactive.
    read: () => undefined,
    write: (mode) => [mode === "merges" ? "--rebase=merges" : mode ? "--rebase" : "--no-rebase"],
    check: oneOf(true, false, "merges"),
  },
);

const options = { rebase, ...MERGING, ...FETCHING };

export const spec = defineCommand({
  summary: "Fetch, then merge or rebase",
  usage: ["pull [<options>] [<remote> [<branch>...]]"],
  example: "reel pull --rebase",
  options,
});

export const PULL = defineCall({
  operands: { remote: optional(word) },
  options,
  words: (flags, remote, { refspecs }) => ["pull", ...flags, ...remoteAnd(remote, refspecs)],
  load: async () => (await import("./run.js")).pull,
});
