import { pathspecOf } from "../../engine/checkout/select.js";
import { configuredRenames } from "../../engine/reading/diff.js";
import { configuredUntracked, status } from "../../engine/reading/status.js";
import { trackingOf } from "../../engine/refs/tracking.js";
import { ReelError } from "../../errors.js";
import { untrackedMode } from "../../terminal/arguments/untracked.js";
import { implement } from "../../terminal/command.js";
import { renameLimitWarning } from "../../terminal/diff/changes.js";
import { thresholdOf } from "../../terminal/diff/rename-options.js";
import { formatLongStatus, shownStashCount } from "../../terminal/status/long.js";
import { formatPorcelainV2, formatShortStatus } from "../../terminal/status/short.js";
import { pathStyle } from "../../terminal/text/paths.js";
import { PLAIN } from "../../terminal/ui.js";
import { spec } from "./spec.js";

function oneOf<Word extends string>(value: string, words: readonly Word[], what: string): Word {
  const word = words.find((known) => known === value);
  if (word === undefined)
    throw new ReelError("invalid-argument", `Invalid ${what} '${value}'`, { hint: `Use ${words.join(", ")}.` });
  return word;
}

export const command = implement(spec, async (context, args) => {
  const { repo, ui } = context;
  const { config } = repo;
  // The last of these counts, and a negated one sets `status.short` aside too.
  const chosen = args.given.findLast(({ name }) => ["short", "long", "porcelain"].includes(name));
  const usual = args.flag("null") ? "porcelain" : !chosen && config.getBoolean("status.short") ? "short" : "long";
  const format = chosen && chosen.value !== false ? chosen.name : usual;
  if (format === "long" && args.flag("null"))
    throw new ReelError("invalid-argument", "options '--long' and '-z' cannot be used together");
  const version = oneOf(args.value("porcelain") ?? "v1", ["v1", "v2", "1", "2"], "porcelain version");
  const untracked = untrackedMode(args) ?? configuredUntracked(repo);
  const ignored = args.flag("ignored")
    ? oneOf(args.value("ignored") ?? "traditional", ["no", "traditional", "matching"], "ignored mode")
    : "no";
  const configured = configuredRenames(repo, "status", "diff");
  const detects = args.flag("find-renames") ?? args.flag("renames") ?? configured !== undefined;
  const threshold = thresholdOf(args.value("find-renames") ?? true);
  const renames = detects ? { ...configured, threshold, monitor: ui.monitor } : undefined;

  const found = await status(repo, { filter: pathspecOf(repo, args.words), untracked, ignored, renames });
  const paint = format === "porcelain" ? PLAIN : ui.painter(repo, "status");
  const showsStash = args.flag("show-stash");
  if (format === "long") {
    const mentions = args.given.filter(({ name }) => name === "verbose");
    const verbosity = mentions.reduce((count, { value }) => (value ? count + 1 : 0), 0);
    const verbose = verbosity > 0 ? await import("../../terminal/status/patches.js") : undefined;
    const patches = await verbose?.formatStatusPatches(context, found, renames, verbosity > 1);
    const listsUntracked = untracked !== "no";
    ui.write(formatLongStatus(repo, found, { paint, listsUntracked, purpose: "status", showsStash, patches }));
  } else {
    const isV2 = format === "porcelain" && version.endsWith("2");
    const relative = (format === "short" || isV2) && config.getBoolean("status.relativePaths") !== false;
    const showsBranch = args.flag("branch") ?? (format === "short" && config.getBoolean("status.branch"));
    const style = {
      quote: args.flag("null") ? undefined : pathStyle(repo, { relative, spaces: !isV2 }),
      paint,
      header: showsBranch ? { tracking: trackingOf(repo, found.branch) } : undefined,
      detailsSubmodules: format === "short",
    };
    await ui.stream(
      isV2 ? formatPorcelainV2(found, style, shownStashCount(repo, showsStash)) : formatShortStatus(found, style),
    );
  }
  if (found.neededLimit !== undefined)
    repo.environment.warn(renameLimitWarning(found.neededLimit, "status.renameLimit"));
});
