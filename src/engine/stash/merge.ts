import type { Oid } from "../../git/objects/object.js";
import type { GitRepo } from "../../git/repository.js";
import type { MergeInputs } from "../../history/log/events.js";
import type { MergeResult } from "../../merge/result.js";

/** The merge of the changes from `base` to `stashed` into `current`, under Git's labels. */
export function stashMerge(base: Oid, current: Oid, stashed: Oid, options: readonly string[] = []): MergeInputs {
  const ours = base === current ? "Version stash was based on" : "Updated upstream";
  const labels = { base: "Stash base", ours, theirs: ["Stashed changes"] };
  return { base, ours: current, theirs: [stashed], labels, strategy: null, options };
}

/** The merge engine is loaded only here: most stash commands have no use for it. */
export async function computeMerge(repo: GitRepo, inputs: MergeInputs): Promise<MergeResult> {
  const { Merger } = await import("../three-way/merger.js");
  const merger = new Merger(repo);
  try {
    return await merger.merge(inputs);
  } finally {
    await merger.close();
  }
}
