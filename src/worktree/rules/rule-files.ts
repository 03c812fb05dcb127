import { posix } from "node:path";
import type { ByteString } from "../../bytes.js";
import { userFilePath } from "../../git/config/load.js";
import type { GitRepo } from "../../git/repository.js";
import { placeOfNul } from "../../git/text/text-file.js";
import { type DiskPath, failedWith, readBytes } from "../../system/disk.js";

/** An ignore or attributes file. As in Git, one that may not be read draws a warning and counts as empty, unless `isVital`. */
export function readRuleFile(repo: GitRepo, path: DiskPath, isVital = false): ByteString {
  try {
    return withoutNuls(repo, readBytes(path) ?? "", path);
  } catch (error) {
    if (isVital || !failedWith(error, "EACCES")) throw error;
    repo.environment.warn(`unable to access '${path}': Permission denied`);
    return "";
  }
}

/** Git ends a line at a NUL, which silently ruins rules in UTF-16, as PowerShell's `>` writes them. So reel warns. */
export function withoutNuls(repo: GitRepo, text: ByteString, file: ByteString): ByteString {
  const place = placeOfNul(text, file);
  if (place === undefined) return text;
  repo.environment.warn(`${place}: the rules here look like UTF-16 and will not work; save the file as UTF-8`);
  return text.replace(/\0[^\n]*/g, "");
}

/** The user's own rules for every repository: the file that `setting` names, or else the usual one. */
export function readUserRules(repo: GitRepo, setting: string, usualName: string): ByteString {
  const path = repo.config.getPath(setting) ?? userFilePath(repo.environment, usualName);
  return path ? readRuleFile(repo, posix.resolve(repo.workTree ?? repo.environment.cwd, path)) : "";
}
