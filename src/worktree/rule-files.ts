import { posix } from "node:path";
import type { ByteString } from "../bytes.js";
import { userFilePath } from "../git/config/load.js";
import { type DiskPath, failedWith, readBytes } from "../git/disk.js";
import type { Repository } from "../git/repository.js";

/** An ignore or attributes file. As in Git, one that may not be read draws a warning and counts as empty. */
export function readRuleFile(repo: Repository, path: DiskPath): ByteString {
  try {
    return readBytes(path) ?? "";
  } catch (error) {
    if (!failedWith(error, "EACCES")) throw error;
    repo.environment.warn(`unable to access '${path}': Permission denied`);
    return "";
  }
}

/** The user's own rules for every repository: the file that `setting` names, or else the usual one. */
export function readUserRules(repo: Repository, setting: string, usualName: string): ByteString {
  const path = repo.config.getPath(setting) ?? userFilePath(repo.environment, usualName);
  return path ? readRuleFile(repo, posix.resolve(repo.workTree ?? repo.environment.cwd, path)) : "";
}
