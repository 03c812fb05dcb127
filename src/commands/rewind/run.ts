import type { ByteString } from "../../bytes.js";
import { reversalOf } from "../../engine/api/convert.js";
import type { TravelOptions } from "../../engine/api/options.js";
import type { Reversal } from "../../engine/api/results.js";
import type { Scope } from "../../engine/api/scope.js";
import { findPosition } from "../../engine/operations/find.js";
import { endJump, isOwn, type Reversed, spanOf } from "../../engine/operations/undo.js";
import { ReelError } from "../../errors.js";
import type { RepoPath } from "../../git/paths.js";
import type { GitRepo } from "../../git/repository.js";
import { filesToReturnTo } from "../../history/files/snapshot.js";
import { withoutExpired } from "../../history/keep/expiry.js";
import { formatPosition } from "../../history/log/records.js";
import { conflictFilesAt } from "../../history/reverse/conflict-files.js";
import { reverse } from "../../history/reverse/reversal.js";
import { type Invocation, transact } from "../../history/transact.js";
import type { Transaction } from "../../history/transaction.js";
import type { FileContent } from "../../worktree/write/file-plan.js";

/** Goes to the state just after an operation or step, such as `12` or `12.3`, or to the last one before a time. */
export async function rewind(
  { repo, invocation }: Scope,
  to: number | ByteString | Date,
  _options: TravelOptions,
): Promise<Reversal> {
  if (!(to instanceof Date)) return reversalOf(await rewindTo(repo, invocation, `${to}`));
  if (Number.isNaN(to.getTime())) throw new ReelError("invalid-argument", "the date is not valid");
  const { filesBefore } = await import("../../engine/operations/versions.js");
  const { withVersions } = await import("../../history/versions/versions.js");
  return withVersions(repo, async (versions) =>
    reversalOf(await rewindTo(repo, invocation, to, await filesBefore(versions, to))),
  );
}

/** `filesAt` may know better than the log what the files held then. */
function rewindTo(
  repo: GitRepo,
  invocation: Invocation,
  target: ByteString | Date,
  filesAt?: (tx: Transaction) => ReadonlyMap<RepoPath, FileContent | null> | undefined,
): Promise<Reversed> {
  return transact(repo, invocation, async (tx) => {
    const { history } = tx;
    const { operation, position, isStep } = await findPosition(history, target);
    const name = isStep ? formatPosition(position) : String(operation.id);
    const span = await spanOf(history, position, history.tip);
    const [step] = withoutExpired(repo, operation.steps.slice(position.step - 1, position.step));
    const seen = isOwn(history, operation) ? step?.events.find((event) => event.type === "FilesSeen") : undefined;
    const files =
      filesAt?.(tx) ??
      (seen ? filesToReturnTo(tx.workTree, seen) : await conflictFilesAt(history, position, span.before, span.steps));
    const restored = reverse(tx, { ...span, files }, `reel rewind: to ${name}`);
    endJump(tx, `rewind to ${name}`);
    return { operation, step: isStep ? operation.steps[position.step - 1] : undefined, restored };
  });
}
