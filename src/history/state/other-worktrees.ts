// What one worktree's commands must know of the others that share its log.

import type { ByteString } from "../../bytes.js";
import { directoriesAt } from "../../git/discover.js";
import { treeOfCommit } from "../../git/objects/commit.js";
import { ZERO_OID } from "../../git/objects/object.js";
import { GitRepo } from "../../git/repository.js";
import { branchesInUseElsewhere, worktreePlaces } from "../../git/worktrees.js";
import { realPath } from "../../system/disk.js";
import { movedTo } from "../../system/environment.js";
import type { ReflogMarks } from "../log/anchor.js";
import type { Step, StepRecord } from "../log/records.js";
import { markAtEnd, markBefore, readTail } from "./reflog-marks.js";
import { reflogKind } from "./reflog-messages.js";
import { branchOf, type State } from "./state.js";
import { STASH_LIST } from "./state-files.js";
import { MAIN_WORKTREE, withPrivateParts } from "./worktree-states.js";

/** Undefined if that worktree is gone. */
export function openWorktree(repo: GitRepo, name: ByteString, { warn } = repo.environment): GitRepo | undefined {
  const gitDir = name === MAIN_WORKTREE ? repo.commonDir : `${repo.commonDir}/worktrees/${name}`;
  const place = worktreePlaces(repo).get(gitDir);
  const [directories, impliedWorkTree] = [directoriesAt(gitDir), place && realPath(place)];
  if (!directories || (place && !impliedWorkTree)) return undefined;
  return new GitRepo(
    { ...movedTo(repo.environment, gitDir), warn },
    { ...directories, impliedWorkTree, isExplicit: true },
  );
}

/** Converts marks between the anchor's form, where `HEAD` is the main worktree's, and `worktree`'s. It is its own inverse. */
export function swapHeadMarks(marks: ReflogMarks, worktree: ByteString): ReflogMarks {
  if (worktree === MAIN_WORKTREE) return marks;
  const own = `worktrees/${encodeURIComponent(worktree)}/HEAD`;
  return new Map([...marks].map(([ref, mark]) => [ref === own ? "HEAD" : ref === "HEAD" ? own : ref, mark]));
}

/**
 * The branches that are checked out elsewhere. What git does to them is that worktree's work, to be recorded and
 * undone there, so here they count as unchanged, or a new one as just made.
 */
export function foreignBranches(repo: GitRepo, known: State, disk: State): Map<ByteString, ByteString> {
  const branches = new Map<ByteString, ByteString>();
  for (const ref of branchesInUseElsewhere(repo).keys()) {
    const value = known.refs.get(ref) ?? firstValueOf(repo, ref);
    if (value !== undefined && disk.refs.has(ref) && disk.head !== `ref: ${ref}`) branches.set(ref, value);
  }
  return branches;
}

function firstValueOf({ refs, objects }: GitRepo, branch: ByteString): ByteString | undefined {
  const [first] = refs.readReflog(branch);
  return first?.from === ZERO_OID && objects.has(first.to) ? first.to : undefined;
}

/**
 * The baseline of a worktree that the log meets for the first time. Git may have committed there already. The baseline
 * then lies before those commits, so that they are recorded as operations, and undo restores the index and files too.
 */
export function startOfWorktree(
  { refs, objects }: GitRepo,
  known: State,
  marks: ReflogMarks,
  disk: State,
): { state: State; marks: ReflogMarks } {
  const state = withPrivateParts(known, disk);
  const branch = branchOf(disk) ?? "";
  const value = known.refs.get(branch);
  const added = disk.refs.has(branch) ? (readTail(refs, branch, marks.get(branch), value, true)?.entries ?? []) : [];
  const heads = refs.readReflog("HEAD");
  let [count, inBranch] = [0, 0];
  for (const [back, { from, to, message }] of heads.toReversed().entries()) {
    const twin = added.at(-1 - inBranch);
    if (from !== ZERO_OID && twin?.from === from && twin.to === to && twin.message === message)
      [count, inBranch] = [back + 1, inBranch + 1];
    else if (from !== to || reflogKind(message) !== "reset") break;
  }
  const start = count > 0 ? heads.at(-count)?.from : undefined;
  if (start === undefined || (value ?? start) !== start || !objects.has(start) || disk.index.special.length > 0)
    return { state, marks: new Map([...marks, ["HEAD", markAtEnd(refs, "HEAD")]]) };
  return {
    state: {
      ...state,
      refs: new Map([...state.refs, [branch, start]]),
      index: { tree: treeOfCommit(objects, start), special: [] },
    },
    marks: new Map([...marks, ["HEAD", markBefore(refs, "HEAD", count)], [branch, markBefore(refs, branch, inBranch)]]),
  };
}

/** Some steps, oldest first, with the states at their two ends. */
export interface StepRange {
  readonly before: State;
  readonly after: State;
  readonly steps: readonly Step[];
}

/** Leaves out the steps of other worktrees. What only they changed has its `after` value at both ends, so undo leaves it. */
export function ownPartOf(
  { before, after }: Pick<StepRange, "before" | "after">,
  steps: readonly StepRecord[],
  worktree: ByteString,
): StepRange {
  const own = steps.filter((step) => (step.worktree ?? MAIN_WORKTREE) === worktree);
  if (own.length === steps.length) return { before, after, steps };
  const events = own.flatMap((step) => step.events);
  const touched = new Set(
    events.flatMap((event) =>
      event.type === "RefMoved" ? [event.ref] : event.type === "StateFileChanged" ? [event.name] : [],
    ),
  );
  const mixed = (earlier: State["refs"], later: State["refs"], isOwn: (name: ByteString) => boolean): State["refs"] =>
    new Map([...[...later].filter(([name]) => !isOwn(name)), ...[...earlier].filter(([name]) => isOwn(name))]);
  const refs = mixed(before.refs, after.refs, (name) => touched.has(name));
  const files = mixed(before.files, after.files, (name) => name !== STASH_LIST || touched.has(name));
  return { before: { head: before.head, index: before.index, refs, files }, after, steps: own };
}
