// What a commit will hold: the index as it is, with all tracked files, or with only some paths.

import type { ByteString } from "../../bytes.js";
import { ReelError } from "../../errors.js";
import { writeIndexTree } from "../../git/index/as-tree.js";
import { displacing } from "../../git/index/clashes.js";
import type { IndexEntry } from "../../git/index/entry.js";
import type { Index } from "../../git/index/index.js";
import { readIndexFile } from "../../git/index/read.js";
import { serializeIndex } from "../../git/index/write.js";
import type { Oid } from "../../git/objects/object.js";
import type { RepoPath } from "../../git/paths.js";
import type { GitRepo } from "../../git/repository.js";
import { treeFiles } from "../../git/trees/changes.js";
import { advanceIndex, indexEditsBetween, indexStateOf } from "../../history/state/index-state.js";
import type { Monitor } from "../../progress.js";
import { removeFile, writeFile } from "../../system/disk.js";
import { scanWorkTree } from "../../worktree/scan.js";
import { WorkTree } from "../../worktree/work-tree.js";
import type { CommitOptions } from "../api/options.js";
import { pathspecOf, trackedPaths, unmatchedItems } from "../checkout/select.js";
import { stageFiles } from "../checkout/staging.js";

export class CommitContents {
  /** The index that the commit is made from. */
  index: Index;
  /** What the real index gains when the commit is made. */
  readonly edits: Map<RepoPath, IndexEntry[]>;
  readonly isPartial: boolean;
  readonly #isRealIndex: boolean;

  constructor(
    private readonly repo: GitRepo,
    headTree: Oid,
    { all, paths = [], include, only }: CommitOptions,
    monitor: Monitor | undefined,
  ) {
    const { objects } = repo;
    const real = readIndexFile(repo.indexPath, repo, { verify: true });
    const pathspec = pathspecOf(repo, paths);
    this.isPartial = Boolean(only) || (!include && paths.length > 0);
    this.#isRealIndex = !all && !include && !this.isPartial;

    let wanted: RepoPath[] = [];
    if (all) wanted = scanWorkTree(new WorkTree(repo, real)).changed.map(({ entry }) => entry.path);
    else if (paths.length > 0) {
      const committed = this.isPartial ? treeFiles(objects, headTree, pathspec).keys() : [];
      wanted = [...new Set([...trackedPaths(real, pathspec), ...committed])];
      const [unknown] = unmatchedItems(pathspec, wanted);
      if (unknown)
        throw new ReelError("no-match", `pathspec '${unknown.original}' did not match any file(s) known to git`, {
          exitCode: 1,
        });
    }
    this.edits = wanted.length > 0 ? stageFiles(new WorkTree(repo, real), wanted, monitor) : new Map();
    const start = this.isPartial
      ? advanceIndex(objects, real, indexStateOf(objects, real), { tree: headTree, special: [] })
      : real;
    this.index = start.edit(displacing(start, new Map(this.edits)));
  }

  get tree(): Oid {
    return writeIndexTree(this.repo.objects, this.index);
  }

  /** Runs hooks with GIT_INDEX_FILE naming this index, and takes over what they stage. */
  async showToHooks(run: (variables: Record<string, ByteString>) => Promise<void>): Promise<void> {
    const { repo } = this;
    if (this.#isRealIndex) {
      await run({ GIT_INDEX_FILE: repo.indexPath });
      this.index = readIndexFile(repo.indexPath, repo, { verify: true });
      return;
    }
    const before = indexStateOf(repo.objects, this.index);
    await repo.objects.flush();
    const path = `${repo.gitDir}/next-index-${process.pid}`;
    writeFile(path, serializeIndex(this.index, repo));
    try {
      await run({ GIT_INDEX_FILE: path });
      this.index = readIndexFile(path, repo, { verify: true });
    } finally {
      removeFile(path);
    }
    if (this.isPartial) return;
    for (const [changed, entries] of indexEditsBetween(repo.objects, before, indexStateOf(repo.objects, this.index))) {
      this.edits.set(changed, entries);
    }
  }
}
