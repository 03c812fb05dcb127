// The output of `commit --dry-run`.

import type { CommitOptions, Message } from "../../../engine/api/options.js";
import { previewCommit } from "../../../engine/commit/dry-run.js";
import { requireConsistent } from "../../../engine/commit/request.js";
import { blobSource } from "../../../engine/reading/diff.js";
import { configuredUntracked } from "../../../engine/reading/status.js";
import { trackingOf } from "../../../engine/refs/tracking.js";
import type { UntrackedMode } from "../../../terminal/arguments/untracked.js";
import type { Context } from "../../../terminal/command.js";
import { patchStyle } from "../../../terminal/diff/options.js";
import { formatPatch } from "../../../terminal/patch/patch.js";
import { formatLongStatus } from "../../../terminal/status/long.js";
import { formatShortStatus } from "../../../terminal/status/short.js";
import { pathStyle } from "../../../terminal/text/paths.js";
import { PLAIN } from "../../../terminal/ui.js";

interface DryRunStyle {
  readonly verbose: boolean | undefined;
  readonly untracked: UntrackedMode | undefined;
  readonly format: "short" | "porcelain" | "long" | undefined;
}

/** Returns 1 if there is nothing to commit. */
export async function showDryRun(
  context: Context,
  message: Message | undefined,
  options: CommitOptions,
  { verbose, untracked = configuredUntracked(context.repo), format = "long" }: DryRunStyle,
): Promise<number> {
  const { repo, ui } = context;
  requireConsistent(message, options);
  const { found, isCommittable } = await previewCommit(repo, options, untracked);
  if (format !== "long") {
    const isShort = format === "short";
    const relative = isShort && repo.config.getBoolean("status.relativePaths") !== false;
    const showsBranch = isShort && repo.config.getBoolean("status.branch");
    await ui.stream(
      formatShortStatus(found, {
        quote: pathStyle(repo, { relative, spaces: true }),
        paint: isShort ? ui.painter(repo, "status") : PLAIN,
        header: showsBranch ? { tracking: trackingOf(repo, found.branch) } : undefined,
        detailsSubmodules: isShort,
      }),
    );
    return isCommittable ? 0 : 1;
  }
  const [paint, listsUntracked] = [ui.painter(repo, "status"), untracked !== "no"];
  ui.write(formatLongStatus(repo, found, { paint, listsUntracked, purpose: "commit", isAmending: options.amend }));
  if (verbose ?? repo.config.getBoolean("commit.verbose")) {
    const [blobs, style] = [blobSource(repo, undefined), patchStyle(context)];
    for (const change of found.staged) ui.write(formatPatch(blobs, change, style));
  }
  return isCommittable ? 0 : 1;
}
