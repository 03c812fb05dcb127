import { ReelError } from "../errors.js";
import { LockSet } from "../git/locks.js";
import type { Repository } from "../git/repository.js";

/** Lets a command that only reads see a whole step. It costs one look at the disk, unless a step is under way or was cut off. */
export async function finishInterruptedStep(repo: Repository): Promise<void> {
  if (!new LockSet(repo.commonDir).isInUse) return;
  const { withHistory } = await import("./history.js");
  try {
    await withHistory(repo, () => {}, { catchUp: false });
  } catch (error) {
    if (!(error instanceof ReelError)) throw error;
    repo.environment.warn(`an interrupted step could not be finished: ${error.rawMessage}`);
  }
}
