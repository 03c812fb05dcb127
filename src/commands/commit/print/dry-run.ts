// The output of `commit --dry-run`.

import type { CommitOptions, Message } from "../../../engine/api/options.js";
import { previewCommit } from "../../../engine/commit/dry-run.js";
import { requireConsistent } from "../../../engine/commit/request.js";
import { blobSource } from "../../../engine/reading/diff.js";
import { configuredUntracked } from "../../../engine/reading/status.js";
import type { Context } from "../../../terminal/command.js";
import { patchStyle } from "../../../terminal/diff/options.js";
import { formatPatch } from "../../../terminal/patch/patch.js";
import { formatLongStatus } from "../../../terminal/status/long.js";

/** Returns 1 if there is nothing to commit. */
export async function showDryRun(
  context: Context,
  message: Message | undefined,
  options: CommitOptions,
  verbose?: boolean,
): Promise<number> {
  const { repo, ui } = context;
  requireConsistent(message, options);
  const { found, isCommittable } = await previewCommit(repo, options);
  const [paint, listsUntracked] = [ui.painter(repo, "status"), configuredUntracked(repo) !== "no"];
  ui.write(formatLongStatus(repo, found, { paint, listsUntracked, purpose: "commit", isAmending: options.amend }));
  if (verbose ?? repo.config.getBoolean("commit.verbose")) {
    const [blobs, style] = [blobSource(repo, undefined), patchStyle(context)];
    for (const change of found.staged) ui.write(formatPatch(blobs, change, style));
  }
  return isCommittable ? 0 : 1;
}
