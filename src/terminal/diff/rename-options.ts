import { parseThreshold } from "../../diff/renames/threshold.js";
import type { RenameSettings } from "../../engine/reading/diff.js";
import type { Monitor } from "../../progress.js";
import { type Arguments, usageError } from "../../spec/parse.js";

export const RENAME_OPTIONS = {
  "find-renames": { short: "M", attached: "n", help: "pair files that are at least this alike (50% unless given)" },
  "find-copies": { short: "C", attached: "n", help: "find copies of changed files too" },
  "find-copies-harder": { help: "find copies of unchanged files too; so does -C given twice" },
  "no-renames": { help: "show a rename as a deletion and an addition" },
  l: {
    short: "l",
    shortOnly: true,
    value: "n",
    help: "search only if at most n squared pairs are left (no limit unless given)",
  },
} as const;

export function thresholdOf(text: string | boolean): number | undefined {
  const threshold = typeof text === "string" ? parseThreshold(text) : undefined;
  if (typeof text === "string" && threshold === undefined)
    throw usageError(`'${text}' is not a similarity, such as 60%`);
  return threshold;
}

/** Applies the rename options, in their order, to what the settings say. */
export function renameSettings<Name extends string>(
  args: Arguments<Name | keyof typeof RENAME_OPTIONS>,
  configured: RenameSettings | undefined,
  monitor: Monitor,
): RenameSettings | undefined {
  let settings = configured;
  let harder = args.flag("find-copies-harder") ?? false;
  for (const { name, value } of args.given) {
    if (name === "no-renames") settings = value ? undefined : {};
    if (name !== "find-renames" && name !== "find-copies") continue;
    harder ||= name === "find-copies" && settings?.copies === true;
    settings = { copies: name === "find-copies", threshold: thresholdOf(value) };
  }
  if (harder) settings = { ...settings, copies: true, harder };
  return settings && { ...settings, limit: Math.max(0, args.integer("l") ?? configured?.limit ?? 0), monitor };
}
