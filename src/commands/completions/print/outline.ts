// What a shell needs to know of each command, read from its definition.

import { allFlags, HELP, type Spec } from "../../../spec/command.js";
import { spellingsOf } from "../../../spec/parse.js";

interface OptionOutline {
  /** With their dashes. */
  readonly spellings: readonly string[];
  readonly help: string;
  readonly needsValue: boolean;
}

export interface CommandOutline {
  readonly name: string;
  readonly summary: string;
  readonly subcommands: readonly string[];
  readonly options: readonly OptionOutline[];
  readonly takesBranches: boolean;
  /** Whether its first operand is a remote. */
  readonly takesRemote: boolean;
}

/** The options before the command's name whose value may be the next word. */
export const GLOBAL_VALUE_OPTIONS = ["-C", "-c", "--git-dir", "--work-tree"] as const;

/** Turns the output of `reel branch -a` into names, without a detached HEAD or the target of a symbolic ref. */
export const BRANCH_NAMES = "branch -a --no-color 2>/dev/null | sed -e '/^. (/d; s/^..//; s/ -> .*//; s,^remotes/,,'";

export const REMOTE_NAMES = "remote 2>/dev/null";

const REVISION_IN_USAGE = /<(branch|commit|object|ref|rev|start|upstream|tree)[^>]*>/;

export function outlineOf([name, spec]: [string, Spec]): CommandOutline {
  const usage = Object.values(spec.forms).flatMap((form) => form.usage);
  return {
    name,
    summary: spec.summary,
    subcommands: Object.keys(spec.forms).filter(Boolean),
    options: Object.entries({ ...allFlags(spec), ...HELP }).map(([key, flag]) => ({
      spellings: spellingsOf(key, flag),
      help: flag.help,
      needsValue: flag.value !== undefined,
    })),
    takesBranches: usage.some((form) => REVISION_IN_USAGE.test(form)),
    takesRemote: usage.some((form) => /^\S+ \[<options>\] \[<remote>/.test(form)),
  };
}
