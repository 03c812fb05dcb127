import type { ByteString } from "../../bytes.js";
import type { FileChange } from "../../diff/renames/detect.js";
import { hasCode } from "../../errors.js";
import { stagedChanges } from "../../git/index/as-tree.js";
import type { IndexEntry } from "../../git/index/entry.js";
import type { Index } from "../../git/index/index.js";
import { treeOfCommit } from "../../git/objects/commit.js";
import { type Oid, ZERO_OID } from "../../git/objects/object.js";
import type { RepoPath } from "../../git/paths.js";
import { type GitRepo, openGitRepo } from "../../git/repository.js";
import { EVERY_PATH, type PathChange, type PathFilter } from "../../git/trees/changes.js";
import { Mode, type Version } from "../../git/trees/tree.js";
import { readStateFiles } from "../../history/state/state-files.js";
import { suspectsIn } from "../../history/watched/suspects.js";
import { movedTo } from "../../system/environment.js";
import { type ChangedFile, type ScanOptions, scanWorkTree } from "../../worktree/scan.js";
import { WorkTree } from "../../worktree/work-tree.js";
import type { StateFiles } from "../in-progress.js";
import { blobSource, indexedVersion, pairRenames, type RenameSettings, versionOnDisk } from "./diff.js";

interface StatusOptions extends Pick<ScanOptions, "filter" | "untracked" | "ignored"> {
  readonly renames?: RenameSettings | undefined;
  /** For a commit that is being prepared: its index, and its parent if that is not HEAD. */
  readonly index?: Index;
  readonly base?: Oid | null | undefined;
}

export interface Conflict {
  readonly path: RepoPath;
  readonly stages: readonly IndexEntry[];
  /** The mode of the file, or null if there is none. */
  readonly mode: number | null;
}

interface SubmoduleState {
  readonly hasNewCommits: boolean;
  readonly hasModifications: boolean;
  readonly hasUntracked: boolean;
}

export interface Status {
  /** The current branch's full name; undefined when HEAD is detached. */
  readonly branch: ByteString | undefined;
  /** The commit that `staged` is measured from. */
  readonly base: Oid | undefined;
  readonly staged: readonly FileChange[];
  /** Files are not hashed for this, so `after` has a null id unless a rename had to be looked for. */
  readonly unstaged: readonly FileChange[];
  readonly conflicts: readonly Conflict[];
  readonly submodules: ReadonlyMap<RepoPath, SubmoduleState>;
  readonly untracked: readonly RepoPath[];
  readonly ignored: readonly RepoPath[];
  readonly stateFiles: StateFiles;
  readonly neededLimit: number | undefined;
}

export async function status(repo: GitRepo, options: StatusOptions = {}): Promise<Status> {
  const { filter = EVERY_PATH, index = repo.readIndex(), renames } = options;
  const workTree = new WorkTree(repo, index);
  const base = options.base === undefined ? repo.refs.resolve("HEAD") : (options.base ?? undefined);
  const scan = scanWorkTree(workTree, { ...options, suspects: suspectsIn(workTree) });
  const conflicts = scan.changed.flatMap(({ entry: { path, stage }, mode }) =>
    stage > 0 ? [{ path, stages: index.stagesOf(path), mode }] : [],
  );
  const unmerged = new Set(conflicts.map(({ path }) => path));
  const tree = treeOfCommit(repo.objects, base);
  const changes = stagedChanges(repo.objects, tree, index, filter).filter(({ path }) => !unmerged.has(path));
  const staged = await pairRenames(changes, blobSource(repo, workTree), renames);

  const changed = scan.changed.filter(({ entry }) => entry.stage === 0);
  const submodules = await inspectSubmodules(workTree, filter, options.untracked !== "no");
  return {
    branch: repo.refs.currentBranch(),
    base,
    staged: staged.changes,
    unstaged: await unstagedChanges(workTree, changed, submodules, renames),
    conflicts,
    submodules,
    untracked: scan.untracked,
    ignored: scan.ignored,
    stateFiles: readStateFiles(repo),
    neededLimit: staged.neededLimit,
  };
}

async function unstagedChanges(
  workTree: WorkTree,
  changed: readonly ChangedFile[],
  submodules: Status["submodules"],
  renames: RenameSettings | undefined,
): Promise<readonly FileChange[]> {
  const hashed = new Set<Version>();
  const changes = new Map<RepoPath, PathChange>();
  for (const file of changed) {
    const before = indexedVersion(file);
    // Only a path that is intended to be added can be the new name of a deleted file.
    const unhashed = file.mode === null ? null : { mode: file.mode, oid: ZERO_OID };
    const after = before ? unhashed : versionOnDisk(workTree, file);
    if (after && !before) hashed.add(after);
    changes.set(file.entry.path, { path: file.entry.path, before: after ? before : file.entry, after });
  }
  for (const path of submodules.keys()) {
    const entry = workTree.index.get(path) ?? null;
    if (!changes.has(path)) changes.set(path, { path, before: entry, after: entry });
  }
  const sorted = [...changes.values()].sort((a, b) => (a.path < b.path ? -1 : 1));
  return (await pairRenames(sorted, blobSource(workTree.repo, workTree, hashed), renames)).changes;
}

/** The submodules that have moved or have changes of their own. */
async function inspectSubmodules(
  workTree: WorkTree,
  filter: PathFilter,
  withUntracked: boolean,
): Promise<Map<RepoPath, SubmoduleState>> {
  const { index, repo } = workTree;
  const states = new Map<RepoPath, SubmoduleState>();
  for (let position = 0; position < index.size; position++) {
    if (index.modeAt(position) !== Mode.gitlink || index.stageAt(position) > 0) continue;
    const path = index.pathAt(position);
    const head = filter.matches(path, true) && workTree.isRealDirectory(path) ? workTree.nestedHead(path) : undefined;
    if (head === undefined) continue;
    const inner = await statusOfNested(repo, workTree.locate(path), withUntracked);
    const state = {
      hasNewCommits: head !== index.oidAt(position),
      hasModifications: inner !== undefined && inner.staged.length + inner.unstaged.length + inner.conflicts.length > 0,
      hasUntracked: inner !== undefined && inner.untracked.length > 0,
    };
    if (Object.values(state).includes(true)) states.set(path, state);
  }
  return states;
}

async function statusOfNested(
  { environment }: GitRepo,
  cwd: ByteString,
  withUntracked: boolean,
): Promise<Status | undefined> {
  let nested: GitRepo | undefined;
  try {
    nested = openGitRepo(movedTo(environment, cwd));
    return await status(nested, { untracked: withUntracked ? "normal" : "no" });
  } catch (error) {
    if (!hasCode(error, "unsupported")) throw error;
    environment.warn(`cannot look inside '${cwd}': ${error.rawMessage}`);
    return undefined;
  } finally {
    nested?.close();
  }
}

export function configuredUntracked({ config }: GitRepo): NonNullable<StatusOptions["untracked"]> {
  const value: string = config.get("status.showUntrackedFiles") ?? "normal";
  if (value === "all" || value === "normal") return value;
  return config.getBoolean("status.showUntrackedFiles") ? "normal" : "no";
}
