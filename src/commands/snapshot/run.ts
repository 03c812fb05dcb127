import type { ByteString } from "../../bytes.js";
import type { Snapshot } from "../../engine/api/results.js";
import type { Scope } from "../../engine/api/scope.js";
import { filesSeen, takeSnapshot } from "../../history/files/snapshot.js";
import { transact } from "../../history/transact.js";
import { WorkTree } from "../../worktree/work-tree.js";

/** Records the edited and untracked files, so that a rewind to this operation brings them back. */
export function snapshot({ repo, invocation }: Scope, label: ByteString = "snapshot"): Promise<Snapshot> {
  return transact(repo, invocation, (tx) => {
    const taken = takeSnapshot(new WorkTree(repo, tx.index), tx.state.index.tree, { monitor: invocation.monitor });
    tx.note(filesSeen(repo.objects, taken));
    tx.endStep(label);
    return { operation: tx.history.tip.operation + 1, fileCount: taken.files.size };
  });
}
