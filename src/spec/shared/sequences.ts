// What `rebase`, `cherry-pick` and `revert` share.
import { oneOf } from "../../validate.js";
import { count, custom, list, type Option, text, toggle } from "../options.js";
import { usageError } from "../parse.js";
import { NOTICES, sign } from "./commits.js";

export const RESUMING = {
  continue: { help: "go on after a stop", negation: "ignored" },
  skip: { help: "leave out the commit at which it stopped, and go on", negation: "ignored" },
  abort: { help: "go back to where it began", negation: "ignored" },
  quit: { help: "forget it, and leave everything as it is", negation: "ignored" },
} as const;

export const PICKING = {
  noCommit: toggle({ short: "n", help: "change the index and the files, but make no commit" }),
  mainline: count({ short: "m", value: "parent", help: "for a merge, the number of the parent to measure from" }),
  edit: { short: "e", help: "open the editor on the message; --no-edit does not" },
  signoff: toggle({ short: "s", help: "add a Signed-off-by line" }),
  cleanup: text({ value: "mode", help: "how to tidy the message, as in commit" }),
  strategy: text({ value: "name", help: "the merge strategy" }),
  strategyOptions: list({
    long: "strategy-option",
    short: "X",
    value: "option",
    help: "an option for the merge strategy",
  }),
  sign,
  ...RESUMING,
  ...NOTICES,
};

export function emptyPolicy(help: string): Option<"drop" | "keep" | "stop"> {
  return custom(
    { empty: { value: "drop|keep|stop", help } },
    {
      read(args) {
        const value: string | undefined = args.value("empty");
        if (value === undefined || value === "drop" || value === "keep") return value;
        if (value === "stop" || value === "ask") return "stop";
        throw usageError(`--empty takes drop, keep or stop, not '${value}'`);
      },
      write: (value) => [`--empty=${value}`],
      check: oneOf("drop", "keep", "stop"),
    },
  );
}
