import { parseThreshold } from "../../diff/renames/threshold.js";
import type { RenameSettings } from "../../engine/reading/diff.js";
import type { Monitor } from "../../progress.js";
import { type Arguments, usageError } from "../../spec/parse.js";
import type { RENAME_OPTIONS } from "../../spec/shared/diff.js";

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
