import { ReelError } from "../errors.js";
import { LockSet } from "../git/locks.js";
import type { GitRepo } from "../git/repository.js";
import { exists } from "../system/disk.js";
import { wasPurged } from "./keep/location.js";

/** Lets a command that only reads see a whole step. It also tells of a purge. Otherwise it costs two looks at the disk. */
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
