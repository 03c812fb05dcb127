import type { ByteString } from "../../bytes.js";
import { mergeEngineFor } from "../../engine/three-way/engine.js";
import { ReelError } from "../../errors.js";
import type { Oid } from "../../git/objects/object.js";
import { peelTowards } from "../../git/objects/tag.js";
import type { GitRepo } from "../../git/repository.js";
import { graphOf } from "../../git/revisions/graph.js";
import { resolveTree, tryResolveRevision } from "../../git/revisions/resolve.js";
import type { MergeEngine } from "../../merge/engine.js";
import type { MergeResult } from "../../merge/result.js";
import type { Monitor } from "../../progress.js";

/** Revisions are given as they were typed, and label the conflicts. */
interface TreeMergeRequest {
  readonly ours: ByteString;
  readonly theirs: ByteString;
  /** With a base, all three may be trees. */
  readonly mergeBase?: ByteString | undefined;
  readonly allowUnrelatedHistories?: boolean | undefined;
  readonly strategyOptions?: readonly ByteString[];
}

/** Merges without touching refs, the index or files. The result's objects are stored, though nothing refers to them. */
export async function mergeTree(repo: GitRepo, request: TreeMergeRequest, monitor?: Monitor): Promise<MergeResult> {
  const engine = mergeEngineFor(repo, request.strategyOptions ?? [], monitor);
  try {
    const result = await compute(repo, engine, request);
    await repo.objects.flush();
    return result;
  } finally {
    engine.close();
  }
}

function compute(
  repo: GitRepo,
  engine: MergeEngine,
  { mergeBase: base, ours, theirs, allowUnrelatedHistories }: TreeMergeRequest,
): Promise<MergeResult> {
  if (base !== undefined) {
    const trees = { base: resolveTree(repo, base), ours: resolveTree(repo, ours), theirs: resolveTree(repo, theirs) };
    return engine.mergeTrees(trees, { base, ours, theirs });
  }
  const commitNamed = (name: ByteString): Oid => {
    const oid = tryResolveRevision(repo, name, "commit");
    const target = oid && peelTowards(repo.objects, oid);
    if (target && target.type === "commit") return target.oid;
    throw new ReelError("unknown-revision", `${name} - not something we can merge`, { exitCode: 1 });
  };
  const commits = [commitNamed(ours), commitNamed(theirs)] as const;
  if (!allowUnrelatedHistories && graphOf(repo).mergeBases(...commits).length === 0) {
    throw new ReelError("invalid-argument", "refusing to merge unrelated histories", {
      hint: "Pass --allow-unrelated-histories to merge them from an empty base.",
    });
  }
  return engine.mergeCommits(...commits, { ours, theirs });
}
