// Finds a file in a commit, and what it was in the commit's parents.
import { fromBuffer, splitLines } from "../../bytes.js";
import type { BlobSource } from "../../diff/renames/detect.js";
import { blobSource, pairRenames } from "../../engine/reading/diff.js";
import { ReelError } from "../../errors.js";
import { indexTree } from "../../git/index/as-tree.js";
import { parseCommitLinks } from "../../git/objects/commit.js";
import { hashObject } from "../../git/objects/hash.js";
import { type Oid, ZERO_OID } from "../../git/objects/object.js";
import type { RepoPath } from "../../git/paths.js";
import type { GitRepo } from "../../git/repository.js";
import { type CommitNode, graphOf } from "../../git/revisions/graph.js";
import { resolveCommit } from "../../git/revisions/resolve.js";
import { changesBetween, treeChanges } from "../../git/trees/changes.js";
import { findInTree, isSameKind, Mode, storedTree, type Version } from "../../git/trees/tree.js";
import { readBytes } from "../../system/disk.js";
import { WorkTree } from "../../worktree/work-tree.js";

/** One file in one commit. The work tree counts as a commit whose id is all zeros. */
export interface Origin {
  readonly commit: Oid;
  readonly path: RepoPath;
  readonly version: Version;
}

export class Origins {
  #uncommitted: { readonly node: CommitNode; readonly workTree: WorkTree; readonly data: Buffer } | undefined;
  #blobs: BlobSource | undefined;

  constructor(private readonly repo: GitRepo) {}

  inCommit(commit: Oid, path: RepoPath): Origin | undefined {
    const version = findInTree(this.repo.objects, this.#treeOf(commit), path);
    return version && !version.isDirectory && version.mode !== Mode.gitlink ? { commit, path, version } : undefined;
  }

  /** The file as it would be committed now, on top of HEAD and whatever is being merged. */
  inWorkTree(path: RepoPath): Origin {
    const { repo } = this;
    const workTree = new WorkTree(repo, repo.readIndex());
    const parents = [resolveCommit(repo, "HEAD"), ...splitLines(readBytes(`${repo.gitDir}/MERGE_HEAD`) ?? "")];
    if (workTree.index.find(path) < 0 && !parents.some((parent) => this.inCommit(parent, path))) {
      throw new ReelError("not-found", `no such path '${path}' in HEAD`);
    }
    const stats = workTree.examine(path);
    const data = stats?.isFile() || stats?.isSymbolicLink() ? workTree.contentOf(path) : undefined;
    if (!stats || !data) throw new ReelError("not-found", `'${path}' is not a file in the work tree`);
    const version = { mode: workTree.modeOf(stats, workTree.index.get(path)?.mode), oid: hashObject("blob", data) };
    this.#uncommitted = { node: { oid: ZERO_OID, parents, date: Infinity }, workTree, data };
    this.#blobs = blobSource(repo, workTree, new Set([version]));
    return { commit: ZERO_OID, path, version };
  }

  node(commit: Oid): CommitNode {
    return commit === ZERO_OID && this.#uncommitted ? this.#uncommitted.node : graphOf(this.repo).node(commit);
  }

  content({ commit, version }: Origin): Buffer {
    return commit === ZERO_OID && this.#uncommitted
      ? this.#uncommitted.data
      : this.repo.objects.readAs(version.oid, "blob");
  }

  /** The different versions that `parents` have of the file; or just one, if it has the very same content. */
  async sourcesOf(origin: Origin, parents: readonly Oid[]): Promise<Origin[]> {
    const sources: (Origin | undefined)[] = parents.map(() => undefined);
    for (const followsMoves of [false, true]) {
      for (const [at, parent] of parents.entries()) {
        if (sources[at]) continue;
        const source = followsMoves ? await this.#movedFrom(parent, origin) : this.inCommit(parent, origin.path);
        if (!source || !isSameKind(source.version.mode, origin.version.mode)) continue;
        const { oid } = source.version;
        if (oid === origin.version.oid) return [source];
        if (!sources.slice(0, at).some((earlier) => earlier?.version.oid === oid)) sources[at] = source;
      }
    }
    return sources.filter((source) => source !== undefined);
  }

  /** Only this one destination is scored, so the size of the move does not matter. */
  async #movedFrom(parent: Oid, { commit, path, version }: Origin): Promise<Origin | undefined> {
    if (this.inCommit(parent, path)) return undefined;
    const { objects } = this.repo;
    const tree = this.#treeOf(parent);
    const all =
      commit === ZERO_OID && this.#uncommitted
        ? [...changesBetween(storedTree(objects, tree), indexTree(this.#uncommitted.workTree.index))]
        : treeChanges(objects, tree, this.#treeOf(commit));
    const candidates = all
      .filter((change) => !change.after || change.path === path)
      .map((change) => (change.path === path ? { path, before: null, after: version } : change));
    this.#blobs ??= blobSource(this.repo, undefined);
    const { changes } = await pairRenames(candidates, this.#blobs, {});
    const move = changes.find((change) => change.path === path);
    return move?.source && move.before ? { commit: parent, path: move.source.path, version: move.before } : undefined;
  }

  #treeOf(commit: Oid): Oid {
    return parseCommitLinks(commit, fromBuffer(graphOf(this.repo).content(commit))).tree;
  }
}
