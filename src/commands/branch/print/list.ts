import type { ByteString } from "../../../bytes.js";
import { describeDetachedHead, stateValue } from "../../../engine/in-progress.js";
import type { Branch } from "../../../engine/refs/list-branches.js";
import { trackingOf } from "../../../engine/refs/tracking.js";
import { readCommit, subjectOf } from "../../../git/objects/commit.js";
import { shortRefName } from "../../../git/refs/names.js";
import type { GitRepo } from "../../../git/repository.js";
import { abbreviator } from "../../../git/revisions/abbreviate.js";
import { branchesInUseElsewhere } from "../../../git/worktrees.js";
import { readStateFiles } from "../../../history/state/state-files.js";
import { briefTracking } from "../../../terminal/status/tracking.js";
import { displayWidth } from "../../../terminal/text/columns.js";
import type { Paint } from "../../../terminal/ui.js";

interface BranchStyle {
  /** 1 adds the commit, and 2 the upstream's name. */
  readonly verbosity: number;
  /** Set when local and remote branches are listed together. */
  readonly marksRemotes: boolean;
  readonly paint: Paint;
}

function detachedName(repo: GitRepo, { commit }: Branch): ByteString {
  const files = readStateFiles(repo);
  const rebased = stateValue(files, "rebase-merge/head-name") ?? stateValue(files, "rebase-apply/head-name");
  if (rebased !== undefined) return `(no branch, rebasing ${shortRefName(rebased)})`;
  if (files.has("BISECT_LOG")) return `(no branch, bisect started on ${stateValue(files, "BISECT_START")})`;
  return `(${describeDetachedHead(repo, commit) ?? "no branch"})`;
}

export function formatBranches(
  repo: GitRepo,
  branches: readonly Branch[],
  { verbosity, marksRemotes, paint }: BranchStyle,
): ByteString[] {
  const current = repo.refs.currentBranch() ?? "HEAD";
  const elsewhere = branchesInUseElsewhere(repo);
  const abbreviate = abbreviator(repo);
  const rows = branches.map((branch) => {
    const isRemote = branch.ref.startsWith("refs/remotes/");
    const name =
      branch.ref === "HEAD"
        ? detachedName(repo, branch)
        : (isRemote && marksRemotes ? "remotes/" : "") + shortRefName(branch.ref);
    return { ...branch, isRemote, name, width: displayWidth(name) };
  });
  const widest = rows.reduce((most, { width }) => Math.max(most, width), 0);

  return rows.map(({ ref, commit, target, isRemote, name, width }) => {
    const [mark, color] =
      ref === current
        ? (["*", "green"] as const)
        : elsewhere.has(ref)
          ? (["+", "cyan"] as const)
          : ([" ", isRemote ? "red" : undefined] as const);
    const padded = name + " ".repeat(verbosity > 0 ? widest - width : 0);
    const start = `${mark} ${color ? paint(color, padded) : padded}`;
    if (target !== undefined) return `${start} -> ${shortRefName(target)}\n`;
    if (verbosity === 0) return `${start}\n`;
    const tracking = isRemote ? undefined : trackingOf(repo, ref);
    const notes = tracking
      ? [verbosity > 1 && paint("blue", tracking.upstream), briefTracking(tracking)].filter(Boolean).join(": ")
      : "";
    const place = verbosity > 1 && elsewhere.has(ref) ? `(${elsewhere.get(ref)}) ` : "";
    return `${start} ${abbreviate(commit)} ${place}${notes && `[${notes}] `}${subjectOf(readCommit(repo.objects, commit).message)}\n`;
  });
}
