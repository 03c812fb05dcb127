// The output of `commit --dry-run`.
import { requireConsistent } from "../library/calls/commit.js";
import type { CommitOptions, Message } from "../library/options.js";
import { previewCommit } from "../operations/commit/dry-run.js";
import { blobSource } from "../operations/diff.js";
import { configuredUntracked } from "../operations/status.js";
import type { Context } from "./command.js";
import { patchStyle } from "./diff-options.js";
import { formatPatch } from "./format/patch.js";
import { formatLongStatus } from "./format/status-long.js";

/** Returns 1 if there is nothing to commit. */
export async function showDryRun(
  context: Context,
  message: Message | undefined,
  options: CommitOptions,
  verbose?: boolean,
): Promise<number> {
  const { repo, ui } = context;
  requireConsistent(message, options);
  const { found, isCommittable } = await previewCommit(repo, { ...options, reuse: options.reuseMessage });
  const [paint, listsUntracked] = [ui.painter(repo, "status"), configuredUntracked(repo) !== "no"];
  ui.write(formatLongStatus(repo, found, { paint, listsUntracked, purpose: "commit", isAmending: options.amend }));
  if (verbose ?? repo.config.getBoolean("commit.verbose")) {
    const [blobs, style] = [blobSource(repo, undefined), patchStyle(context)];
    for (const change of found.staged) ui.write(formatPatch(blobs, change, style));
  }
  return isCommittable ? 0 : 1;
}
