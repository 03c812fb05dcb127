// Listing the versions of files, and putting files back as they were at some time.
import type { ByteString } from "../../bytes.js";
import { ReelError } from "../../errors.js";
import type { RepoPath } from "../../git/paths.js";
import type { Pathspec } from "../../git/pathspec.js";
import type { GitRepo } from "../../git/repository.js";
import { quotePath } from "../../git/text/quote.js";
import { EVERY_PATH, treeFiles } from "../../git/trees/changes.js";
import { isSameVersion, Mode } from "../../git/trees/tree.js";
import { fileEventsOf, netWrites } from "../../history/files/images.js";
import { withHistory } from "../../history/history.js";
import { withoutExpired } from "../../history/keep/expiry.js";
import { type Invocation, transact } from "../../history/transact.js";
import type { Transaction } from "../../history/transaction.js";
import { filesAt, type ListedVersion, listVersions, type PastFile } from "../../history/versions/past-files.js";
import { type Versions, withVersions } from "../../history/versions/versions.js";
import { isWatched } from "../../history/watched/channel.js";
import { readSeen } from "../../history/watched/seen.js";
import type { FileContent } from "../../worktree/write/file-plan.js";
import { pathspecOf, unmatchedItems } from "../checkout/select.js";
import { unlessPurged } from "./content.js";
import { findPosition, requireLog } from "./find.js";

function requirePaths(repo: GitRepo, words: readonly ByteString[]): Pathspec {
  repo.requireWorkTree();
  const pathspec = pathspecOf(repo, words);
  if (pathspec.isEmpty) throw new ReelError("bad-pathspec", "you must specify path(s)");
  requireLog(repo);
  return pathspec;
}

export async function versionsOf(versions: Versions, words: readonly ByteString[]): Promise<ListedVersion[]> {
  const { repo } = versions;
  const pathspec = requirePaths(repo, words);
  const listed = await withHistory(repo, (history) => listVersions(history, versions, pathspec));
  const [unmatched] = unmatchedItems(pathspec, new Set(listed.map(({ path }) => path)));
  if (!unmatched) return listed;
  throw new ReelError("no-match", `no version of '${unmatched.original}' is kept`, {
    hint: isWatched(repo)
      ? "'reel watch status' lists the files that are left out."
      : "'reel watch' keeps a version of each file as it is saved.",
    exitCode: 1,
  });
}

function warnOfDropped(repo: GitRepo, files: ReadonlyMap<RepoPath, PastFile>): void {
  for (const isLeft of [false, true]) {
    const [first, ...others] = [...files].filter(
      ([, { source, content }]) => source === "older" && (content === undefined) === isLeft,
    );
    if (!first) continue;
    const names = `${quotePath(first[0])}${others.length > 0 ? ` and ${others.length} more` : ""}`;
    const outcome = isLeft ? "it is not put back" : "the nearest older version is used";
    repo.environment.warn(`the content of ${names} at that time is no longer kept; ${outcome}`);
  }
}

/** Puts a version into Git's object store, where the operation that writes it will keep it. */
function fetchContent(versions: Versions, path: RepoPath, { oid }: FileContent): void {
  if (versions.objects.has(oid)) versions.copyToRepository(oid);
  else if (!versions.repo.objects.has(oid))
    throw new ReelError("missing-object", `the content of '${path}' has been purged`, { hint: "Nothing was changed." });
}

/** Gives files the content that they had at a time. It deletes none. Returns the paths that changed. */
export function restoreAt(
  repo: GitRepo,
  invocation: Invocation,
  time: Date,
  words: readonly ByteString[],
): Promise<RepoPath[]> {
  const pathspec = requirePaths(repo, words);
  const plan = async (tx: Transaction, versions: Versions): Promise<RepoPath[]> => {
    const { files, isCovered } = await filesAt(tx.history, versions, time.getTime(), pathspec);
    const wanted = new Map([...files].flatMap(([path, { content }]) => (content ? [[path, content] as const] : [])));
    const [unmatched] = unmatchedItems(pathspec, wanted.keys());
    if (unmatched || wanted.size === 0) {
      throw new ReelError("no-match", `no version of '${unmatched?.original ?? words[0]}' is kept for that time`, {
        hint: "Nothing was changed. 'reel versions <path>' lists the times that have one.",
        exitCode: 1,
      });
    }
    for (const [path, content] of wanted) fetchContent(versions, path, content);
    warnOfDropped(repo, files);
    if (!isCovered && [...files.values()].some(({ source, content }) => content && source === "index"))
      repo.environment.warn("'reel watch' has no record of that time, so this is what the index held, without edits");
    return tx.writeFiles(wanted).map(({ path }) => path);
  };
  return transact(repo, invocation, (tx) => withVersions(repo, (versions) => plan(tx, versions)));
}

type FilePlanner = (tx: Transaction) => Map<RepoPath, FileContent | null>;

/** Plans what a rewind must write for the files to be as just before a time. Undefined if only the log knows. */
export async function filesBefore(versions: Versions, time: Date): Promise<FilePlanner | undefined> {
  const { repo } = versions;
  if (!isWatched(repo) || repo.workTree === undefined) return undefined;
  return withHistory(repo, async (history) => {
    const later = withoutExpired(repo, await history.log.steps((await findPosition(history, time)).position));
    const { files, isCovered } = await filesAt(history, versions, time.getTime() - 1, EVERY_PATH);
    if (!isCovered) {
      repo.environment.warn("'reel watch' has no record of that time, so only what operations wrote is put back");
      return undefined;
    }
    warnOfDropped(repo, files);
    const writes = unlessPurged(() => netWrites(repo.objects, fileEventsOf(later))) ?? [];
    // The files in a directory that was moved keep their old times, but the log knows when they came.
    for (const { path, before, after } of writes)
      if (!before && after && after.oid === files.get(path)?.content?.oid && files.get(path)?.source === "journal")
        files.set(path, { content: null, source: "journal" });
    const written = new Set(writes.map(({ path }) => path));
    const { sequence } = history.tip;
    return (tx: Transaction) =>
      differences(tx, versions, files, (path) => written.has(path) || tx.history.tip.sequence !== sequence);
  });
}

/** A file that is right already is named only if reversing the operations may write it. */
function differences(
  { repo, state, workTree }: Transaction,
  versions: Versions,
  files: ReadonlyMap<RepoPath, PastFile>,
  mayBeWritten: (path: RepoPath) => boolean,
): Map<RepoPath, FileContent | null> {
  const now = readSeen(repo)?.latest;
  if (!now) throw new ReelError("io", "the files could not be looked at", { hint: "Nothing was changed." });
  const indexed = treeFiles(repo.objects, state.index.tree);
  const wanted = new Map<RepoPath, FileContent | null>();
  for (const path of new Set([...files.keys(), ...indexed.keys(), ...now.files.keys()])) {
    const { content, source }: PastFile = files.get(path) ?? { content: null, source: "index" };
    const present = (now.files.has(path) ? now.files.get(path) : indexed.get(path)) ?? null;
    // The journal does not save ignored or very large files, so having no version of one does not mean that it was absent.
    const isUnfollowed =
      source === "index" && (now.leftOut.has(path) || (!present && !content && workTree.examine(path)));
    if (content === undefined || isUnfollowed || present?.mode === Mode.gitlink) continue;
    if (isSameVersion(present, content) && !mayBeWritten(path)) continue;
    if (content) fetchContent(versions, path, content);
    wanted.set(path, content);
  }
  return wanted;
}
