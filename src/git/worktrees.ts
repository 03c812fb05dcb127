import { posix } from "node:path";
import { type ByteString, trimEnd } from "../bytes.js";
import { type DiskPath, listDirectory, readBytes } from "../system/disk.js";
import type { GitRepo } from "./repository.js";

/** Each work tree of this repository, by its Git directory. */
export function worktreePlaces({ commonDir, config }: GitRepo): Map<DiskPath, DiskPath> {
  const places = new Map<DiskPath, DiskPath>();
  if (!config.getBoolean("core.bare")) places.set(commonDir, posix.dirname(commonDir));
  for (const { name } of listDirectory(`${commonDir}/worktrees`)) {
    const directory = `${commonDir}/worktrees/${name}`;
    const link = readBytes(`${directory}/gitdir`);
    if (link) places.set(directory, posix.dirname(posix.resolve(directory, trimEnd(link))));
  }
  return places;
}

/** The branches that other work trees of this repository have checked out or are rebasing, each with its place. */
export function branchesInUseElsewhere(repo: GitRepo): Map<ByteString, DiskPath> {
  const places = worktreePlaces(repo);
  places.delete(repo.gitDir);
  const branches = new Map<ByteString, DiskPath>();
  for (const [directory, place] of places) {
    for (const file of ["HEAD", "rebase-merge/head-name", "rebase-apply/head-name"]) {
      const name = trimEnd(readBytes(`${directory}/${file}`) ?? "").replace(/^ref: /, "");
      if (name.startsWith("refs/heads/")) branches.set(name, place);
    }
  }
  return branches;
}
