// Decides which changes of files were a git command's. An edit can follow a command within microseconds, so times
// cannot tell; what the file now holds can.
import { Field } from "../../git/index/entry.js";
import { EMPTY_BLOB } from "../../git/objects/object.js";
import { ancestorsOf, isInside, type RepoPath } from "../../git/paths.js";
import { onlyPaths, treeChanges, treeFiles } from "../../git/trees/changes.js";
import { isSameVersion, Mode } from "../../git/trees/tree.js";
import type { WorkTree } from "../../worktree/work-tree.js";
import type { FileContent, FileWrite } from "../../worktree/write/file-plan.js";
import { fileEventsOf, netWrites } from "../files/images.js";
import type { Step } from "../log/records.js";
import { Reach } from "./git-commands.js";
import type { Look } from "./seen.js";

export interface FileChange extends FileWrite {
  /** Whether the file now differs from the index. */
  readonly isEdited: boolean;
  /**
   * Whether an edit was thrown away: the file matches the index again, or did so for a moment, as the index shows by
   * having stat data from after the edit.
   */
  readonly wasDiscarded: boolean;
}

/** What other programs did to the files between two looks. `recorded` are the steps that the log gained in between. */
export function changesBetweenLooks(
  workTree: WorkTree,
  before: Look,
  now: Look,
  recorded: readonly Step[],
): FileChange[] {
  const { objects } = workTree.repo;
  const events = fileEventsOf(recorded);
  const written = new Map(netWrites(objects, events).map(({ path, after }) => [path, after]));
  const carried = events.flatMap((event) => event.carried.map(([from]) => from));
  const paths = new Set([
    ...treeChanges(objects, before.tree, now.tree).map(({ path }) => path),
    ...[...before.files].flatMap(([path, file]) =>
      now.files.has(path) && isSameVersion(file, now.files.get(path)) ? [] : [path],
    ),
    ...[...now.files.keys()].filter((path) => !before.files.has(path)),
    ...written.keys(),
  ]);
  const [filter, expected] = [onlyPaths(paths), new Set(before.expected)];
  const [oldIndex, newIndex] = [treeFiles(objects, before.tree, filter), treeFiles(objects, now.tree, filter)];
  const contentAt = (look: Look, index: typeof oldIndex, path: RepoPath): FileContent | null =>
    (look.files.has(path) ? look.files.get(path) : index.get(path)) ?? null;

  return [...paths].flatMap((path) => {
    const old = written.has(path) ? (written.get(path) ?? null) : contentAt(before, oldIndex, path);
    const after = contentAt(now, newIndex, path);
    if (isSameVersion(old, after) || [old, after].some((content) => content?.mode === Mode.gitlink)) return [];
    // A file that either look left out has unknown content, and must not count as lost.
    const isUnknown = now.leftOut.get(path) || (before.leftOut.get(path) && !written.has(path));
    const wasCarried = carried.some((from) => path === from || isInside(path, from));
    if (isUnknown || wasCarried || (!after && workTree.examine(path)?.isDirectory() === false)) return [];
    const wasIgnored =
      !old && !expected.has(path) && [path, ...ancestorsOf(path)].some((name) => before.leftOut.has(name));
    if (wasIgnored && now.files.has(path) && !newIndex.has(path) && workTree.index.find(path) < 0) return [];
    const [edit, position] = [written.has(path) ? undefined : before.files.get(path), workTree.index.find(path)];
    const isCheckedSince =
      edit && position >= 0 && Math.floor(workTree.index.timeAt(position, Field.ctime)) > edit.time;
    const wasDiscarded = Boolean(isCheckedSince) && isSameVersion(oldIndex.get(path), newIndex.get(path));
    const isEdited = now.files.has(path) && !now.files.get(path)?.isUnedited;
    const wasReverted = Boolean(edit) && !now.files.has(path) && isSameVersion(oldIndex.get(path), newIndex.get(path));
    return [{ path, before: old, after, isEdited, wasDiscarded: wasDiscarded || wasReverted }];
  });
}

interface Powers {
  readonly reach: Reach;
  readonly removesUntracked: boolean;
  /** The paths whose index entries the command changed. */
  readonly staged: ReadonlySet<RepoPath>;
}

/** What a command with these powers wrote, of all that has changed. */
export function madeByGit({ repo, index }: WorkTree, changes: readonly FileChange[], powers: Powers): FileWrite[] {
  const { reach, removesUntracked, staged } = powers;
  if (reach === Reach.anything) return [...changes];
  if (reach < Reach.indexedFiles) return [];
  const written = changes.flatMap((change): FileWrite[] => {
    const { path, after, isEdited, wasDiscarded } = change;
    if (!isEdited) return after !== null || staged.has(path) || removesUntracked ? [change] : [];
    if (reach === Reach.storedContent && (after === null || repo.objects.has(after.oid))) return [change];
    if (!staged.has(path) && !wasDiscarded) return [];
    // Unless there is a conflict, git wrote what the index has, and the user has edited the file since.
    const indexed = index.get(path);
    const isOwn = !indexed || (after && (repo.objects.has(after.oid) || removesUntracked));
    return [isOwn ? change : { ...change, after: { mode: indexed.mode, oid: indexed.oid } }];
  });
  // A file gives way to a directory of its name, and the other way round.
  const paths = new Set(written.map(({ path }) => path));
  const above = new Set([...paths].flatMap(ancestorsOf));
  const displaced = changes.filter(
    ({ path, after }) =>
      after === null && !paths.has(path) && (above.has(path) || ancestorsOf(path).some((name) => paths.has(name))),
  );
  return withDestinations([...written, ...displaced], changes);
}

/** Adds the files that now hold what `writes` removed, so that a move is taken back at both its ends. */
export function withDestinations(writes: readonly FileWrite[], changes: readonly FileChange[]): FileWrite[] {
  const paths = new Set(writes.map(({ path }) => path));
  const removed = new Set(writes.flatMap(({ before, after }) => (before && !after ? [before.oid] : [])));
  removed.delete(EMPTY_BLOB);
  return [...writes, ...changes.filter(({ path, after }) => after && removed.has(after.oid) && !paths.has(path))];
}

/** Editors make and remove these by themselves. */
const EDITOR_FILE =
  /(?:^|\/)(?:\.[^/]*\.sw[a-px]|\.#[^/]*|#[^/]*#|\.~lock\.[^/]*#|~\$[^/]*|4913)$|(?:~|___jb_\w+___|\.kate-swp)$/;

/** The changes that are no ordinary saves: a file was deleted, a tracked one emptied, or an edit discarded. */
export function losses({ index }: WorkTree, changes: readonly FileChange[]): FileWrite[] {
  const lost = changes.filter(({ path, before, after, isEdited, wasDiscarded }) => {
    if (!before || !after) return before !== null;
    return isEdited ? index.find(path) >= 0 && after.oid === EMPTY_BLOB && before.oid !== EMPTY_BLOB : wasDiscarded;
  });
  return lost.every(({ path }) => index.find(path) < 0 && EDITOR_FILE.test(path))
    ? []
    : withDestinations(lost, changes);
}
