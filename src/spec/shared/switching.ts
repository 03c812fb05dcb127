// What `checkout` shares with `switch` and `restore`.
import { choice, toggle } from "../options.js";

export const SWITCH_OPTIONS = {
  detach: { short: "d", help: "detach HEAD at the commit" },
  orphan: { value: "branch", help: "start a new branch that has no commits" },
  track: toggle({ short: "t", help: "make the start point the new branch's upstream; --no-track does not" }),
  guess: toggle({ help: "take an unknown name for a remote's branch, and create it (the default)" }),
  quiet: { short: "q", help: "print nothing" },
} as const;

export const CONFLICT_SIDE = choice({
  ours: { short: "2", help: "in a conflict, take our side" },
  theirs: { short: "3", help: "in a conflict, take their side" },
});
