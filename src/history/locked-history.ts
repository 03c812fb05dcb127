import { unsupported } from "../errors.js";
import { Index } from "../git/index/index.js";
import { LockSet } from "../git/locks.js";
import type { GitRepo } from "../git/repository.js";
import { kernels } from "../kernels/load.js";
import { type DiskPath, makeDirectory } from "../system/disk.js";
import { type ReflogMarks, readAnchor, writeAnchor } from "./log/anchor.js";
import { loadCrypto } from "./log/codec.js";
import { DEFAULT_WAIT_MS } from "./log/database.js";
import { EventLog, NO_TIP, type Tip } from "./log/log.js";
import type { NewOperation, StepRecord } from "./log/records.js";
import { swapHeadMarks } from "./state/other-worktrees.js";
import { EMPTY_STATE, type State } from "./state/state.js";
import type { WholeState } from "./state/worktree-states.js";

/** The open log and the state at its end, while reel's lock is held. It is empty until `loadHistory` has run. */
export class History {
  readonly locks: LockSet;
  tip: Tip = NO_TIP;
  state: State = EMPTY_STATE;
  /** The state that the log held when it was opened, before changes by other programs were recorded. */
  loaded: WholeState = EMPTY_STATE;
  /** The index on disk, as `catchUp` found it. */
  index = Index.empty();
  /** How far each reflog has been read. */
  marks: ReflogMarks = new Map();

  /** `log` must be open in `directory`. */
  constructor(
    readonly repo: GitRepo,
    readonly log: EventLog,
    readonly directory: DiskPath,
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

  /** Durably appends operations that lead to `state`. `keepObjectsOf` must have been called for them. */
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

  /** Moves the anchor to the end of the log, which says that the disk holds every step, and gives up Git's locks. */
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

export function lockTimeout({ config }: GitRepo): number {
  return config.getInteger("reel.lockTimeout") ?? DEFAULT_WAIT_MS;
}
