import type { ByteString } from "../bytes.js";
import { unsupported } from "../errors.js";
import { now } from "../git/dates.js";
import { lenientIdentity, type Signature } from "../git/identity.js";
import { Index } from "../git/index/index.js";
import { LockSet } from "../git/locks.js";
import type { Oid } from "../git/objects/object.js";
import type { GitRepo } from "../git/repository.js";
import { kernels } from "../kernels/load.js";
import { type DiskPath, makeDirectory, syncAll } from "../system/disk.js";
import { withoutExpired } from "./keep/expiry.js";
import { hasKeepList, keepObjects } from "./keep/keep.js";
import { wasPurged } from "./keep/list-file.js";
import { keptObjects, rewriteKeepList } from "./keep/needed.js";
import { type Anchor, damagedLog, type ReflogMarks, readAnchor, writeAnchor } from "./log/anchor.js";
import { loadCrypto } from "./log/codec.js";
import { DEFAULT_WAIT_MS } from "./log/database.js";
import { type Event, type FilesSeen, objectsNamedBy } from "./log/events.js";
import { EventLog, NO_TIP, type Tip, tipAt } from "./log/log.js";
import { type OperationHeader, type Step, type StepRecord, withoutCredentials } from "./log/records.js";
import { readDiskState } from "./observe/disk-state.js";
import { type ObservedOperation, observe } from "./observe/observe.js";
import { ONLY_STATE_FILES } from "./observe/remainder.js";
import { finishSteps } from "./recovery.js";
import { foreignBranches, openWorktree, startOfWorktree, swapHeadMarks } from "./state/other-worktrees.js";
import { markAll, markAtEnd } from "./state/reflog-marks.js";
import { EMPTY_STATE, eventsBetween, type State } from "./state/state.js";
import { isBlank, MAIN_WORKTREE, type WholeState } from "./state/worktree-states.js";
import { isWatched } from "./watched/channel.js";
import type { Watching } from "./watched/recording.js";

export interface NewOperation {
  /** Undefined to add the steps to the newest operation. */
  readonly header: OperationHeader | undefined;
  readonly steps: readonly Step[];
}

/** The log and its projections, while reel's lock is held. */
export class History {
  readonly locks: LockSet;
  tip: Tip = NO_TIP;
  state: State = EMPTY_STATE;
  /** The state that the log held when it was opened, before changes by other programs were recorded. */
  loaded: WholeState = EMPTY_STATE;
  /** The index on disk, as `catchUp` found it. */
  index = Index.empty();
  marks: ReflogMarks = new Map();

  /** `log` must be open in `directory`. */
  constructor(
    readonly repo: GitRepo,
    readonly log: EventLog,
    private readonly directory: DiskPath,
  ) {
    this.locks = new LockSet(repo.commonDir);
  }

  /** Takes reel's lock, without looking into the log. */
  static async lock(repo: GitRepo): Promise<History> {
    if (repo.indexPath !== `${repo.gitDir}/index`) throw unsupported("recording history with GIT_INDEX_FILE set");
    const directory = `${repo.commonDir}/reel`;
    // A newer format is refused before LevelDB touches a file.
    if (!readAnchor(directory)) makeDirectory(directory);
    repo.objects.refresh();
    const opening = EventLog.open(directory, lockTimeout(repo), repo.worktreeName);
    // While LevelDB waits for the disk, load what comes next. A failure here shows again where the code is used.
    await Promise.allSettled([opening, new Promise((resolve) => setImmediate(resolve)).then(loadCrypto).then(kernels)]);
    return new History(repo, await opening, directory);
  }

  async close(): Promise<void> {
    this.repo.objects.discard();
    await this.log.close();
  }

  /** Loads the projections, checks the end of the log against the anchor, and finishes an interrupted step. */
  async load(): Promise<void> {
    const anchor = readAnchor(this.directory);
    ({ state: this.loaded, tip: this.tip } = await this.log.stateAt());
    this.state = this.loaded;
    if (!anchor) {
      if (this.tip.sequence > 0) throw damagedLog("its anchor file is gone");
      this.markApplied();
      // Records without an anchor would count as damage.
      await syncAll([this.directory, this.repo.commonDir]);
      return;
    }
    this.marks = swapHeadMarks(anchor.marks, this.repo.worktreeName);
    if (this.tip.hash === anchor.hash && this.tip.sequence === anchor.sequence) this.locks.clear();
    else await this.#recover(anchor);
  }

  async #recover(anchor: Anchor): Promise<void> {
    this.locks.removeLocks();
    if (this.tip.sequence < anchor.sequence) {
      throw damagedLog(`its end is cut off: number ${this.tip.sequence + 1} is missing, of ${anchor.sequence} records`);
    }
    const pending: StepRecord[] = [];
    let applied = NO_TIP;
    for await (const record of this.log.backward()) {
      if (record.content.sequence === anchor.sequence) {
        applied = tipAt(record);
        break;
      }
      pending.unshift(record.content);
    }
    if (applied.hash !== anchor.hash)
      throw damagedLog(`record number ${anchor.sequence} is not the one that was written`);

    const { worktree = MAIN_WORKTREE, header } = pending[0] ?? {};
    const isOwn = worktree === this.repo.worktreeName;
    const repo = isOwn ? this.repo : openWorktree(this.repo, worktree);
    try {
      // What was only observed is on the disk already.
      if (repo && (header?.origin ?? "reel") === "reel") {
        const [before, after] = [await this.log.stateAt(applied, worktree), await this.log.stateAt(this.tip, worktree)];
        await finishSteps(
          repo,
          this.locks,
          before.state,
          after.state,
          pending.flatMap(({ events }) => events),
        );
      }
    } finally {
      this.locks.releaseAll();
      if (!isOwn) repo?.close();
    }
    const marks = new Map([...swapHeadMarks(anchor.marks, worktree), ...(repo ? markAll(repo.refs, this.state) : [])]);
    this.markApplied(swapHeadMarks(swapHeadMarks(marks, worktree), this.repo.worktreeName));
  }

  /** Records what other programs have changed; in a new log, the baseline. */
  async catchUp({
    salvage,
    onlyPretend,
    adopt,
    resumes,
    baselineCommand = "baseline",
    watching,
  }: HistoryOptions = {}): Promise<void> {
    const { repo } = this;
    const watched =
      isWatched(repo) && !salvage && !onlyPretend
        ? new (await import("./watched/recording.js")).Recording(this, watching)
        : undefined;
    if (await watched?.keepsOnlyVersions()) return;
    const found = readDiskState(repo, { salvage });
    this.index = found.index;
    if (onlyPretend) {
      this.state = found.state;
      return;
    }
    const isFirst = this.tip.sequence === 0;
    if (!isFirst && wasPurged(repo)) await this.#recordPurge();
    if (isFirst || (isBlank(this.state) && found.state.head !== null && !salvage)) {
      await this.#recordBaseline(
        isFirst
          ? { state: found.state, marks: markAll(repo.refs, found.state) }
          : startOfWorktree(repo, this.state, this.marks, found.state),
        baselineCommand,
        found.salvaged,
      );
      if (isFirst && !watched) return;
    }

    const foreign = foreignBranches(repo, this.state, found.state);
    const disk =
      foreign.size === 0
        ? found
        : { ...found, state: { ...found.state, refs: new Map([...found.state.refs, ...foreign]) } };
    const snapshot = await this.#snapshotBeforeNews();
    const { operations: seen, marks } = observe(repo, this.state, this.marks, disk, { snapshot, foreign });
    const isOwn = resumes === this.tip.operation && seen.length === 1 && seen[0]?.steps[0]?.label === ONLY_STATE_FILES;
    const recorded = await watched?.plan(seen, disk, isOwn);
    const operations = recorded
      ? recorded.operations
      : adopt
        ? adopt(
            seen.flatMap(({ steps }) => steps),
            disk.state.index.tree,
          )
        : seen.map((operation) => ({
            header: isOwn ? undefined : this.observedHeader(operation),
            steps: operation.steps,
          }));
    if (operations.length > 0) await this.append(operations, disk.state, disk.salvaged);
    if (operations.length > 0 || marks !== this.marks) this.markApplied(marks);
    recorded?.finish();
  }

  observedHeader({ command, who, atMs, rivals }: ObservedOperation): OperationHeader {
    const header = { ...this.header("observed", command, [], who), rivals };
    return who || !atMs ? header : { ...header, time: Math.min(Math.floor(atMs), header.time) };
  }

  async #recordPurge(): Promise<void> {
    const upTo = this.tip.operation;
    const events: Event[] = [{ type: "ContentExpired", upTo, paths: [], substitutes: null }];
    const steps = [{ label: "reflog expire: what undo had kept was released", events }];
    await this.commit([{ header: this.header("observed", "reflog", []), steps }], this.state);
    this.markApplied();
    await rewriteKeepList(this);
    this.repo.environment.warn(
      `'git reflog expire' released what operations 1 to ${upTo} had kept; after the next gc they may be beyond undo`,
    );
  }

  /** The log's first operation, or a worktree's. */
  async #recordBaseline(
    { state, marks }: { state: State; marks: ReflogMarks },
    command: ByteString,
    salvaged: readonly Oid[],
  ): Promise<void> {
    const steps = [{ label: "the repository as reel found it", events: eventsBetween(this.state, state) }];
    await this.append([{ header: this.header("baseline", command, []), steps }], state, salvaged);
    this.markApplied(marks);
  }

  /** If the last step is a snapshot, it knows the edits that a reset by git has destroyed since. */
  async #snapshotBeforeNews(): Promise<FilesSeen | undefined> {
    if (markAtEnd(this.repo.refs, "HEAD").size === this.marks.get("HEAD")?.size) return undefined;
    const [last] = withoutExpired(this.repo, await this.log.steps({ ...this.tip, step: this.tip.step - 1 }));
    const isOwn = (last?.worktree ?? MAIN_WORKTREE) === this.repo.worktreeName;
    return isOwn ? last?.events.find((event) => event.type === "FilesSeen") : undefined;
  }

  header(
    origin: OperationHeader["origin"],
    command: ByteString,
    args: readonly ByteString[],
    who?: Signature,
  ): OperationHeader {
    return operationHeader(this.repo, origin, command, args, who);
  }

  /** Makes the objects that `operations` name durable and safe from garbage collection. */
  async keep(operations: readonly NewOperation[], others: readonly Oid[] = []): Promise<void> {
    const oids = operations.flatMap(({ steps }) => steps.flatMap(({ events }) => events.flatMap(objectsNamedBy)));
    const lost = hasKeepList(this.repo) ? [] : (await keptObjects(this)).oids;
    await keepObjects(this.repo, this.locks, [...lost, ...oids, ...others]);
  }

  /** Keeps their objects, then appends operations that lead to `state`. */
  async append(operations: readonly NewOperation[], state: State, others?: readonly Oid[]): Promise<void> {
    try {
      await this.keep(operations, others);
    } catch (error) {
      this.locks.clear();
      throw error;
    }
    await this.commit(operations, state);
  }

  /** The commit point. The objects must have been kept. */
  async commit(operations: readonly NewOperation[], state: State): Promise<void> {
    let { sequence, operation, step } = this.tip;
    const records = operations.flatMap(({ header, steps }) => {
      if (header) [operation, step] = [operation + 1, 0];
      return steps.map(
        ({ label, events }): StepRecord => ({
          sequence: ++sequence,
          operation,
          step: ++step,
          worktree: this.repo.worktreeName || undefined,
          ...(step === 1 && { header }),
          label,
          events,
        }),
      );
    });
    this.tip = await this.log.append(this.tip, records, state);
    this.state = state;
  }

  /** Notes that the disk holds all that the log does, and gives up Git's locks. */
  markApplied(marks = this.marks): void {
    this.marks = marks;
    writeAnchor(this.directory, {
      sequence: this.tip.sequence,
      hash: this.tip.hash,
      marks: swapHeadMarks(marks, this.repo.worktreeName),
    });
    this.locks.clear();
  }
}

/** Without `who`, the operation is by the current user, at the true time: an audit ignores GIT_COMMITTER_DATE. */
export function operationHeader(
  repo: GitRepo,
  origin: OperationHeader["origin"],
  command: ByteString,
  args: readonly ByteString[],
  who?: Signature,
): OperationHeader {
  const { config, environment } = repo;
  const { name, email } = who ?? lenientIdentity(config, environment);
  const time = who ? who.when.seconds * 1000 : Date.now();
  const zone = (who?.when ?? now(environment)).offset;
  return { origin, command, args: args.map(withoutCredentials), actor: { name, email }, time, zone };
}

export function lockTimeout({ config }: GitRepo): number {
  return config.getInteger("reel.lockTimeout") ?? DEFAULT_WAIT_MS;
}

export interface HistoryOptions {
  /** Set to false to leave changes by other programs unrecorded. */
  readonly catchUp?: boolean;
  /** Treat a damaged ref or index as absent. */
  readonly salvage?: boolean;
  /** Take the disk's state for the current one without recording it. Nothing may be appended afterwards. */
  readonly onlyPretend?: boolean | undefined;
  /** Turns the observed steps into the operations to record. It also gets the index's tree. */
  readonly adopt?: (steps: readonly Step[], indexTree: Oid) => NewOperation[];
  /** The operation of a command that has left the lock. If it is the newest, a change to state files alone is its own. */
  readonly resumes?: number | undefined;
  /** What the watcher has to tell. Without it, all that has happened in a watched repository is recorded as it stands. */
  readonly watching?: Watching | undefined;
  readonly baselineCommand?: ByteString | undefined;
}

/** Runs `action` under reel's lock, with the log and the disk in agreement. */
export async function withHistory<T>(
  repo: GitRepo,
  action: (history: History) => T | Promise<T>,
  options: HistoryOptions = {},
): Promise<T> {
  const history = await History.lock(repo);
  try {
    await history.load();
    if (options.catchUp !== false) await history.catchUp(options);
    return await action(history);
  } finally {
    await history.close();
  }
}
