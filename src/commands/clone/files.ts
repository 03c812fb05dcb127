// The parts of a clone that are plain file work.
import type { ByteString } from "../../bytes.js";
import { ReelError } from "../../errors.js";
import { objectDirectories } from "../../git/objects/storage/alternates.js";
import type { GitRepo } from "../../git/repository.js";
import type { DiskPath } from "../../system/disk.js";
import * as disk from "../../system/disk.js";

/** The directory that a clone of `url` gets by default. */
export function directoryFor(url: ByteString, isBare: boolean): ByteString {
  const path = url
    .replace(/^\w+:\/\//, "")
    .replace(/^[^/]*@/, "")
    .replace(/\/*(?:\/\.git)?\/*$/, "");
  const name = path
    .replace(/^([^/]*):\d+$/, "$1")
    .replace(/^.*[/:]/s, "")
    .replace(/\.git$/, "");
  if (name === "" || name === "." || name === "..")
    throw new ReelError("invalid-argument", "no directory name can be told from that URL", {
      hint: "Give one after it.",
    });
  return isBare ? `${name}.git` : name;
}

/** Shares the object files of a repository on this machine by hard links. Returns false if that is not possible. */
export function linkObjects(from: GitRepo, to: DiskPath): boolean {
  const source = from.objects.directory;
  const names = disk.listDirectory(source).flatMap((entry) => {
    if (!/^(?:[0-9a-f]{2}|pack)$/.test(entry.name)) return [];
    const files = disk
      .listDirectory(`${source}/${entry.name}`)
      .filter(({ name }) => /^(?:[0-9a-f]{38}|pack-.*\.(?:pack|idx))$/.test(name));
    return files.map((file) => ({ name: `${entry.name}/${file.name}`, isPlain: entry.isDirectory() && file.isFile() }));
  });
  // A link in there could lead anywhere, and borrowed objects are better copied than borrowed again.
  if (names.some(({ isPlain }) => !isPlain) || objectDirectories(source, []).length > 1) return false;
  try {
    for (const directory of new Set(names.map(({ name }) => name.slice(0, name.indexOf("/")))))
      disk.makeDirectory(`${to}/${directory}`);
    for (const { name } of names) disk.hardLink(`${source}/${name}`, `${to}/${name}`);
    return true;
  } catch (error) {
    if (!disk.failedWith(error, "EXDEV", "EPERM", "ENOTSUP", "ENOENT")) throw error;
    for (const { name } of names) disk.removeFile(`${to}/${name}`);
    return false;
  }
}
