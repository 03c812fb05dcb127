// Finds repositories as they appear below a directory. A clone never calls the hook, so nothing else would tell of it.

import { pause } from "../git/locks.js";
import { baseName, parentOf } from "../git/paths.js";
import { type DiskPath, exists, readBytes } from "../system/disk.js";
import { TreeWatch } from "./tree-watch.js";

/** Each directory costs a watch. A repository that lies deeper is found at its first git command. */
const MAX_DEPTH = 4;
const LONGEST_CLONE_MS = 3600_000;

export function watchForRepositories(directory: DiskPath, onFound: (root: DiskPath) => void): TreeWatch {
  const awaited = new Set<DiskPath>();
  const report = async (root: DiskPath): Promise<void> => {
    awaited.add(root);
    // A clone writes its index last. A repository that was only initialised has none, nor a remote.
    const isMade = (waited: number): boolean =>
      exists(`${root}/.git/index`) || (waited > 1000 && !readBytes(`${root}/.git/config`)?.includes("[remote "));
    for (const start = Date.now(); Date.now() - start < LONGEST_CLONE_MS && !isMade(Date.now() - start); )
      await pause(Math.min(50 + (Date.now() - start) / 10, 2000));
    onFound(root);
  };
  const tree: TreeWatch = new TreeWatch(directory, {
    skips(path) {
      const root = `${directory}/${path}`;
      const isRepository = exists(`${root}/.git`);
      // One that cannot be read is no more than not found.
      if (isRepository && !awaited.has(root))
        void report(root)
          .catch(() => {})
          .finally(() => awaited.delete(root));
      return isRepository || baseName(path).startsWith(".") || path.split("/").length >= MAX_DEPTH;
    },
    onChange(path) {
      if (baseName(path) === ".git" && path !== ".git") tree.examine(parentOf(path));
    },
  });
  return tree;
}
