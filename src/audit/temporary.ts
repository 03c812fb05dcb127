import { randomUUID } from "node:crypto";
import { type DiskPath, makeDirectory, removeTree } from "../system/disk.js";

/** Runs `action` with a new directory inside `parent`, then removes whatever is left of it. */
export async function withTemporaryDirectory<T>(
  parent: DiskPath,
  action: (directory: DiskPath) => Promise<T>,
): Promise<T> {
  const directory = `${parent}/.reel-${randomUUID()}`;
  makeDirectory(directory);
  try {
    return await action(directory);
  } finally {
    removeTree(directory);
  }
}
