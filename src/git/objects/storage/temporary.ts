import { type DiskPath, failedWith, makeDirectory, OpenFile } from "../../../system/disk.js";

const READ_ONLY = 0o444;

/** Creates a future object, pack or index, under a name that `git gc` clears away if a crash leaves it. */
export function createTemporary(directory: DiskPath, kind: "obj" | "pack" | "idx"): OpenFile {
  makeDirectory(directory);
  for (;;) {
    try {
      return OpenFile.forWriting(`${directory}/tmp_${kind}_${Math.random().toString(36).slice(2)}`, "wx+", READ_ONLY);
    } catch (error) {
      if (!failedWith(error, "EEXIST")) throw error;
    }
  }
}
