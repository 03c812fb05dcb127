// The options that diff, log and show add to the usual ones. The code for each is loaded only when it is given.

import type { ByteString } from "../../bytes.js";
import type { Diff } from "../../engine/reading/diff.js";
import { unsupported } from "../../errors.js";
import type { GitRepo } from "../../git/repository.js";
import type { PathFilter } from "../../git/trees/changes.js";
import { type Arguments, usageError } from "../../spec/parse.js";
import type { DIFF_EXTRA_OPTIONS } from "../../spec/shared/diff.js";
import type { formatFaults } from "../patch/check.js";
import type { WordStyle } from "../patch/hunks.js";
import type { PatchStyle } from "../patch/patch.js";
import type { WordMode } from "../patch/words.js";

export type ExtraArguments<Name extends string = string> = Arguments<Name | keyof typeof DIFF_EXTRA_OPTIONS>;

export interface DiffExtras {
  /** Leaves out the changes that a search does not find. */
  readonly narrow?: ((diff: Diff, style: PatchStyle) => Diff) | undefined;
  readonly words?: WordStyle | undefined;
  readonly check?: typeof formatFaults | undefined;
  /** The start of every path that is shown, which is left out. */
  readonly relativeTo?: ByteString | undefined;
}

export async function loadDiffExtras<Name extends string>(
  repo: GitRepo,
  args: ExtraArguments<Name>,
): Promise<DiffExtras> {
  if (args.flag("no-ext-diff") === false) throw unsupported("--ext-diff", "Use git for an external diff program.");
  const { mode, pattern } = wordOptions(args);
  return {
    narrow: args.last("S", "G") && (await import("./pickaxe.js")).pickaxeOf(args),
    words: mode && (await import("../patch/words.js")).wordStyle(mode, pattern),
    check: args.flag("check") ? (await import("../patch/check.js")).formatFaults : undefined,
    relativeTo: relativePrefix(repo, args),
  };
}

function wordOptions({ given }: ExtraArguments): { mode: WordMode | undefined; pattern: ByteString | undefined } {
  let mode: WordMode | undefined;
  let pattern: ByteString | undefined;
  for (const { name, value } of given) {
    if (name === "word-diff") {
      if (value === "plain" || value === "color" || value === "porcelain") mode = value;
      else if (value === true) mode ??= "plain";
      else if (value === "none" || value === false) mode = undefined;
      else throw usageError(`bad --word-diff argument: ${value}`);
    } else if (name === "color-words" || name === "word-diff-regex") {
      mode = name === "color-words" ? "color" : (mode ?? "plain");
      pattern = typeof value === "string" ? value : undefined;
    }
  }
  return { mode, pattern };
}

/** As in Git, a directory that is given is plain text to start with, and need not end at a slash. */
export function relativePrefix({ config, prefix }: GitRepo, args: ExtraArguments): ByteString | undefined {
  if (!(args.flag("relative") ?? config.getBoolean("diff.relative"))) return undefined;
  return (args.values("relative").at(-1) ?? (prefix && `${prefix}/`)) || undefined;
}

export function startingWith(prefix: ByteString | undefined, filter: PathFilter): PathFilter {
  if (prefix === undefined) return filter;
  const mayHold = (directory: ByteString): boolean =>
    directory === "" || prefix.startsWith(`${directory}/`) || directory.startsWith(prefix);
  return {
    matches: (path, isDirectory) => path.startsWith(prefix) && filter.matches(path, isDirectory),
    mayMatchInside: (directory) => mayHold(directory) && filter.mayMatchInside(directory),
  };
}
