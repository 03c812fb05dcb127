// What a shell needs to know of each command, read from its definition.

import { type Flag, spellingsOf } from "../../spec/parse.js";
import { loadSpecs } from "../commands.js";
import { allFlags } from "../forms.js";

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

const HELP: Flag = { short: "h", help: "show the options and an example" };
const SUBCOMMANDS_IN_USAGE = /^\S+ [[(]?([a-z][a-z-]*(?: \| [a-z][a-z-]*)*)/;
const REVISION_IN_USAGE = /<(branch|commit|object|ref|rev|start|upstream|tree)[^>]*>/;

export async function outlineCommands(): Promise<CommandOutline[]> {
  return Promise.all(
    (await loadSpecs()).map(async ([name, spec]) => {
      const [{ summary }, usage, options] = [
        spec,
        Object.values(spec.forms).flatMap((form) => form.usage),
        allFlags(spec),
      ];
      return {
        name,
        summary,
        subcommands: [...new Set(usage.flatMap((form) => SUBCOMMANDS_IN_USAGE.exec(form)?.[1]?.split(" | ") ?? []))],
        options: Object.entries({ ...options, help: HELP }).map(([key, spec]) => ({
          spellings: spellingsOf(key, spec),
          help: spec.help,
          needsValue: spec.value !== undefined,
        })),
        takesBranches: usage.some((form) => REVISION_IN_USAGE.test(form)),
        takesRemote: usage.some((form) => /^\S+ \[<options>\] \[<remote>/.test(form)),
      };
    }),
  );
}
