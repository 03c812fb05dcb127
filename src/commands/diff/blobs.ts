// Compares one blob with another, or with a file, whatever their names.
import type { ByteString } from "../../bytes.js";
import { blobSource, type Diff } from "../../engine/reading/diff.js";
import { ReelError } from "../../errors.js";
import { peel } from "../../git/objects/tag.js";
import type { RepoPath } from "../../git/paths.js";
import type { GitRepo } from "../../git/repository.js";
import { resolveEntry } from "../../git/revisions/resolve.js";
import { isSameVersion, Mode, type Version } from "../../git/trees/tree.js";
import { WorkTree } from "../../worktree/work-tree.js";

interface NamedVersion extends Version {
  readonly path: RepoPath;
}

interface BlobOptions {
  readonly reverse: boolean;
  /** Nothing differs unless both names start with this. */
  readonly prefix: ByteString | undefined;
}

/** A blob that is not named by its path goes by what was typed. */
function blobNamed(repo: GitRepo, name: ByteString, usualMode: number = Mode.file): NamedVersion {
  const { oid, path = name, mode = usualMode } = resolveEntry(repo, name);
  return { path, mode, oid: peel(repo.objects, oid, "blob") };
}

function between(
  old: NamedVersion,
  now: NamedVersion,
  { reverse, prefix = "" }: BlobOptions,
): Omit<Diff, "blobs" | "unstored"> {
  const [before, after] = reverse ? [now, old] : [old, now];
  const change = { path: after.path, before, after, ...(before.path !== after.path && { oldPath: before.path }) };
  const differs = !isSameVersion(before, after) && before.path.startsWith(prefix) && after.path.startsWith(prefix);
  return { changes: differs ? [change] : [], unmerged: [], neededLimit: undefined };
}

export function diffBlobs(repo: GitRepo, from: ByteString, to: ByteString, options: BlobOptions): Diff {
  const found = between(blobNamed(repo, from), blobNamed(repo, to), options);
  return { ...found, unstored: new Set(), blobs: blobSource(repo, undefined) };
}

export function diffBlobWithFile(repo: GitRepo, from: ByteString, path: RepoPath, options: BlobOptions): Diff {
  const workTree = new WorkTree(repo, repo.readIndex());
  const file = workTree.read(path);
  if (!file || file.mode === Mode.gitlink) throw new ReelError("not-found", `'${path}': not a regular file or symlink`);
  const blob = blobNamed(repo, from, file.mode);
  const now = { path, mode: file.mode, oid: file.oid };
  const unstored = new Set([now]);
  const found = between(blob.path === from ? { ...blob, path } : blob, now, options);
  return { ...found, unstored, blobs: blobSource(repo, workTree, unstored) };
}
