// Where the keep list is; keep-list.ts says how it works. Commands that only read load no more than this.

import type { GitRepo } from "../../git/repository.js";
import { type DiskPath, stat } from "../../system/disk.js";

export const KEEP_LIST = "reel-keep";

export function keepListPath({ commonDir }: GitRepo): DiskPath {
  return `${commonDir}/logs/${KEEP_LIST}`;
}

/** Whether `git reflog expire` has emptied the list. It takes all the entries or none, and leaves the file. */
export function wasPurged(repo: GitRepo): boolean {
  return stat(keepListPath(repo))?.size === 0;
}
