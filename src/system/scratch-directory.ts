import { posix } from "node:path";
import {
  type DiskPath,
  listDirectory,
  makeDirectory,
  removeEmptyDirectory,
  removeFile,
  setPermissions,
} from "./disk.js";
import type { Environment } from "./environment.js";

/** Runs `action` with a private directory for the files that another program needs, then removes it. */
export function withScratchDirectory<T>({ cwd, variables }: Environment, action: (directory: DiskPath) => T): T {
  const directory = posix.resolve(cwd, variables.TMPDIR || "/tmp", `.reel-${crypto.randomUUID()}`);
  makeDirectory(directory);
  try {
    setPermissions(directory, 0o700);
    return action(directory);
  } finally {
    for (const { name } of listDirectory(directory)) removeFile(`${directory}/${name}`);
    removeEmptyDirectory(directory);
  }
}
