import { ReelError } from "../errors.js";
import { type DiskPath, failedWith, OpenFile } from "../git/disk.js";
import { encodeStat } from "../git/index/entry.js";
import type { RepoPath } from "../git/paths.js";
import { Mode } from "../git/trees/tree.js";

export function editedMeanwhile(path: RepoPath): ReelError {
  return new ReelError("local-changes", `'${path}' was changed by another program just now, and is left as it is`);
}

/** Fails if anything stands at the path, so it never writes through a link. Returns the stat data for the index. */
export function createFile(root: DiskPath, path: RepoPath, mode: number, fill: (file: OpenFile) => void): Buffer {
  try {
    return OpenFile.forWriting(`${root}/${path}`, "wx", mode === Mode.executable ? 0o777 : 0o666).use((file) => {
      fill(file);
      return encodeStat(file.stat());
    });
  } catch (error) {
    throw failedWith(error, "EEXIST") ? editedMeanwhile(path) : error;
  }
}
