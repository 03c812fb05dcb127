// The options of diff, log and show whose code is loaded only when they are given.
import type { Diff } from "../operations/diff.js";
import type { PatchStyle } from "./format/patch.js";
import type { Arguments } from "./options.js";

export const DIFF_EXTRA_OPTIONS = {
  S: { short: "S", shortOnly: true, value: "text", help: "show changes to how often the text occurs in a file" },
  G: { short: "G", shortOnly: true, value: "pattern", help: "show changes that add or remove a line that matches" },
  "regexp-ignore-case": { short: "i", help: "ignore case in patterns" },
  "pickaxe-regex": { help: "read the text of -S as an extended regular expression" },
  "pickaxe-all": { help: "show every changed file, if -S or -G finds one" },
} as const;

export type ExtraArguments<Name extends string = string> = Arguments<Name | keyof typeof DIFF_EXTRA_OPTIONS>;

export interface DiffExtras {
  /** Leaves out the changes that a search does not find. */
  readonly narrow?: ((diff: Diff, style: PatchStyle) => Diff) | undefined;
}

export async function loadDiffExtras<Name extends string>(args: ExtraArguments<Name>): Promise<DiffExtras> {
  return {
    narrow: args.last("S", "G") && (await import("./diff-pickaxe.js")).pickaxeOf(args),
  };
}
