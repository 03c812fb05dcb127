// Git's older strategies, `resolve` and `octopus`. They go path by path, and know nothing of renames.
import type { ByteString } from "../../bytes.js";
import { ReelError } from "../../errors.js";
import { type IndexEntry, indexEntry } from "../../git/index/entry.js";
import { readCommit } from "../../git/objects/commit.js";
import type { Oid } from "../../git/objects/object.js";
import { ancestorsOf, type RepoPath } from "../../git/paths.js";
import type { GitRepo } from "../../git/repository.js";
import { graphOf } from "../../git/revisions/graph.js";
import { treeChanges } from "../../git/trees/changes.js";
import { editTree, type TreeEdit } from "../../git/trees/edit.js";
import { findInTree, isSameVersion, Mode, type Version } from "../../git/trees/tree.js";
import type { MergeInputs } from "../../history/log/events.js";
import { mergeContents, TEXT_DRIVER } from "../../merge/content/file.js";
import type { MergeMessage, MergeResult } from "../../merge/result.js";

/** The kind of the messages that Git prints on standard error. */
export const COMPLAINT = "ERROR";

/** A strategy cannot make this merge at all. Another may. */
export class StrategyFailure extends ReelError {
  constructor(
    strategy: ByteString,
    reason: ByteString,
    /** What it had to say before it gave up. */
    readonly messages: readonly MergeMessage[] = [],
  ) {
    super("unmerged", `Merge with strategy ${strategy} failed: ${reason}.`, {
      hint: "Nothing was changed.",
      exitCode: 2,
    });
  }
}

interface Trees {
  readonly bases: readonly Oid[];
  readonly ours: Oid;
  readonly theirs: Oid;
}

/** A path that comparing ids does not settle. */
interface Unsettled {
  readonly path: RepoPath;
  readonly base: Version | null;
  readonly ours: Version | null;
  readonly theirs: Version | null;
}

interface SimpleMerge {
  /** Ours, with every change of theirs that needs no closer look. */
  readonly tree: Oid;
  readonly unsettled: readonly Unsettled[];
  /** Whether a file that a base has is gone from either side. */
  readonly hasDeletions: boolean;
}

export function cleanResult(tree: Oid): MergeResult {
  return { tree, isClean: true, conflicts: new Map(), messages: [] };
}

function remark(text: ByteString, path?: RepoPath, kind = "Progress"): MergeMessage {
  return { paths: path === undefined ? [] : [path], kind, text };
}

/** Whether `tree` has a directory at `path`, or a file above it. */
function isBlocked({ objects }: GitRepo, tree: Oid, path: RepoPath): boolean {
  const above = ancestorsOf(path).some((ancestor) => findInTree(objects, tree, ancestor)?.isDirectory === false);
  return above || findInTree(objects, tree, path)?.isDirectory === true;
}

/** What `git read-tree -m --aggressive` does. */
function mergeByIds(repo: GitRepo, trees: Trees): SimpleMerge {
  const { objects } = repo;
  const fromBases = trees.bases.map(
    (base) => new Map(treeChanges(objects, base, trees.ours).map((change) => [change.path, change])),
  );
  const edits: TreeEdit[] = [];
  const unsettled: Unsettled[] = [];
  let hasDeletions = fromBases.some((changes) => [...changes.values()].some(({ after }) => !after));
  for (const { path, before: ours, after: theirs } of treeChanges(objects, trees.ours, trees.theirs)) {
    const bases = fromBases.map((changes) => (changes.has(path) ? (changes.get(path)?.before ?? null) : ours));
    const isOursOld = bases.some((base) => isSameVersion(base, ours));
    const isTheirsOld = bases.some((base) => isSameVersion(base, theirs));
    if (theirs && isOursOld && !isTheirsOld && (ours || !isBlocked(repo, trees.ours, path))) edits.push([path, theirs]);
    else if (ours && isTheirsOld && !isOursOld && (theirs || !isBlocked(repo, trees.theirs, path))) continue;
    else if ((!ours && isTheirsOld) || (!theirs && isOursOld)) {
      edits.push([path, null]);
      hasDeletions = true;
    } else {
      const base = isOursOld && isTheirsOld ? null : (bases.find((version) => version !== null) ?? null);
      unsettled.push({ path, base, ours, theirs });
    }
  }
  return { tree: editTree(objects, trees.ours, edits), unsettled, hasDeletions };
}

/** One path's result: its new version if that is not ours, the messages about it, and the cause of any conflict. */
interface Settlement {
  readonly version?: Version;
  readonly note?: ByteString;
  readonly fault?: ByteString | undefined;
}

/** What `git merge-one-file` does. */
function settle(repo: GitRepo, tree: Oid, file: Unsettled, labels: MergeInputs["labels"]): Settlement {
  const { path, base, ours, theirs } = file;
  if (!base && !theirs) return {};
  if (!base && !ours && theirs) {
    const note = `Adding ${path}`;
    if (!isBlocked(repo, tree, path)) return { note, version: theirs };
    return { note, fault: `${path}: a file and a directory have the same name.` };
  }
  if (!ours || !theirs) {
    if ((ours ?? theirs)?.oid === base?.oid)
      return { fault: `File ${path} deleted on one branch but had its permissions changed on the other.` };
    return { fault: `${path}: Not handling case ${[base, ours, theirs].map((side) => side?.oid ?? "").join(" -> ")}` };
  }
  const modes = [base, ours, theirs].map((side) => side?.mode.toString(8) ?? "");
  if (!base && ours.oid === theirs.oid)
    return {
      fault: `File ${path} added identically in both branches, but permissions conflict ${modes[1]}->${modes[2]}.`,
    };
  const has = (mode: number): boolean => ours.mode === mode || theirs.mode === mode;
  if (has(Mode.symlink)) return { fault: `${path}: Not merging symbolic link changes.` };
  if (has(Mode.gitlink)) return { fault: `${path}: Not merging conflicting submodule changes.` };

  const read = (side: Version | null): Buffer =>
    side && side.mode !== Mode.gitlink ? repo.objects.readAs(side.oid, "blob") : Buffer.alloc(0);
  const style: string | undefined = repo.config.get("merge.conflictStyle");
  const merged = mergeContents(
    { base: read(base), ours: read(ours), theirs: read(theirs) },
    {
      path,
      labels: { ...labels, theirs: labels.theirs[0] ?? "" },
      driver: TEXT_DRIVER,
      style: style === "diff3" || style === "zdiff3" ? style : "merge",
      level: "merge-file",
    },
  );
  const faults = [
    ...(merged.isClean && base ? [] : ["content conflict"]),
    ...(ours.mode === theirs.mode ? [] : [`permissions conflict: ${modes[0]}->${modes[1]},${modes[2]}`]),
  ];
  return {
    version: { mode: ours.mode, oid: repo.objects.write("blob", merged.content) },
    note: base ? `Auto-merging ${path}` : `Added ${path} in both, but differently.`,
    fault: faults.length > 0 ? `${faults.join(", ")} in ${path}` : undefined,
  };
}

function mergeByPaths(repo: GitRepo, trees: Trees, labels: MergeInputs["labels"], ifNotSimple: string): MergeResult {
  const { tree, unsettled } = mergeByIds(repo, trees);
  const messages = unsettled.length > 0 ? [remark(ifNotSimple)] : [];
  const conflicts = new Map<RepoPath, IndexEntry[]>();
  const edits: TreeEdit[] = [];
  for (const file of unsettled) {
    const { path, base, ours, theirs } = file;
    const { version, note, fault } = settle(repo, tree, file, labels);
    if (version) edits.push([path, version]);
    if (note) messages.push(remark(note, path));
    if (!fault) continue;
    messages.push(remark(`ERROR: ${fault}`, path, COMPLAINT));
    conflicts.set(
      path,
      [base, ours, theirs].flatMap((side, at) => (side ? [{ ...indexEntry(path, side), stage: at + 1 }] : [])),
    );
  }
  return { tree: editTree(repo.objects, tree, edits), isClean: conflicts.size === 0, conflicts, messages };
}

function treesOf({ objects }: GitRepo, bases: readonly Oid[], ours: Oid, theirs: Oid): Trees {
  const treeOf = (commit: Oid): Oid => readCommit(objects, commit).tree;
  return { bases: bases.map(treeOf), ours: treeOf(ours), theirs: treeOf(theirs) };
}

/** The merge of two commits in which no path was deleted, or changed on both sides. Undefined for any other. */
export function mergeTrivially(repo: GitRepo, base: Oid, ours: Oid, theirs: Oid): MergeResult | undefined {
  const { tree, unsettled, hasDeletions } = mergeByIds(repo, treesOf(repo, [base], ours, theirs));
  return hasDeletions || unsettled.length > 0 ? undefined : cleanResult(tree);
}

export function mergeByResolve(repo: GitRepo, { base, ours, labels }: MergeInputs, theirs: Oid): MergeResult {
  const trees =
    base === null
      ? treesOf(repo, graphOf(repo).mergeBases(ours, theirs), ours, theirs)
      : { bases: [base], ours, theirs };
  if (trees.bases.length === 0) throw new StrategyFailure("resolve", "the histories have no common commit");
  const result = mergeByPaths(repo, trees, labels, "Simple merge failed, trying Automatic merge.");
  return { ...result, messages: [remark("Trying simple merge."), ...result.messages] };
}

/** Merges one head after another. Only the last may conflict. */
export function mergeByOctopus(repo: GitRepo, { ours, theirs, labels }: MergeInputs): MergeResult {
  if (theirs.length < 2) throw new StrategyFailure("octopus", "it needs two or more heads to merge");
  const messages: MergeMessage[] = [];
  let merged = [ours];
  let result = cleanResult(readCommit(repo.objects, ours).tree);
  for (const [at, head] of theirs.entries()) {
    const name = labels.theirs[at] ?? head;
    if (!result.isClean) {
      messages.push(remark("Automated merge did not work."), remark("Should not be doing an octopus."));
      throw new StrategyFailure("octopus", `'${labels.theirs[at - 1]}' conflicts, and is not the last head`, messages);
    }
    const bases = graphOf(repo).mergeBases(head, ...merged);
    if (bases.length === 0) throw new StrategyFailure("octopus", `there is no common commit with '${name}'`, messages);
    const trees = { ...treesOf(repo, bases, ours, head), ours: result.tree };
    if (bases.includes(head)) {
      messages.push(remark(`Already up to date with ${name}`));
    } else if (merged.length === 1 && bases.join() === merged.join()) {
      messages.push(remark(`Fast-forwarding to: ${name}`));
      merged = [head];
      result = { ...result, tree: trees.theirs };
    } else {
      const ifNotSimple = "Simple merge did not work, trying automatic merge.";
      result = mergeByPaths(repo, trees, { ...labels, theirs: [name] }, ifNotSimple);
      messages.push(remark(`Trying simple merge with ${name}`));
      for (const message of result.messages) messages.push(message);
      merged.push(head);
    }
  }
  return { ...result, messages };
}
