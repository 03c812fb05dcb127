import { ReelError } from "../errors.js";
import { LockSet } from "../git/locks.js";
import type { GitRepo } from "../git/repository.js";
import { exists } from "../system/disk.js";
import { wasPurged } from "./keep/location.js";

/**
 * For commands that only read: finishes a step that a crash left half written, and records it if git has emptied the
 * keep list. With neither to do, it takes no lock and only checks two files.
 */
export async function finishInterruptedStep(repo: GitRepo): Promise<void> {
  const isPurged = wasPurged(repo) && exists(`${repo.commonDir}/reel`);
  if (!isPurged && !new LockSet(repo.commonDir).isInUse) return;
  const { withHistory } = await import("./history.js");
  try {
    await withHistory(repo, () => {}, { catchUp: isPurged });
  } catch (error) {
    if (!(error instanceof ReelError)) throw error;
    repo.environment.warn(
      `${isPurged ? "a purge by git could not be recorded" : "an interrupted step could not be finished"}: ${error.rawMessage}`,
    );
  }
}
