// The files in which Git keeps an unfinished merge, pick, rebase or bisection, and the list of stashes.
import { type ByteString, fromBuffer, toBuffer } from "../../bytes.js";
import { isSafePath } from "../../git/paths.js";
import type { GitRepo } from "../../git/repository.js";
import { type DiskPath, listDirectory, readBytes } from "../../system/disk.js";

export const STASH_REF = "refs/stash";
/** The stash list is a reflog in form, but entries leave it, and undo must bring them back. */
export const STASH_LIST = "logs/refs/stash";

/**
 * The conflicts whose resolution git's rerere is waiting for. If the list outlives them, git takes whatever the files
 * hold next for the resolution, and applies it to later merges.
 */
const RERERE_LIST = "MERGE_RR";

/** What a commit, reset or checkout clears. */
export const MERGE_FILES = [
  "MERGE_HEAD",
  "MERGE_MSG",
  "MERGE_MODE",
  "SQUASH_MSG",
  "AUTO_MERGE",
  "CHERRY_PICK_HEAD",
  "REVERT_HEAD",
  RERERE_LIST,
] as const;

const FILES: readonly string[] = [...MERGE_FILES, "MERGE_AUTOSTASH", "REBASE_HEAD", STASH_LIST];
export const STATE_DIRECTORIES: readonly string[] = ["rebase-merge", "rebase-apply", "sequencer"];

export function isStateFileName(name: ByteString): boolean {
  if (FILES.includes(name) || /^BISECT_[A-Z_]+$/.test(name)) return true;
  return STATE_DIRECTORIES.some((directory) => name.startsWith(`${directory}/`)) && isSafePath(name);
}

export function stateFilePath({ gitDir, commonDir }: GitRepo, name: ByteString): DiskPath {
  return `${name === STASH_LIST ? commonDir : gitDir}/${name}`;
}

/** Git keeps patches among these files. They are file content, so the log names their blobs instead of holding them. */
const PATCH_FILE = /^rebase-(?:merge|apply)\/(?:patch|\d+$|rebased-patches$)/;

/** The file's value in a state. */
export function readStateFile(repo: GitRepo, name: ByteString): ByteString | undefined {
  const content = readBytes(stateFilePath(repo, name));
  // With rerere on, every commit by git leaves an empty list, which means the same as none.
  if (name === RERERE_LIST && content === "") return undefined;
  return content !== undefined && PATCH_FILE.test(name) ? repo.objects.write("blob", toBuffer(content)) : content;
}

/** What the file holds on disk, given its value in a state. */
export function stateFileContent({ objects }: GitRepo, name: ByteString, value: ByteString): ByteString {
  return PATCH_FILE.test(name) ? fromBuffer(objects.readAs(value, "blob")) : value;
}

export function readStateFiles(repo: GitRepo): Map<ByteString, ByteString> {
  const namesIn = (prefix: ByteString): ByteString[] =>
    listDirectory(`${repo.gitDir}/${prefix}`).flatMap((entry) => {
      const name = prefix + entry.name;
      if (!entry.isDirectory()) return isStateFileName(name) && !name.endsWith(".lock") ? [name] : [];
      return prefix !== "" || STATE_DIRECTORIES.includes(name) ? namesIn(`${name}/`) : [];
    });
  const files = new Map<ByteString, ByteString>();
  for (const name of [...namesIn(""), STASH_LIST]) {
    const content = readStateFile(repo, name);
    if (content !== undefined) files.set(name, content);
  }
  return files;
}
