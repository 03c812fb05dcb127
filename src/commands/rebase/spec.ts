import type { RebaseOptions } from "../../engine/api/options.js";
import { ReelError } from "../../errors.js";
import { defineCall, defineCommand } from "../../spec/command.js";
import { custom, flagless, list, text, toggle } from "../../spec/options.js";
import { NOTICES, sign } from "../../spec/shared/commits.js";
import { emptyPolicy, RESUMING } from "../../spec/shared/sequences.js";
import { oneOf, optional, word } from "../../validate.js";
import { upstreamFor } from "./operands.js";

const MERGES = {
  flatten: "--no-rebase-merges",
  keep: "--rebase-merges",
  "keep-and-move-cousins": "--rebase-merges=rebase-cousins",
};

const merges = custom<NonNullable<RebaseOptions["merges"]>>(
  {
    "rebase-merges": { short: "r", attached: "mode", help: "recreate merges; rebase-cousins moves side branches too" },
  },
  {
    read(args) {
      const [isOn, mode = "no-rebase-cousins"] = [args.flag("rebase-merges"), args.value("rebase-merges")];
      if (!isOn) return isOn === false ? "flatten" : undefined;
      if (mode === "rebase-cousins") return "keep-and-move-cousins";
      if (mode === "no-rebase-cousins") return "keep";
      throw new ReelError("invalid-argument", `Unknown mode: ${mode}`);
    },
    write: (mode) => [MERGES[mode]],
    check: oneOf(...Object.keys(MERGES)),
  },
);

const options = {
  branch: flagless<string>(word),
  onto: text({ value: "base", help: "put the commits here instead of on the upstream" }),
  keepBase: toggle({ help: "put them where the branch forked from the upstream" }),
  root: toggle({ help: "rebase every commit, from the first" }),
  forkPoint: toggle({ help: "leave out commits that the upstream once had" }),
  interactive: { short: "i", help: "edit the list of commits first" },
  merges,
  force: toggle({
    long: "force-rebase",
    short: "f",
    aliases: ["no-ff"],
    help: "make new commits even where the old ones would do",
  }),
  autosquash: toggle({ help: "fold in fixup!, squash! and amend! commits" }),
  autostash: toggle({ help: "set local changes aside, and apply them afterwards" }),
  exec: list({ short: "x", value: "command", help: "run a command after each commit" }),
  rescheduleFailedExec: toggle({ help: "run a command that failed again on --continue" }),
  updateRefs: toggle({ help: "move the other branches that point at rebased commits" }),
  empty: emptyPolicy("what to do with a commit that becomes empty"),
  keepEmpty: toggle({ short: "k", help: "keep commits that are empty from the start (the default)" }),
  reapplyCherryPicks: toggle({ help: "replay even commits whose change is upstream already" }),
  merge: { short: "m", help: "use merges to replay commits, as reel always does", negation: "ignored" },
  strategy: text({ short: "s", value: "name", help: "the merge strategy" }),
  strategyOptions: list({
    long: "strategy-option",
    short: "X",
    value: "option",
    help: "an option for the merge strategy",
  }),
  "ignore-whitespace": { help: "the same as -X ignore-space-change" },
  signoff: toggle({ help: "add a Signed-off-by line to each commit" }),
  committerDateIsAuthorDate: toggle({ help: "give each commit its author date as its committer date" }),
  resetAuthorDate: toggle({ aliases: ["ignore-date"], help: "give each commit the present time as its author date" }),
  sign,
  noVerify: toggle({ help: "skip the pre-rebase hook" }),
  quiet: { short: "q", help: "print only problems" },
  ...RESUMING,
  "edit-todo": { help: "edit what remains of the list", negation: "ignored" },
  ...NOTICES,
} as const;

export const spec = defineCommand({
  summary: "Replay commits on another base",
  usage: [
    "rebase [-i] [<options>] [--onto <base> | --keep-base] [<upstream> [<branch>]]",
    "rebase [-i] [<options>] [--onto <base>] --root [<branch>]",
    "rebase (--continue | --skip | --abort | --quit | --edit-todo)",
  ],
  example: "reel rebase -i --autosquash main",
  options,
});

export const REBASE = defineCall({
  operands: { upstream: optional(word) },
  options,
  words: (flags, upstream, given) => ["rebase", flags, upstreamFor(upstream, given) ?? [], given.branch ?? []].flat(),
  load: async () => (await import("./run.js")).rebase,
});
