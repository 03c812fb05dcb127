// Changes that the user takes in part. They are offered without the lock, and then made in one transaction.
import { type ByteString, compareBytes } from "../../bytes.js";
import { contentOf } from "../../diff/line-counts.js";
import type { Selection } from "../../diff/patch/choices.js";
import { applySelections, type Patched } from "../../diff/patch/versions.js";
import type { BlobSource } from "../../diff/renames/detect.js";
import { ReelError } from "../../errors.js";
import { findClashes } from "../../git/index/clashes.js";
import { EntryFlag } from "../../git/index/entry.js";
import type { Index } from "../../git/index/index.js";
import { hashObject } from "../../git/objects/hash.js";
import type { Oid } from "../../git/objects/object.js";
import type { RepoPath } from "../../git/paths.js";
import type { GitRepo } from "../../git/repository.js";
import type { PathChange, PathFilter } from "../../git/trees/changes.js";
import { isSameVersion, Mode, type Version } from "../../git/trees/tree.js";
import { type Invocation, transact } from "../../history/transact.js";
import type { Transaction } from "../../history/transaction.js";
import { WorkTree } from "../../worktree/work-tree.js";
import { type Diff, type DiffSides, diff, reversed } from "../reading/diff.js";
import { entriesFor, type Versions } from "./checkout-tree.js";
import { pathspecOf } from "./select.js";

export type Place = "index" | "files";

export interface PartialRequest {
  readonly paths: readonly ByteString[];
  /** What the index or the files are compared with. Without it, they are compared with each other. */
  readonly tree: Oid | undefined;
  /** What is to change. */
  readonly places: readonly Place[];
  /** "forward" applies the diff. "back" takes it out. "swapped" does so too, but shows it the other way round. */
  readonly direction: "forward" | "back" | "swapped";
}

function changedMeanwhile(path: RepoPath, place: Place): ReelError {
  const what = place === "index" ? `the index entry of '${path}'` : `'${path}'`;
  return new ReelError("overlap", `${what} changed while the hunks were being chosen`, {
    hint: "Nothing was changed. Run the command again.",
    paths: [path],
    exitCode: 1,
  });
}

function inTheWay(path: RepoPath): ReelError {
  return new ReelError("local-changes", `'${path}' is in the way of a file that was chosen`, {
    hint: "Nothing was changed. Move or remove it first.",
    paths: [path],
    exitCode: 1,
  });
}

export class PartialChange {
  /** In path order. */
  readonly changes: readonly PathChange[];
  /** Paths in conflict, which cannot be taken in part. */
  readonly unmerged: readonly RepoPath[];
  readonly blobs: BlobSource;
  readonly #index: Index;
  /** The files as they were compared. Empty where the files play no part. */
  readonly #files: Versions = new Map();
  readonly #results = { index: new Map<RepoPath, Patched | null>(), files: new Map<RepoPath, Patched | null>() };

  static async find(repo: GitRepo, request: PartialRequest): Promise<PartialChange> {
    repo.requireWorkTree();
    const { tree, places, direction } = request;
    const sides: DiffSides =
      tree === undefined
        ? { from: "index", to: "files" }
        : { from: tree, to: places.includes("files") ? "files" : "index" };
    // Read before the comparison, so that whatever changes during it is noticed at the end.
    const workTree = new WorkTree(repo, repo.readIndex());
    const filter = pathspecOf(repo, request.paths);
    const found = await diff(repo, sides, { filter });
    const changes = withIntendedAdditions(workTree, found.changes, sides, filter);
    return new PartialChange(workTree, request.places, direction, sides, { ...found, changes }, filter);
  }

  private constructor(
    private readonly workTree: WorkTree,
    readonly places: readonly Place[],
    private readonly direction: PartialRequest["direction"],
    sides: DiffSides,
    found: Diff,
    filter: PathFilter,
  ) {
    this.#index = workTree.index;
    this.blobs = found.blobs;
    this.unmerged = this.#index.unmergedPaths().filter((path) => filter.matches(path));
    const unmerged = new Set(this.unmerged);
    const changes = found.changes.filter(({ path }) => !unmerged.has(path));
    for (const { path, after } of sides.to === "files" ? changes : [])
      this.#files.set(path, after && found.unstored.has(after) ? after : (workTree.versionAt(path) ?? null));
    this.changes = direction === "swapped" ? changes.map(reversed) : changes;
  }

  /** Whether the parts of one path's change can be applied in a place. */
  applies(selections: readonly Selection[], place: Place): boolean {
    return this.#resultOf(selections, place) !== undefined;
  }

  /** Notes what is to happen in a place where the selections apply. */
  take(selections: readonly Selection[], place: Place): void {
    const [path, result] = [selections[0]?.change.path, this.#resultOf(selections, place)];
    if (path !== undefined && result !== undefined) this.#results[place].set(path, result);
  }

  #resultOf(selections: readonly Selection[], place: Place): Patched | null | undefined {
    const change = selections[0]?.change;
    if (!change) return undefined;
    const { path } = change;
    const isReverse = this.direction === "back";
    const entry = this.#index.get(path);
    const fillsIntention = !(isReverse ? change.after : change.before) && entry && entry.flags & EntryFlag.intentToAdd;
    const start = place === "files" ? this.#files.get(path) : fillsIntention ? null : entry;
    return applySelections(start ?? null, selections, isReverse, (version) => this.#read(path, version, place));
  }

  #read(path: RepoPath, version: Patched | null, place: Place): Buffer {
    const isOnDisk = place === "files" && version && version.mode !== Mode.gitlink;
    const data = version?.data ?? (isOnDisk ? this.workTree.contentOf(path) : contentOf(this.blobs, path, version));
    if (!data || (isOnDisk && hashObject("blob", data) !== version.oid)) throw changedMeanwhile(path, place);
    return data;
  }

  /** Makes all that was taken, or nothing. `before` may add to the same step. */
  async make(invocation: Invocation, before?: (tx: Transaction) => void): Promise<void> {
    if (this.#results.index.size + this.#results.files.size === 0) return;
    await transact(this.workTree.repo, invocation, (tx) => {
      for (const path of new Set([...this.#results.index.keys(), ...this.#results.files.keys()]))
        this.#requireUnchanged(tx, path);
      before?.(tx);
      const edits = entriesFor(tx.index, this.#store(tx, "index"));
      const [clash] = findClashes(tx.index, edits);
      if (clash !== undefined) throw inTheWay(clash);
      tx.editIndex(edits);
      const files = this.#store(tx, "files");
      const obstacle = tx.writeFiles(files).find(({ path }) => !files.has(path));
      if (obstacle) throw inTheWay(obstacle.path);
    });
  }

  #requireUnchanged(tx: Transaction, path: RepoPath): void {
    const describe = (index: Index): string =>
      index
        .stagesOf(path)
        .map(({ stage, mode, oid, flags }) => [stage, mode, oid, flags])
        .join();
    if (describe(tx.index) !== describe(this.#index)) throw changedMeanwhile(path, "index");
    if (!this.#files.has(path)) return;
    // Note how the files stand before this check, so that an edit made after it is noticed and not overwritten.
    if (this.#results.files.has(path)) tx.files.examine(path);
    if (!isSameVersion(tx.workTree.versionAt(path), this.#files.get(path))) throw changedMeanwhile(path, "files");
  }

  #store({ repo }: Transaction, place: Place): Versions {
    const versions: Versions = new Map();
    for (const [path, result] of this.#results[place]) {
      if (result?.data) repo.objects.write("blob", result.data);
      versions.set(path, result && { mode: result.mode, oid: result.oid });
    }
    return versions;
  }
}

/** A diff leaves intended additions out of the index. Here they count as empty files, so that they can be withdrawn. */
function withIntendedAdditions(
  workTree: WorkTree,
  found: readonly PathChange[],
  sides: DiffSides,
  filter: PathFilter,
): PathChange[] {
  const changes = new Map(found.map((change) => [change.path, change]));
  for (const entry of workTree.index.specialEntries()) {
    const { path, flags } = entry;
    if (!(flags & EntryFlag.intentToAdd) || !filter.matches(path)) continue;
    const empty: Version = { mode: entry.mode, oid: entry.oid };
    if (sides.to === "index") changes.set(path, { path, before: changes.get(path)?.before ?? null, after: empty });
    else if (sides.from === "index" && !changes.has(path)) changes.set(path, { path, before: empty, after: null });
  }
  return [...changes.values()].sort((a, b) => compareBytes(a.path, b.path));
}
