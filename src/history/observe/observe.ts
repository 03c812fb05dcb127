// Compares the disk with the projections, and tells the difference as operations of other programs.

import type { ByteString } from "../../bytes.js";
import { hasCode } from "../../errors.js";
import type { Signature } from "../../git/identity.js";
import { symbolicTarget } from "../../git/refs/store.js";
import type { GitRepo } from "../../git/repository.js";
import { WorkTree } from "../../worktree/work-tree.js";
import type { ReflogMark, ReflogMarks } from "../log/anchor.js";
import type { Event, FilesSeen } from "../log/events.js";
import { operationHeader } from "../log/header.js";
import type { OperationHeader, Step } from "../log/records.js";
import { isMarked, NO_REFLOG, type ReflogNews, readNews } from "../state/reflog-marks.js";
import { eventsBetween, headOf, type State } from "../state/state.js";
import { STASH_REF } from "../state/state-files.js";
import type { DiskState } from "./disk-state.js";
import { Draft, type ObservedStep } from "./draft.js";
import { Evidence } from "./evidence.js";
import { commandIn, describeRemainder, isPrefetch, ONLY_STATE_FILES } from "./remainder.js";
import { ReflogSteps } from "./story.js";
import { CHECKOUT, orderReflogChanges, type ReflogChange } from "./timeline.js";
import { isAboutStashes, partRefs, placeUnlogged, standsAlone, timeOfStaging, type Unlogged } from "./unlogged.js";
import { addSnapshotEdits, recordWrittenFiles, writesOfPartialStashes, writesOfStoppedMerge } from "./written-files.js";

export interface ObservedOperation {
  readonly command: ByteString;
  /** Who did it and when, if a reflog says. */
  readonly who: Signature | undefined;
  /** The best evidence of when it was done, in milliseconds since 1970. */
  readonly atMs?: number | undefined;
  /** As in an operation's header. */
  readonly rivals?: readonly number[] | undefined;
  readonly steps: Step[];
}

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

const IN_REBASE = /^(?:rebase|pull)[^:]*\((?!finish|abort)\w+\): /;
const PICKING = /^(?:cherry-pick|revert|commit \(cherry-pick\)):/;

export function observe(
  repo: GitRepo,
  known: State,
  marks: ReflogMarks,
  disk: DiskState,
  { snapshot, foreign }: Circumstances,
): Observation {
  const news = gatherNews(repo, known, marks, disk.state);
  for (const ref of foreign.keys()) {
    const found = news.get(ref);
    // Of a new branch, only its making belongs here. The other worktree will read the reflog from its start.
    if (!found || known.refs.has(ref)) news.delete(ref);
    else news.set(ref, { ...found, entries: found.entries.slice(0, 1), mark: NO_REFLOG, modifiedAtMs: 0 });
  }
  const isInSeries = [known, disk.state].some(({ files }) => files.has("sequencer/todo"));
  let operations: ObservedOperation[];
  try {
    const evidence = new Evidence(repo, news);
    const { steps, parts } = retell(repo, known, disk, orderReflogChanges(news), snapshot, evidence);
    operations = placeUnlogged(repo.objects, groupSteps(steps, isInSeries, evidence), parts, evidence);
  } catch (error) {
    // The objects that would explain the changes may be gone after a purge, or hold too many paths to compare.
    // The changes themselves can still be recorded.
    if (!hasCode(error, "missing-object", "corrupt-object", "limit-exceeded")) throw error;
    const events = eventsBetween(known, disk.state);
    const label = describeRemainder(events);
    operations = events.length > 0 ? [{ command: commandIn(label), who: undefined, steps: [{ label, events }] }] : [];
  }
  return { operations, marks: advanceMarks(marks, news, disk.state) };
}

export function observedHeader(repo: GitRepo, { command, who, atMs, rivals }: ObservedOperation): OperationHeader {
  const header = { ...operationHeader(repo, "observed", command, [], who), rivals };
  return who || !atMs ? header : { ...header, time: Math.min(Math.floor(atMs), header.time) };
}

function retell(
  repo: GitRepo,
  known: State,
  disk: DiskState,
  changes: readonly ReflogChange[],
  snapshot: FilesSeen | undefined,
  evidence: Evidence,
): { steps: ObservedStep[]; parts: Unlogged[] } {
  const draft = new Draft(repo.objects, known, disk.state);
  const story = new ReflogSteps(draft, repo.workTree !== undefined);
  story.tell(changes);
  const { step, before, stashes } = story.conclude();
  const take = <Taken extends Event>(isTaken: (event: Event) => event is Taken): Taken[] => {
    const all = step.events.splice(0);
    for (const event of all) if (!isTaken(event)) step.events.push(event);
    return all.filter(isTaken);
  };
  // What git did after leaving a paused rebase by a checkout found its state files there already.
  const lastOfRebase = draft.steps.findLastIndex(({ entry }) => IN_REBASE.test(entry?.message ?? ""));
  const leaving = draft.steps.findIndex(({ label }, at) => at > lastOfRebase && CHECKOUT.test(label));
  if (lastOfRebase >= 0 && leaving >= 0) draft.steps[leaving - 1]?.events.push(...take(isRebaseFile));
  // Where HEAD has changed unseen, the refs may have to change with it.
  const parts = before.head === disk.state.head ? partRefs(take(standsAlone), evidence) : [];
  step.label = describeRemainder(step.events, stashes.untold);
  // Files such as AUTO_MERGE are left over from the last command, not an operation of their own.
  if (step.label === ONLY_STATE_FILES) draft.steps.at(-2)?.events.push(...step.events.splice(0));

  const workTree = parts.length > 0 || draft.steps.some(isWorthRecording) ? openWorkTree(repo, disk) : undefined;
  if (workTree) {
    const merged = writesOfStoppedMerge(workTree, before, disk.state);
    step.mayHaveWritten = merged.length > 0 ? merged : writesOfPartialStashes(repo.objects, stashes.made);
    if (snapshot) addSnapshotEdits(workTree, draft.steps, snapshot);
    recordWrittenFiles(workTree, draft.steps);
    if (step.label === ONLY_STATE_FILES && step.events.some(({ type }) => type === "FilesWritten"))
      step.label = "stash: applied";
  }

  // A stash that was made or popped changed the index and the files too. Otherwise each is a command of its own.
  const isQuiet = step.events.every(
    (event) =>
      event.type === "IndexChanged" || isAboutStashes(event) || ("name" in event && event.name === "AUTO_MERGE"),
  );
  const isPop =
    step.events.some(isAboutStashes) && before.files.get("AUTO_MERGE") !== disk.state.files.get("AUTO_MERGE");
  if (isQuiet && !isPop && stashes.untold.length === 0 && step.mayHaveWritten.length === 0) {
    const drop = take((event): event is Event => isAboutStashes(event));
    if (drop.length > 0) parts.push({ label: describeRemainder(drop), events: drop, atMs: evidence.ofStashList() });
    const [staging, other] = step.events;
    if (staging?.type === "IndexChanged" && !other) {
      const events = step.events.splice(0);
      parts.push({ label: describeRemainder(events), events, atMs: timeOfStaging(repo.objects, staging, evidence) });
    } else if (drop.length > 0) step.label = describeRemainder(step.events);
  }
  // With no reflog entry to take them, left-over state files go with any other change.
  const [part] = parts;
  if (
    part &&
    step.label === ONLY_STATE_FILES &&
    !part.events.some((event) => event.type === "IndexChanged" || isPrefetch(event))
  )
    parts[0] = { ...part, events: [...part.events, ...step.events.splice(0)] };
  return { steps: draft.steps, parts };
}

function isRebaseFile(event: Event): event is Event {
  return event.type === "StateFileChanged" && event.to !== null && /^(?:rebase-|REBASE_HEAD)/.test(event.name);
}

function gatherNews(repo: GitRepo, known: State, marks: ReflogMarks, disk: State): Map<ByteString, ReflogNews> {
  const news = new Map<ByteString, ReflogNews>();
  const look = (ref: ByteString, before: ByteString | undefined, now: ByteString | undefined): void => {
    const found =
      isMarked(ref) || before !== now ? readNews(repo.refs, ref, marks.get(ref), before, before !== now) : undefined;
    if (found) news.set(ref, found);
  };
  look("HEAD", headOf(known), headOf(disk));
  for (const [ref, value] of disk.refs) {
    if (ref !== STASH_REF && symbolicTarget(value) === undefined) look(ref, known.refs.get(ref), value);
  }
  return news;
}

function advanceMarks(marks: ReflogMarks, news: ReadonlyMap<ByteString, ReflogNews>, disk: State): ReflogMarks {
  const kept = [...marks].filter(([ref]) => !ref.startsWith("refs/") || disk.refs.has(ref));
  const moved = [...news].flatMap(([ref, { mark }]): [ByteString, ReflogMark][] =>
    isMarked(ref) ? [[ref, mark]] : [],
  );
  return moved.length === 0 && kept.length === marks.size ? marks : new Map([...kept, ...moved]);
}

function openWorkTree(repo: GitRepo, { index }: DiskState): WorkTree | undefined {
  try {
    return new WorkTree(repo, index);
  } catch (error) {
    if (hasCode(error, "no-work-tree", "unsupported")) return undefined;
    throw error;
  }
}

/** A reset is recorded even if all it can have changed is unseen, or `undo` would pass over it to the operation before. */
function isWorthRecording({ events, label }: ObservedStep): boolean {
  return events.length > 0 || label.startsWith("reset: ");
}

function commandOf({ label, entry }: ObservedStep): ByteString {
  return entry?.message === "update by push" ? "push" : commandIn(label);
}

/** One command can leave many entries: a rebase has one for each pick, and a pull one for each ref that it fetched. */
function groupSteps(steps: readonly ObservedStep[], isInSeries: boolean, evidence: Evidence): ObservedOperation[] {
  const operations: ObservedOperation[] = [];
  let previous: ObservedStep | undefined;
  let isRebasing = false;
  let current: (ObservedOperation & { atMs: number }) | undefined;
  for (const [place, step] of steps.entries()) {
    const last = steps.slice(place, place + 3).findLast(({ entry }) => entry === step.entry) ?? step;
    // The list of a series of picks is known only at its stops, so no state in between can be returned to.
    const goesOnPicking =
      isInSeries && [previous, last].every((each) => PICKING.test(each?.entry?.message ?? each?.label ?? ""));
    if (!current || !previous || !(goesOnPicking || continues(previous, step, isRebasing))) {
      current = { command: commandOf(last), who: step.entry?.who, atMs: 0, steps: [] };
      operations.push(current);
    }
    if (isWorthRecording(step)) current.steps.push({ label: step.label, events: step.events });
    // A step without an entry is either the staging before a stash, or what the index holds now.
    const entry = step.entry ?? steps[place + 1]?.entry;
    if (isWorthRecording(step))
      current.atMs = Math.max(current.atMs, entry ? evidence.ofEntry(entry) : evidence.ofIndex());
    const message = step.entry?.message ?? "";
    if (IN_REBASE.test(message)) isRebasing = true;
    else if (/\((?:finish|abort)\): returning /.test(message)) isRebasing = false;
    previous = step;
  }
  return operations.filter((operation) => operation.steps.length > 0);
}

function continues(previous: ObservedStep, step: ObservedStep, isRebasing: boolean): boolean {
  const [before, now] = [previous.entry, step.entry];
  if (before === now) return true;
  const action = (message = ""): ByteString => /^[^:(]*[^:( ]/.exec(message)?.[0] ?? "";
  if (!now && step.label === "stash: autostash") return /^(?:rebase|merge|pull)/.test(previous.label);
  // What no reflog shows belongs to a rebase that has paused, or to the pull whose merge has stopped.
  if (!now)
    return step.label.startsWith("rebase")
      ? isRebasing
      : step.label.startsWith("merge") && /^pull/.test(previous.label);
  if (!before) return false;
  if (now.message.includes("(start): "))
    return /^pull/.test(now.message) && action(before.message) === action(now.message);
  // A rebase never writes a plain checkout's entry: the user did that while it was paused.
  if (isRebasing && [before, now].some(({ message }) => CHECKOUT.test(message))) return false;
  if (isRebasing || before.message.includes("(finish): refs/")) return true;
  if (now.message.includes("(finish): returning") || now.message.startsWith("rewritten during rebase")) return true;
  if (now.who.when.seconds - before.who.when.seconds > 60) return false;
  // `switch -c` creates the branch from HEAD, where `branch` would name the current one.
  if (/^branch: (?:Created from|Reset to) HEAD$/.test(before.message) || before.message.startsWith("Branch: renamed")) {
    return now.to === before.to && (now.message.startsWith("checkout: ") || now.message === before.message);
  }
  const refsOf = ({ events }: ObservedStep): ByteString[] =>
    events.flatMap((event) => (event.type === "RefMoved" ? [event.ref] : []));
  const isTransfer =
    /^(?:fetch|pull|update by push)/.test(now.message) && action(before.message) === action(now.message);
  return isTransfer && refsOf(previous).every((ref) => !ref.startsWith("refs/heads/") && !refsOf(step).includes(ref));
}
