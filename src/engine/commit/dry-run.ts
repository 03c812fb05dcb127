// What a commit would hold. No hook or editor runs, and nothing changes.
import { ReelError } from "../../errors.js";
import { readCommit } from "../../git/objects/commit.js";
import { EMPTY_TREE } from "../../git/objects/object.js";
import type { GitRepo } from "../../git/repository.js";
import { resolveCommit } from "../../git/revisions/resolve.js";
import { readStateFiles } from "../../history/state/state-files.js";
import { configuredRenames } from "../reading/diff.js";
import { type configuredUntracked, type Status, status } from "../reading/status.js";
import type { CommitOptions } from "./commit.js";
import { CommitContents } from "./contents.js";

export async function previewCommit(
  repo: GitRepo,
  options: CommitOptions,
  untracked: ReturnType<typeof configuredUntracked>,
): Promise<{ found: Status; isCommittable: boolean }> {
  repo.requireWorkTree();
  const { amend } = options;
  const [head, files] = [repo.refs.resolve("HEAD"), readStateFiles(repo)];
  const previous = head === undefined ? undefined : readCommit(repo.objects, head);
  if (amend && !previous) throw new ReelError("invalid-argument", "You have nothing to amend.");
  for (const revision of [options.reuseMessage, options.foldInto?.revision])
    if (revision) resolveCommit(repo, revision);
  const { index, isPartial } = new CommitContents(repo, previous?.tree ?? EMPTY_TREE, options, undefined);
  const underWay = files.has("MERGE_HEAD") ? "merge" : files.has("CHERRY_PICK_HEAD") && "cherry-pick";
  if (underWay && (amend || isPartial))
    throw new ReelError("in-progress", `cannot ${amend ? "amend" : "do a partial commit"} during a ${underWay}.`);
  const found = await status(repo, {
    index,
    base: (amend ? previous?.parents[0] : head) ?? null,
    untracked,
    renames: configuredRenames(repo, "status", "diff"),
  });
  return { found, isCommittable: found.staged.length > 0 || (underWay === "merge" && found.conflicts.length === 0) };
}
