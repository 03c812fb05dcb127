// Explains the difference between the log's state and the disk as operations of other programs:
//
//   new reflog entries -> one order -> steps        -> operations -> with the changes that no reflog shows
//   (reflog-marks)        (timeline)   (reflog-steps)  (grouping)    (remainder, unlogged)

import type { ByteString } from "../../bytes.js";
import { hasCode, unlessFailing } from "../../errors.js";
import { symbolicTarget } from "../../git/refs/store.js";
import type { GitRepo } from "../../git/repository.js";
import { WorkTree } from "../../worktree/work-tree.js";
import type { ReflogMark, ReflogMarks } from "../log/anchor.js";
import type { Event, FilesSeen } from "../log/events.js";
import { operationHeader } from "../log/header.js";
import type { OperationHeader } from "../log/records.js";
import { isMarked, NO_REFLOG, type ReflogTail, readTail } from "../state/reflog-marks.js";
import { eventsBetween, headOf, type State } from "../state/state.js";
import { STASH_REF } from "../state/state-files.js";
import type { DiskState } from "./disk-state.js";
import { Evidence } from "./evidence.js";
import { groupSteps, isWorthRecording, type ObservedOperation } from "./grouping.js";
import { ReflogSteps } from "./reflog-steps.js";
import { describeRemainder, isPrefetch } from "./remainder.js";
import { described, type ObservedStep, StepBuilder } from "./step-builder.js";
import { orderReflogChanges, type ReflogChange } from "./timeline.js";
import {
  isAboutStashes,
  operationOf,
  partRefs,
  placeUnlogged,
  standsAlone,
  timeOfStaging,
  type Unlogged,
} from "./unlogged.js";
import { addSnapshotEdits, recordWrittenFiles, writesOfPartialStashes, writesOfStoppedMerge } from "./written-files.js";

interface Observation {
  readonly operations: ObservedOperation[];
  /** The same object as before if no reflog has changed. */
  readonly marks: ReflogMarks;
}

interface Circumstances {
  /** The last step, if it was a snapshot. */
  readonly snapshot: FilesSeen | undefined;
  /** The branches that are left to other worktrees. */
  readonly foreign: ReadonlyMap<ByteString, unknown>;
}

export function observe(
  repo: GitRepo,
  known: State,
  marks: ReflogMarks,
  disk: DiskState,
  { snapshot, foreign }: Circumstances,
): Observation {
  const tails = readTails(repo, known, marks, disk.state);
  for (const ref of foreign.keys()) {
    const found = tails.get(ref);
    // Of a new branch, only its making belongs here. The other worktree will read the reflog from its start.
    if (!found || known.refs.has(ref)) tails.delete(ref);
    else tails.set(ref, { ...found, entries: found.entries.slice(0, 1), mark: NO_REFLOG, modifiedAtMs: 0 });
  }
  const isInSeries = [known, disk.state].some(({ files }) => files.has("sequencer/todo"));
  let operations: ObservedOperation[];
  try {
    const evidence = new Evidence(repo, tails);
    const { steps, parts } = inferSteps(repo, known, disk, orderReflogChanges(tails), snapshot, evidence);
    operations = placeUnlogged(repo.objects, groupSteps(steps, isInSeries, evidence), parts, evidence);
  } catch (error) {
    // The objects that would explain the changes may be gone after a purge, or hold too many paths to compare.
    // The changes themselves can still be recorded.
    if (!hasCode(error, "missing-object", "corrupt-object", "limit-exceeded")) throw error;
    const events = eventsBetween(known, disk.state);
    operations = events.length > 0 ? [operationOf(describeRemainder(events), events)] : [];
  }
  return { operations, marks: advanceMarks(marks, tails, disk.state) };
}

export function observedHeader(repo: GitRepo, { command, who, atMs, rivals }: ObservedOperation): OperationHeader {
  const header = { ...operationHeader(repo, "observed", command, [], who), rivals };
  return who || !atMs ? header : { ...header, time: Math.min(Math.floor(atMs), header.time) };
}

/** The steps in order, ending with the remainder, and the `parts` taken out of that to be operations of their own. */
function inferSteps(
  repo: GitRepo,
  known: State,
  disk: DiskState,
  changes: readonly ReflogChange[],
  snapshot: FilesSeen | undefined,
  evidence: Evidence,
): { steps: ObservedStep[]; parts: Unlogged[] } {
  const builder = new StepBuilder(repo.objects, known, disk.state);
  const reflogSteps = new ReflogSteps(builder, repo.workTree !== undefined);
  reflogSteps.add(changes);
  const { step, before, stashes } = reflogSteps.addRemainder();
  const take = <Taken extends Event>(isTaken: (event: Event) => event is Taken): Taken[] => {
    const all = step.events.splice(0);
    for (const event of all) if (!isTaken(event)) step.events.push(event);
    return all.filter(isTaken);
  };
  // If the user left a paused rebase by a checkout, the rebase's state files were written before that checkout.
  const lastOfRebase = builder.steps.findLastIndex(({ entry }) => entry?.rebase.goesOn);
  const leaving = builder.steps.findIndex(({ entry }, at) => at > lastOfRebase && entry?.checkout);
  if (lastOfRebase >= 0 && leaving >= 0) builder.steps[leaving - 1]?.events.push(...take(isRebaseFile));
  // If HEAD changed with no reflog entry, the refs stay in its step, as it may name one of them.
  const parts = before.head === disk.state.head ? partRefs(take(standsAlone), evidence) : [];
  step.description = describeRemainder(step.events, stashes.unexplained);
  // Files such as AUTO_MERGE are left over from the last command, not an operation of their own.
  if (step.description.kind === "state-files") builder.steps.at(-2)?.events.push(...step.events.splice(0));

  const workTree = parts.length > 0 || builder.steps.some(isWorthRecording) ? openWorkTree(repo, disk) : undefined;
  if (workTree) {
    const merged = writesOfStoppedMerge(workTree, before, disk.state);
    step.mayHaveWritten = merged.length > 0 ? merged : writesOfPartialStashes(repo.objects, stashes.made);
    if (snapshot) addSnapshotEdits(workTree, builder.steps, snapshot);
    recordWrittenFiles(workTree, builder.steps);
    if (step.description.kind === "state-files" && step.events.some(({ type }) => type === "FilesWritten"))
      step.description = described("stash", "applied");
  }

  // Making or popping a stash changes the list and the index at once. Otherwise they are two commands: a drop, an add.
  const isIndexOrStash = step.events.every(
    (event) =>
      event.type === "IndexChanged" || isAboutStashes(event) || ("name" in event && event.name === "AUTO_MERGE"),
  );
  const isPop =
    step.events.some(isAboutStashes) && before.files.get("AUTO_MERGE") !== disk.state.files.get("AUTO_MERGE");
  if (isIndexOrStash && !isPop && stashes.unexplained.length === 0 && step.mayHaveWritten.length === 0) {
    const drop = take((event): event is Event => isAboutStashes(event));
    if (drop.length > 0)
      parts.push({ description: describeRemainder(drop), events: drop, atMs: evidence.ofStashList() });
    const [staging, other] = step.events;
    if (staging?.type === "IndexChanged" && !other) {
      const events = step.events.splice(0);
      parts.push({
        description: describeRemainder(events),
        events,
        atMs: timeOfStaging(repo.objects, staging, evidence),
      });
    } else if (drop.length > 0) step.description = describeRemainder(step.events);
  }
  // With no reflog entry to take them, left-over state files go with any other change.
  const [part] = parts;
  if (
    part &&
    step.description.kind === "state-files" &&
    !part.events.some((event) => event.type === "IndexChanged" || isPrefetch(event))
  )
    parts[0] = { ...part, events: [...part.events, ...step.events.splice(0)] };
  return { steps: builder.steps, parts };
}

function isRebaseFile(event: Event): event is Event {
  return event.type === "StateFileChanged" && event.to !== null && /^(?:rebase-|REBASE_HEAD)/.test(event.name);
}

function readTails(repo: GitRepo, known: State, marks: ReflogMarks, disk: State): Map<ByteString, ReflogTail> {
  const tails = new Map<ByteString, ReflogTail>();
  const look = (ref: ByteString, before: ByteString | undefined, now: ByteString | undefined): void => {
    const found =
      isMarked(ref) || before !== now ? readTail(repo.refs, ref, marks.get(ref), before, before !== now) : undefined;
    if (found) tails.set(ref, found);
  };
  look("HEAD", headOf(known), headOf(disk));
  for (const [ref, value] of disk.refs) {
    if (ref !== STASH_REF && symbolicTarget(value) === undefined) look(ref, known.refs.get(ref), value);
  }
  return tails;
}

function advanceMarks(marks: ReflogMarks, tails: ReadonlyMap<ByteString, ReflogTail>, disk: State): ReflogMarks {
  const kept = [...marks].filter(([ref]) => !ref.startsWith("refs/") || disk.refs.has(ref));
  const moved = [...tails].flatMap(([ref, { mark }]): [ByteString, ReflogMark][] =>
    isMarked(ref) ? [[ref, mark]] : [],
  );
  return moved.length === 0 && kept.length === marks.size ? marks : new Map([...kept, ...moved]);
}

function openWorkTree(repo: GitRepo, { index }: DiskState): WorkTree | undefined {
  return unlessFailing(["no-work-tree", "unsupported"], () => new WorkTree(repo, index));
}
