// Compares the disk with the projections, and tells the difference as operations of other programs.

import type { ByteString } from "../../bytes.js";
import { hasCode } from "../../errors.js";
import type { Signature } from "../../git/identity.js";
import { symbolicTarget } from "../../git/refs/store.js";
import type { Repository } from "../../git/repository.js";
import { WorkTree } from "../../worktree/work-tree.js";
import type { ReflogMark, ReflogMarks } from "../anchor.js";
import type { FilesSeen } from "../events.js";
import type { Step } from "../records.js";
import { isMarked, type ReflogNews, readNews } from "../reflog-marks.js";
import { eventsBetween, headOf, type State } from "../state.js";
import { STASH_REF } from "../state-files.js";
import type { DiskState } from "./disk-state.js";
import { Draft, type ObservedStep } from "./draft.js";
import { describeRemainder, ONLY_STATE_FILES } from "./remainder.js";
import { Story } from "./story.js";
import { type Happening, orderHappenings } from "./timeline.js";
import { addSnapshotEdits, recordWrittenFiles, writesOfPartialStashes, writesOfStoppedMerge } from "./written-files.js";

export interface ObservedOperation {
  readonly command: ByteString;
  /** Who did it and when, if a reflog says. */
  readonly who: Signature | undefined;
  /** The best evidence of when it was done, if there is any finer than a second. */
  readonly atMs?: number | undefined;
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

const PICKING = /^(?:cherry-pick|revert|commit \(cherry-pick\)):/;

export function observe(
  repo: Repository,
  known: State,
  marks: ReflogMarks,
  disk: DiskState,
  { snapshot, foreign }: Circumstances,
): Observation {
  const news = gatherNews(repo, known, marks, disk.state);
  for (const ref of foreign.keys()) news.delete(ref);
  let steps: ObservedStep[];
  try {
    steps = retell(repo, known, disk, orderHappenings(news), snapshot);
  } catch (error) {
    // The objects that would explain the changes may be gone after a purge, or hold too many paths to compare.
    // The changes themselves can still be recorded.
    if (!hasCode(error, "missing-object", "corrupt-object", "limit-exceeded")) throw error;
    const events = eventsBetween(known, disk.state);
    steps = [{ label: describeRemainder(events), entry: undefined, events, mayHaveWritten: [], committed: [] }];
  }
  return {
    operations: groupSteps(
      steps,
      [known, disk.state].some(({ files }) => files.has("sequencer/todo")),
    ),
    marks: advanceMarks(marks, news, disk.state),
  };
}

function retell(
  repo: Repository,
  known: State,
  disk: DiskState,
  happenings: readonly Happening[],
  snapshot: FilesSeen | undefined,
): ObservedStep[] {
  const draft = new Draft(repo.objects, known, disk.state);
  const story = new Story(draft, repo.workTree !== undefined);
  story.tell(happenings);
  const { step, before, stashes } = story.conclude();
  step.label = describeRemainder(step.events, stashes.untold);
  // Files such as AUTO_MERGE are left over from the last command, not an operation of their own.
  if (step.label === ONLY_STATE_FILES) draft.steps.at(-2)?.events.push(...step.events.splice(0));

  const workTree = draft.steps.some(isWorthRecording) ? openWorkTree(repo, disk) : undefined;
  if (workTree) {
    const merged = writesOfStoppedMerge(workTree, before, disk.state);
    step.mayHaveWritten = merged.length > 0 ? merged : writesOfPartialStashes(repo.objects, stashes.made);
    if (snapshot) addSnapshotEdits(workTree, draft.steps, snapshot);
    recordWrittenFiles(workTree, draft.steps);
    if (step.label === ONLY_STATE_FILES && step.events.some(({ type }) => type === "FilesWritten"))
      step.label = "stash: applied";
  }
  return draft.steps;
}

function gatherNews(repo: Repository, known: State, marks: ReflogMarks, disk: State): Map<ByteString, ReflogNews> {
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

function openWorkTree(repo: Repository, { index }: DiskState): WorkTree | undefined {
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
  if (entry?.message === "update by push") return "push";
  return /^[A-Za-z-]+(?=[: ]|$)/.exec(label)?.[0].toLowerCase() ?? "update-ref";
}

/** One command can leave many entries: a rebase has one for each pick, and a pull one for each ref that it fetched. */
function groupSteps(steps: readonly ObservedStep[], isInSeries: boolean): ObservedOperation[] {
  const operations: ObservedOperation[] = [];
  let previous: ObservedStep | undefined;
  let isRebasing = false;
  let current: ObservedOperation | undefined;
  for (const [place, step] of steps.entries()) {
    const last = steps.slice(place, place + 3).findLast(({ entry }) => entry === step.entry) ?? step;
    // The list of a series of picks is known only at its stops, so no state in between can be returned to.
    const goesOnPicking =
      isInSeries && [previous, last].every((each) => PICKING.test(each?.entry?.message ?? each?.label ?? ""));
    if (!current || !previous || !(goesOnPicking || continues(previous, step, isRebasing))) {
      current = { command: commandOf(last), who: step.entry?.who, steps: [] };
      operations.push(current);
    }
    if (isWorthRecording(step)) current.steps.push({ label: step.label, events: step.events });
    const message = step.entry?.message ?? "";
    if (/^(?:rebase|pull)[^:]*\((?!finish|abort)\w+\): /.test(message)) isRebasing = true;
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
  if (isRebasing || before.message.includes("(finish): refs/")) return true;
  if (now.message.includes("(finish): returning") || now.message.startsWith("rewritten during rebase")) return true;
  if (now.who.when.seconds - before.who.when.seconds > 60) return false;
  // `switch -c` creates the branch from HEAD, where `branch` would name the current one.
  if (before.message === "branch: Created from HEAD" || before.message.startsWith("Branch: renamed")) {
    return now.to === before.to && (now.message.startsWith("checkout: ") || now.message === before.message);
  }
  const refsOf = ({ events }: ObservedStep): ByteString[] =>
    events.flatMap((event) => (event.type === "RefMoved" ? [event.ref] : []));
  const isTransfer =
    /^(?:fetch|pull|update by push)/.test(now.message) && action(before.message) === action(now.message);
  return isTransfer && refsOf(previous).every((ref) => !ref.startsWith("refs/heads/") && !refsOf(step).includes(ref));
}
