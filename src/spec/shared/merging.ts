// What `merge` and `pull` share.
import { DEFAULT_LOG_LENGTH, type FastForward } from "../../engine/merge-commit/options.js";
import { oneOf, wholeNumber } from "../../validate.js";
import { custom, list, text, toggle } from "../options.js";
import { NOTICES, sign } from "./commits.js";

const fastForward = custom<FastForward>(
  {
    ff: { help: "fast-forward if possible (the default); --no-ff always makes a merge commit" },
    "ff-only": { help: "refuse unless the merge is a fast-forward" },
  },
  {
    read({ given }) {
      const last = given.findLast(({ name }) => name === "ff" || name === "ff-only");
      if (last?.name === "ff") return last.value ? "allow" : "never";
      return last && (last.value ? "only" : "allow");
    },
    write: (policy) => [{ allow: "--ff", never: "--no-ff", only: "--ff-only" }[policy]],
    check: oneOf("allow", "never", "only"),
  },
);

const log = custom<number>(
  { log: { attached: "n", help: "list the subjects of up to n merged commits in the message (20 unless given)" } },
  {
    read(args) {
      const isOn = args.flag("log");
      return isOn === undefined ? undefined : isOn ? (args.integer("log") ?? DEFAULT_LOG_LENGTH) : 0;
    },
    write: (length) => [`--log=${length}`],
    check: wholeNumber,
  },
);

export const MERGING = {
  fastForward,
  squash: toggle({ help: "stage the result, for an ordinary commit" }),
  commit: toggle({ help: "commit the result (the default); --no-commit stops before that" }),
  edit: { short: "e", help: "open the editor (the default on a terminal); --no-edit does not" },
  cleanup: text({ value: "mode", help: "strip, whitespace, verbatim, scissors or default" }),
  log,
  signoff: toggle({ help: "add a Signed-off-by line" }),
  sign,
  noVerify: toggle({ help: "skip the pre-merge-commit and commit-msg hooks" }),
  strategies: list({
    long: "strategy",
    short: "s",
    value: "name",
    help: "ort, recursive, resolve, octopus, ours or subtree",
  }),
  strategyOptions: list({
    long: "strategy-option",
    short: "X",
    value: "option",
    help: "such as ours, theirs, no-renames or ignore-space-change",
  }),
  allowUnrelatedHistories: toggle({ help: "merge even without a common commit" }),
  verifySignatures: toggle({ help: "refuse a commit that has no good, trusted signature" }),
  autostash: toggle({ help: "put local changes aside, and bring them back afterwards" }),
  stat: { aliases: ["summary"], help: "show what changed (the default)" },
  n: { short: "n", shortOnly: true, help: "do not show what changed" },
  quiet: { short: "q", help: "print only what needs attention" },
  verbose: { short: "v", help: "cancel --quiet" },
  ...NOTICES,
} as const;
