// Brings the index and the files from one tree to another, touching only what differs.
import type { ByteString } from "../../bytes.js";
import { ReelError } from "../../errors.js";
import { stagedChanges } from "../../git/index/as-tree.js";
import { findClashes } from "../../git/index/clashes.js";
import { EntryFlag, type IndexEntry, indexEntry } from "../../git/index/entry.js";
import type { Index } from "../../git/index/index.js";
import { EMPTY_TREE, type Oid } from "../../git/objects/object.js";
import { ancestorsOf, parentOf, type RepoPath } from "../../git/paths.js";
import { EVERY_PATH, type PathFilter, treeChanges } from "../../git/trees/changes.js";
import { isSameVersion, Mode, type Version } from "../../git/trees/tree.js";
import { MERGE_FILES } from "../../history/state/state-files.js";
import type { Transaction } from "../../history/transaction.js";
import { everythingInside } from "../../worktree/directory.js";
import { scanWorkTree } from "../../worktree/scan.js";
import { areAliases } from "../../worktree/spelling.js";
import type { WorkTree } from "../../worktree/work-tree.js";

export type Versions = Map<RepoPath, Version | null>;

/** Index edits that give paths these versions. A path stays out of the work tree's comparisons if it was. */
export function entriesFor(index: Index, versions: Versions): Map<RepoPath, IndexEntry[]> {
  const skipped = new Set(
    index.specialEntries().flatMap(({ path, flags }) => (flags & EntryFlag.skipWorktree ? [path] : [])),
  );
  const edits = new Map<RepoPath, IndexEntry[]>();
  for (const [path, version] of versions) {
    const entry = version && indexEntry(path, version);
    edits.set(path, entry ? [skipped.has(path) ? { ...entry, flags: EntryFlag.skipWorktree } : entry] : []);
  }
  return edits;
}

/** What `tree` holds at each path where the index holds something else, conflicts and intended additions included. */
export function differencesFromIndex(tx: Transaction, tree: Oid, filter: PathFilter = EVERY_PATH): Versions {
  const versions: Versions = new Map();
  for (const { path, stage, flags } of tx.index.specialEntries()) {
    if ((stage > 0 || flags & EntryFlag.intentToAdd) && filter.matches(path)) versions.set(path, null);
  }
  for (const { path, before } of stagedChanges(tx.repo.objects, tree, tx.index, filter)) versions.set(path, before);
  return versions;
}

/** What `to` holds at each path where `from` holds something else. */
export function versionsBetween({ repo }: Transaction, from: Oid, to: Oid): Versions {
  return new Map(treeChanges(repo.objects, from, to).map(({ path, after }) => [path, after]));
}

/** Refuses, as `action`, if writing these paths would destroy a local edit or an untracked file. */
export function requireNothingInTheWay(tx: Transaction, versions: Versions, action: string, exitCode?: number): void {
  const guard = new OverwriteGuard(tx);
  guard.check(versions);
  guard.refuseIfBlocked(action, exitCode);
}

/** Makes the index and all tracked files match `tree`. What that overwrites is saved. */
export function forceTree(tx: Transaction, tree: Oid): void {
  const versions = differencesFromIndex(tx, tree);
  const files: Versions = new Map();
  for (const { entry } of scanWorkTree(tx.workTree, { checkAssumed: true }).changed) files.set(entry.path, entry);
  for (const [path, version] of versions) files.set(path, version);
  tx.setIndex(tx.index.edit(entriesFor(tx.index, versions)));
  tx.writeFiles(files);
}

/** Goes from one tree to another, keeping local changes. Refuses, as `action`, if any is in the way. */
export function switchTrees(tx: Transaction, from: Oid, to: Oid, action: string, exitCode = 1): void {
  const { index } = tx;
  // Without an index file nothing has been checked out yet, as after `clone --no-checkout`.
  const changes = treeChanges(tx.repo.objects, index.origin || index.size > 0 ? from : EMPTY_TREE, to);
  const guard = new OverwriteGuard(tx);
  const versions: Versions = new Map();
  const untracked: RepoPath[] = [];
  for (const { path, before, after } of changes) {
    const position = index.find(path);
    const isMerged = position >= 0 && index.stageAt(position) === 0;
    const entry = isMerged ? { mode: index.modeAt(position), oid: index.oidAt(position) } : undefined;
    if (position < 0 && !after) untracked.push(path);
    if (entry && isSameVersion(entry, after)) continue;
    if (isSameVersion(entry, before) || (!entry && !after)) versions.set(path, after);
    else guard.edited.add(path);
  }
  const edits = entriesFor(index, versions);
  for (const path of findClashes(index, edits)) guard.edited.add(path);
  guard.check(versions);
  guard.refuseIfBlocked(action, exitCode);
  tx.setIndex(index.edit(edits));
  for (const path of untracked) versions.delete(path);
  tx.writeFiles(versions);
}

/** Finds the local edits and untracked files that writing some paths would destroy. Ignored files count for nothing. */
export class OverwriteGuard {
  readonly edited = new Set<RepoPath>();
  readonly #overwritten = new Set<RepoPath>();
  readonly #removed = new Set<RepoPath>();
  readonly #directories = new Set<RepoPath>();

  constructor(private readonly tx: Transaction) {}

  check(versions: Versions): void {
    const { workTree, files } = this.tx;
    const { index } = workTree;
    const checkedParents = new Set<RepoPath>();
    const isPrecious = (path: RepoPath): boolean =>
      index.find(path) < 0 &&
      !files.covers(path) &&
      !workTree.ignore.isIgnored(path, false) &&
      !isCleanAlias(workTree, path);

    for (const [path, version] of versions) {
      if (files.covers(path)) continue;
      const stats = files.examine(path);
      const position = index.find(path);
      if (stats && position >= 0) {
        const isSubmodule = index.modeAt(position) === Mode.gitlink && stats.isDirectory();
        if (!isSubmodule && index.stageAt(position) === 0 && workTree.differs(position, path, stats))
          this.edited.add(path);
      } else if (stats?.isDirectory()) {
        if (version && version.mode !== Mode.gitlink && everythingInside(workTree, path).some(isPrecious))
          this.#directories.add(path);
      } else if (stats) {
        if (isPrecious(path)) (version ? this.#overwritten : this.#removed).add(path);
      } else if (version && !checkedParents.has(parentOf(path))) {
        checkedParents.add(parentOf(path));
        const above = ancestorsOf(path).find((ancestor) => !workTree.isRealDirectory(ancestor));
        if (above !== undefined && workTree.examine(above) && isPrecious(above)) this.#overwritten.add(above);
      }
    }
  }

  refuseIfBlocked(action: string, exitCode = 1): void {
    const lists: [Set<RepoPath>, string][] = [
      [this.edited, `Your local changes to the following files would be overwritten by ${action}`],
      [this.#directories, "Updating the following directories would lose untracked files in them"],
      [this.#overwritten, `The following untracked working tree files would be overwritten by ${action}`],
      [this.#removed, `The following untracked working tree files would be removed by ${action}`],
    ];
    const found = lists.filter(([paths]) => paths.size > 0);
    if (found.length === 0) return;
    // Programs that read the lists of paths look for Git's words at their ends.
    const before = `before you ${action === "checkout" ? "switch branches" : action}.`;
    const ending = (paths: Set<RepoPath>): string =>
      `Please ${paths === this.edited ? "commit your changes or stash them" : "move or remove them"} ${before}`;
    const texts = found.map(([paths, heading]) => `${heading}:\n\t${[...paths].sort().join("\n\t")}\n${ending(paths)}`);
    throw new ReelError("local-changes", `${texts.join("\nerror: ")}\nAborting`, {
      hint: "Nothing was changed.",
      exitCode,
      paths: found.flatMap(([paths]) => [...paths]),
    });
  }
}

/** Whether `path` is only another spelling of a tracked file that has no local changes. */
function isCleanAlias(workTree: WorkTree, path: RepoPath): boolean {
  const tracked = workTree.spellings?.files(path).find((other) => areAliases(workTree, other, path));
  const stats = tracked !== undefined && workTree.examine(tracked);
  return stats ? !workTree.differs(workTree.index.find(tracked), tracked, stats) : false;
}

export function requireNoConflicts(index: Index, message: ByteString, exitCode = 128): void {
  const paths = index.unmergedPaths();
  if (paths.length === 0) return;
  throw new ReelError("unmerged", message, {
    hint: "Fix them in the work tree, then mark each as resolved with 'reel add' or 'reel rm'.",
    exitCode,
    paths,
  });
}

/** Forgets a merge or pick that was waiting to be committed. A series of picks ends with its last one. */
export function clearMergeState(tx: Transaction): void {
  const { files } = tx.state;
  const wasPicking = files.has("CHERRY_PICK_HEAD") || files.has("REVERT_HEAD");
  const isLastPick = wasPicking && !/\n./.test(files.get("sequencer/todo") ?? "");
  for (const name of MERGE_FILES) tx.setStateFile(name, null);
  for (const name of [...files.keys()]) if (isLastPick && name.startsWith("sequencer/")) tx.setStateFile(name, null);
}

/** The start of a reflog message, which a calling script can replace. */
export function reflogMessage({ repo }: Transaction, action: ByteString, detail: ByteString): ByteString {
  return `${repo.environment.variables.GIT_REFLOG_ACTION ?? action}: ${detail}`;
}
