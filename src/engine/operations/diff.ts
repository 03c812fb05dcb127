// Comparing two points in the log.
import type { ByteString } from "../../bytes.js";
import type { BlobSource } from "../../diff/renames/detect.js";
import type { Oid } from "../../git/objects/object.js";
import type { RepoPath } from "../../git/paths.js";
import type { RefValue } from "../../git/refs/store.js";
import type { GitRepo } from "../../git/repository.js";
import { onlyPaths, type PathChange, type PathFilter, treeChanges, treeFiles } from "../../git/trees/changes.js";
import { isSameVersion, type Version } from "../../git/trees/tree.js";
import { snapshotFiles } from "../../history/files/snapshot.js";
import { type History, withHistory } from "../../history/history.js";
import { Redaction } from "../../history/keep/expiry.js";
import { comparePositions, type Position } from "../../history/log/records.js";
import { type MapChange, mapChanges, type State } from "../../history/state/state.js";
import { scanWorkTree } from "../../worktree/scan.js";
import { WorkTree } from "../../worktree/work-tree.js";
import type { FileContent } from "../../worktree/write/file-plan.js";
import { blobSource, reversed } from "../reading/diff.js";
import { inPathOrder, writeEnds, writesIn } from "./content.js";
import { findPosition } from "./find.js";

type Files = Map<RepoPath, FileContent | null>;

interface Point {
  readonly position: Position;
  readonly state: State;
  /** If the operation took a snapshot: the files that differ from `tree`. */
  readonly snapshot?: { readonly tree: Oid; readonly files: Files } | undefined;
}

interface PointDiff {
  /** HEAD is among them, under that name. */
  readonly refs: MapChange<RefValue>[];
  readonly index: PathChange[];
  readonly files: PathChange[];
  readonly blobs: BlobSource;
}

/** What the log knows of the moment just after an operation or step. */
export async function pointAt(history: History, id: ByteString, filter: PathFilter): Promise<Point> {
  const { objects } = history.repo;
  const redaction = Redaction.of(history.repo);
  const { operation, position } = await findPosition(history, id);
  const state = redaction.state((await history.log.stateAt(position)).state);
  const events = redaction.steps(operation.steps.slice(0, position.step)).flatMap((step) => step.events);
  const seen = events.findLast((event) => event.type === "FilesSeen");
  if (!seen) return { position, state };
  const files = snapshotFiles(objects, seen, filter);
  for (const { path, after } of writesIn(objects, events.slice(events.indexOf(seen)), filter)) files.set(path, after);
  return { position, state, snapshot: { tree: seen.tree, files } };
}

/** A file counts if a step in between wrote it, or if the later point is a snapshot or the present. */
async function compare(
  history: History,
  from: Point,
  to: Point,
  filter: PathFilter,
  workTree?: WorkTree,
): Promise<PointDiff> {
  const { repo, log } = history;
  const { objects } = repo;
  const steps = Redaction.of(repo).steps(await log.steps(from.position, to.position));
  const writes = writeEnds(objects, steps, filter);
  const index = treeChanges(objects, from.state.index.tree, to.state.index.tree, filter);
  const edited = workTree
    ? scanWorkTree(workTree, { filter }).changed.map(({ entry }) => entry.path)
    : to.snapshot?.files.keys();
  const seen = edited ? [...edited, ...(from.snapshot?.files.keys() ?? []), ...index.map(({ path }) => path)] : [];
  const paths = new Set([...writes.keys(), ...seen]);

  const reader = ({ snapshot, state }: Point, side: "before" | "after"): ((path: RepoPath) => Version | null) => {
    const indexed = treeFiles(objects, snapshot?.tree ?? state.index.tree, onlyPaths(paths));
    return (path) => {
      if (snapshot?.files.has(path)) return snapshot.files.get(path) ?? null;
      const written = side === "before" ? writes.get(path)?.first?.content : writes.get(path)?.last;
      return snapshot || written === undefined ? (indexed.get(path) ?? null) : written;
    };
  };
  const [old, recorded] = [reader(from, "before"), reader(to, "after")];
  const unstored = new Set<Version>();
  const files = [...paths].flatMap((path) => {
    const before = old(path);
    const after = workTree ? (workTree.examine(path) && workTree.read(path)) || null : recorded(path);
    if (isSameVersion(before, after)) return [];
    if (after && workTree && isSameVersion(before, workTree.read(path, { raw: true }) ?? null)) return [];
    if (workTree && after) unstored.add(after);
    return { path, before, after };
  });
  const head = from.state.head === to.state.head ? [] : [{ name: "HEAD", from: from.state.head, to: to.state.head }];
  const refs = [...head, ...mapChanges(from.state.refs, to.state.refs)];
  return { refs, index, files: inPathOrder(files), blobs: blobSource(repo, workTree, unstored) };
}

/** What differs between two operations or steps, in either order. Without `second`, between one and the present. */
export function diffPoints(
  repo: GitRepo,
  first: ByteString,
  second: ByteString | undefined,
  filter: PathFilter,
): Promise<PointDiff> {
  return withHistory(repo, async (history) => {
    const from = await pointAt(history, first, filter);
    if (second === undefined) {
      const workTree = repo.workTree === undefined ? undefined : new WorkTree(repo, history.index);
      return compare(history, from, { position: history.tip, state: history.state }, filter, workTree);
    }
    const to = await pointAt(history, second, filter);
    if (comparePositions(from.position, to.position) <= 0) return compare(history, from, to, filter);
    const { refs, index, files, blobs } = await compare(history, to, from, filter);

    const swappedRefs = refs.map((ref) => ({ ...ref, from: ref.to, to: ref.from }));
    return { refs: swappedRefs, index: index.map(reversed), files: files.map(reversed), blobs };
  });
}
