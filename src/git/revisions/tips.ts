import type { ByteString } from "../../bytes.js";
import { listDirectory } from "../../system/disk.js";
import type { Oid } from "../objects/object.js";
import { peelTowards } from "../objects/tag.js";
import { OWN_REFS } from "../refs/names.js";
import { symbolicTarget } from "../refs/store.js";
import type { GitRepo } from "../repository.js";

/** The commit that each ref below `prefix` leads to, in name order. Refs to other objects are left out. */
export function commitsByRef(repo: GitRepo, prefix: ByteString): Map<ByteString, Oid> {
  const skip = (name: ByteString): void => repo.environment.warn(`ignoring broken ref ${name}`);
  const commits = new Map<ByteString, Oid>();
  for (const [name, value] of repo.refs.list(prefix, skip)) {
    const oid = symbolicTarget(value) === undefined ? value : repo.refs.resolve(name);
    if (oid === undefined || name.startsWith(OWN_REFS)) continue;
    const target = repo.objects.has(oid) ? peelTowards(repo.objects, oid) : undefined;
    if (!target) skip(name);
    else if (target.type === "commit") commits.set(name, target.oid);
  }
  return commits;
}

/** What `--all` means: every ref, and the HEAD of every worktree. */
export function allTips(repo: GitRepo): Oid[] {
  const linked = listDirectory(`${repo.commonDir}/worktrees`).map(({ name }) => `worktrees/${name}/HEAD`);
  const heads = ["HEAD", "main-worktree/HEAD", ...linked].flatMap((name) => repo.refs.resolve(name) ?? []);
  return [...commitsByRef(repo, "refs/").values(), ...heads];
}
