import { type ByteString, compareBytes } from "../../bytes.js";
import type { BlobSource, FileChange, RenameOptions } from "../../diff/renames/detect.js";
import { parseBoolean } from "../../git/config/config.js";
import { stagedChanges } from "../../git/index/as-tree.js";
import { EntryFlag } from "../../git/index/entry.js";
import type { Index } from "../../git/index/index.js";
import { type Oid, ZERO_OID } from "../../git/objects/object.js";
import type { RepoPath } from "../../git/paths.js";
import type { GitRepo } from "../../git/repository.js";
import { EVERY_PATH, type PathChange, type PathFilter, treeChanges, treeFiles } from "../../git/trees/changes.js";
import { isSameVersion, Mode, type Version } from "../../git/trees/tree.js";
import { readBytes } from "../../system/disk.js";
import { Attributes } from "../../worktree/rules/attributes.js";
import { type ChangedFile, scanWorkTree } from "../../worktree/scan.js";
import { WorkTree } from "../../worktree/work-tree.js";

/** A tree, the index, or the files. */
export type DiffSides =
  { readonly from: Oid; readonly to: Oid | "index" | "files" } | { readonly from: "index"; readonly to: "files" };

export interface RenameSettings extends Pick<RenameOptions, "threshold" | "copies" | "limit" | "monitor"> {
  /** Consider unchanged files as the sources of copies too. */
  readonly harder?: boolean | undefined;
}

interface DiffOptions {
  readonly filter?: PathFilter;
  readonly reverse?: boolean | undefined;
  /** Without this, a rename is a deletion and an addition. */
  readonly renames?: RenameSettings | undefined;
  /** From the index, the stage that a file in conflict is compared with: 2, ours, unless given. */
  readonly stage?: number | undefined;
}

export interface DiffChange extends FileChange {
  /** Set where the two sides were chosen by the user, and have different names. */
  readonly oldPath?: RepoPath;
}

export interface Diff {
  readonly changes: readonly DiffChange[];
  /** Paths in conflict, when the index is one of the sides, each with what the other side holds. */
  readonly unmerged: readonly PathChange[];
  /** The versions that exist only in the work tree, and so have no object. */
  readonly unstored: ReadonlySet<Version>;
  readonly blobs: BlobSource;
  /** The rename limit that would have sufficed, if the one that was set did not. */
  readonly neededLimit: number | undefined;
}

/** What the settings say about renames. `areas` such as "status" and "diff" are asked in turn. There is no default limit. */
export function configuredRenames({ config }: GitRepo, ...areas: string[]): RenameSettings | undefined {
  const mode = areas.map((area) => config.get(`${area}.renames`)).find((value) => value !== undefined) ?? "true";
  const limit = areas.map((area) => config.getInteger(`${area}.renameLimit`)).find((value) => value !== undefined);
  return parseBoolean(mode) === false ? undefined : { copies: /^cop(?:y|ies)$/i.test(mode), limit };
}

export async function diff(repo: GitRepo, sides: DiffSides, options: DiffOptions = {}): Promise<Diff> {
  const { filter = EVERY_PATH, renames, stage = 2 } = options;
  const index = sides.to === "index" || sides.to === "files" ? repo.readIndex() : undefined;
  const workTree = index && sides.to === "files" ? new WorkTree(repo, index) : undefined;
  const unstored = new Set<Version>();
  let changes: PathChange[];
  if (!index) changes = treeChanges(repo.objects, sides.from, sides.to, filter);
  else {
    const staged = sides.from === "index" ? [] : stagedChanges(repo.objects, sides.from, index, filter);
    changes =
      workTree && sides.to === "files"
        ? throughToFiles(workTree, staged, sides.from === "index" ? stage : undefined, filter, unstored)
        : staged;
  }
  const conflicts = new Set(sides.from === "index" || sides.to === "index" ? index?.unmergedPaths() : []);
  let unmerged = [...conflicts]
    .filter((path) => filter.matches(path))
    .map((path): PathChange => {
      const stats = workTree?.examine(path);
      const before = sides.to === "index" ? changes.find((change) => change.path === path)?.before : null;
      return {
        path,
        before: before ?? null,
        after: workTree && stats ? { mode: workTree.modeOf(stats), oid: ZERO_OID } : null,
      };
    });
  if (sides.to === "index") changes = changes.filter(({ path }) => !conflicts.has(path));
  if (options.reverse) [changes, unmerged] = [changes.map(reversed), unmerged.map(reversed)];

  const blobs = blobSource(repo, workTree, unstored);
  const unchanged = renames?.harder ? unchangedFiles(repo, sides, index, changes, filter) : undefined;
  return { ...(await pairRenames(changes, blobs, renames && { ...renames, unchanged })), unmerged, unstored, blobs };
}

export function reversed({ path, before, after }: PathChange): PathChange {
  return { path, before: after, after: before };
}

/** Finds renames and copies. The search is loaded only if there is a file to find a source for. */
export async function pairRenames(
  changes: readonly PathChange[],
  blobs: BlobSource,
  options: RenameOptions | undefined,
): Promise<Pick<Diff, "changes" | "neededLimit">> {
  const hasSource = options?.copies || changes.some(({ after }) => !after);
  if (!options || !hasSource || !changes.some(({ before }) => !before)) return { changes, neededLimit: undefined };
  const { detectRenames } = await import("../../diff/renames/detect.js");
  return detectRenames(changes, blobs, options);
}

export function blobSource(
  repo: GitRepo,
  workTree: WorkTree | undefined,
  unstored: ReadonlySet<Version> = new Set(),
): BlobSource {
  const oids = new Set([...unstored].map(({ oid }) => oid));
  const attributes = workTree?.attributes ?? attributesOf(repo);
  return {
    objects: repo.objects,
    ...(oids.size > 0 && {
      contentOf: (path, oid) => (oids.has(oid) && !repo.objects.has(oid) ? workTree?.contentOf(path) : undefined),
    }),
    isBinary(path) {
      const driver = attributes.get(path).get("diff");
      if (typeof driver === "string") return repo.config.getBoolean(`diff.${driver}.binary`);
      return driver === undefined ? undefined : !driver;
    },
  };
}

/** Between trees the index is not read, so only the files' own attributes apply. */
export function attributesOf(repo: GitRepo): Attributes {
  return new Attributes(repo, (path) =>
    repo.workTree === undefined ? undefined : readBytes(`${repo.workTree}/${path}`),
  );
}

/** Extends changes that end at the index so that they end at the files. */
function throughToFiles(
  workTree: WorkTree,
  staged: readonly PathChange[],
  /** Set where the changes start at the index. */
  fromStage: number | undefined,
  filter: PathFilter,
  unstored: Set<Version>,
): PathChange[] {
  const changes = new Map(staged.map((change) => [change.path, change]));
  for (const file of scanWorkTree(workTree, { filter }).changed) {
    const { path, stage } = file.entry;
    const after = versionOnDisk(workTree, file);
    const indexed = stage > 0 ? (fromStage ? workTree.index.get(path, fromStage) : undefined) : indexedVersion(file);
    const before = changes.has(path) ? (changes.get(path)?.before ?? null) : (indexed ?? null);
    if (after) unstored.add(after);
    if (isSameVersion(before, after) || (stage > 0 && fromStage && !before)) changes.delete(path);
    else changes.set(path, { path, before, after });
  }
  return [...changes.values()].sort((a, b) => compareBytes(a.path, b.path));
}

export function indexedVersion({ entry }: ChangedFile): Version | null {
  return entry.flags & EntryFlag.intentToAdd ? null : entry;
}

export function versionOnDisk(workTree: WorkTree, { entry, mode }: ChangedFile): Version | null {
  if (mode === null) return null;
  return workTree.read(entry.path) ?? (mode === Mode.gitlink ? { mode, oid: entry.oid } : null);
}

function unchangedFiles(
  repo: GitRepo,
  sides: DiffSides,
  index: Index | undefined,
  changes: readonly PathChange[],
  filter: PathFilter,
): Map<ByteString, Version> {
  const files = sides.from === "index" ? new Map<RepoPath, Version>() : treeFiles(repo.objects, sides.from, filter);
  for (let position = 0; index && sides.from === "index" && position < index.size; position++) {
    if (index.stageAt(position) === 0 && filter.matches(index.pathAt(position)))
      files.set(index.pathAt(position), index.entryAt(position));
  }
  for (const { path } of changes) files.delete(path);
  return files;
}
