// Brings the log up to date with what other programs have done to the repository.
import type { ByteString } from "../bytes.js";
import type { Oid } from "../git/objects/object.js";
import { withoutExpired } from "./keep/expiry.js";
import { keepObjectsOf, rewriteKeepList } from "./keep/from-log.js";
import { wasPurged } from "./keep/location.js";
import type { History } from "./locked-history.js";
import type { ReflogMarks } from "./log/anchor.js";
import type { Event, FilesSeen } from "./log/events.js";
import { operationHeader } from "./log/header.js";
import type { NewOperation, Step } from "./log/records.js";
import { readDiskState } from "./observe/disk-state.js";
import { observe, observedHeader } from "./observe/observe.js";
import { foreignBranches, startOfWorktree } from "./state/other-worktrees.js";
import { markAll, markAtEnd } from "./state/reflog-marks.js";
import { eventsBetween, type State } from "./state/state.js";
import { isBlank, MAIN_WORKTREE } from "./state/worktree-states.js";
import { isWatched } from "./watched/channel.js";
import type { Watching } from "./watched/recording.js";

export interface CatchUpOptions {
  /** Treat a damaged ref or index as absent. */
  readonly salvage?: boolean;
  /** Take the disk's state for the current one without recording it. Nothing may be appended afterwards. */
  readonly onlyPretend?: boolean | undefined;
  /** Turns the observed steps into the operations to record. It also gets the index's tree. */
  readonly adopt?: (steps: readonly Step[], indexTree: Oid) => NewOperation[];
  /**
   * The operation of a command that gave up the lock for a hook or an editor, and now goes on. If that is still the
   * newest operation and only Git's state files have changed, the change is added to it.
   */
  readonly resumes?: number | undefined;
  /** Given by the watcher. Any other caller records all changes in a watched repository, even while git is at work. */
  readonly watching?: Watching | undefined;
  readonly baselineCommand?: ByteString | undefined;
}

/** Records what other programs have changed; in a new log, the baseline. */
export async function catchUp(history: History, options: CatchUpOptions = {}): Promise<void> {
  const { salvage, onlyPretend, adopt, resumes, baselineCommand = "baseline", watching } = options;
  const { repo } = history;
  const watched =
    isWatched(repo) && !salvage && !onlyPretend
      ? new (await import("./watched/recording.js")).Recording(history, watching)
      : undefined;
  if (await watched?.keepsOnlyVersions()) return;
  const found = readDiskState(repo, { salvage });
  history.index = found.index;
  if (onlyPretend) {
    history.state = found.state;
    return;
  }
  const isFirst = history.tip.sequence === 0;
  if (!isFirst && wasPurged(repo)) await recordPurge(history);
  if (isFirst || (isBlank(history.state) && found.state.head !== null && !salvage)) {
    await recordBaseline(
      history,
      isFirst
        ? { state: found.state, marks: markAll(repo.refs, found.state) }
        : startOfWorktree(repo, history.state, history.marks, found.state),
      baselineCommand,
      found.salvaged,
    );
    if (isFirst && !watched) return;
  }

  // What git did to a branch that is checked out elsewhere is left for that worktree to record.
  const foreign = foreignBranches(repo, history.state, found.state);
  const disk =
    foreign.size === 0
      ? found
      : { ...found, state: { ...found.state, refs: new Map([...found.state.refs, ...foreign]) } };
  const snapshot = await snapshotAtTip(history);
  const { operations: seen, marks } = observe(repo, history.state, history.marks, disk, { snapshot, foreign });
  const isOwn = resumes === history.tip.operation && seen.length === 1 && seen[0]?.isOnlyStateFiles === true;
  const recorded = await watched?.plan(seen, disk, isOwn);
  const operations = recorded
    ? recorded.operations
    : adopt
      ? adopt(
          seen.flatMap(({ steps }) => steps),
          disk.state.index.tree,
        )
      : seen.map((operation) => ({
          header: isOwn ? undefined : observedHeader(repo, operation),
          steps: operation.steps,
        }));
  if (operations.length > 0) await keepAndCommit(history, operations, disk.state, disk.salvaged);
  if (operations.length > 0 || marks !== history.marks) history.markApplied(marks);
  recorded?.finish();
}

/** Git has emptied the keep list. Records the loss, and lists again what the present state needs. */
async function recordPurge(history: History): Promise<void> {
  const { repo } = history;
  const upTo = history.tip.operation;
  const events: Event[] = [{ type: "ContentExpired", upTo, paths: [], substitutes: null }];
  const steps = [{ label: "reflog expire: what undo had kept was released", events }];
  await history.commit([{ header: operationHeader(repo, "observed", "reflog", []), steps }], history.state);
  history.markApplied();
  await rewriteKeepList(history);
  repo.environment.warn(
    `'git reflog expire' released what operations 1 to ${upTo} had kept; after the next gc they may be beyond undo`,
  );
}

/** The log's first operation, or a worktree's. */
async function recordBaseline(
  history: History,
  { state, marks }: { state: State; marks: ReflogMarks },
  command: ByteString,
  salvaged: readonly Oid[],
): Promise<void> {
  const steps = [{ label: "the repository as reel found it", events: eventsBetween(history.state, state) }];
  await keepAndCommit(
    history,
    [{ header: operationHeader(history.repo, "baseline", command, []), steps }],
    state,
    salvaged,
  );
  history.markApplied(marks);
}

/** The last step, if it is a snapshot and git has moved HEAD since: it holds the edits that a reset destroyed. */
async function snapshotAtTip({ repo, log, tip, marks }: History): Promise<FilesSeen | undefined> {
  if (markAtEnd(repo.refs, "HEAD").size === marks.get("HEAD")?.size) return undefined;
  const [last] = withoutExpired(repo, await log.steps({ ...tip, step: tip.step - 1 }));
  const isOwn = (last?.worktree ?? MAIN_WORKTREE) === repo.worktreeName;
  return isOwn ? last?.events.find((event) => event.type === "FilesSeen") : undefined;
}

async function keepAndCommit(
  history: History,
  operations: readonly NewOperation[],
  state: State,
  salvaged: readonly Oid[],
): Promise<void> {
  try {
    await keepObjectsOf(history, operations, salvaged);
  } catch (error) {
    history.locks.clear();
    throw error;
  }
  await history.commit(operations, state);
}
